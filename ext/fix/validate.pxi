# What makes a message malformed, whether or not its session has a dictionary.

cdef inline bint may_repeat(uint16_t type, int32_t tag, uint32_t traits) noexcept nogil:
    """Whether the tag belongs to the entries of the message's main repeating group."""
    if type in (NewOrderCross, TradeCaptureReport):
        return traits & PER_SIDE
    if type in (MassQuote, QuoteCancel):
        return not traits & HEADER and tag not in (
            Account, DefBidSize, DefOfferSize, QuoteCancelType, QuoteID, QuoteMsgID
        )
    return False


cdef void find_repeated_tag(Message* message) noexcept nogil:
    cdef uint32_t[KNOWN_TAGS] entry_seen_in
    cdef uint32_t entry = 0
    cdef int32_t delimiter = Side
    if message.type in (MassQuote, QuoteCancel):
        delimiter = QuoteEntryID if message.type == MassQuote else Symbol
    for index in range(1, message.end):
        tag = message.fields[index].tag
        traits = traits_of(tag)
        entry += tag == delimiter
        if not traits & CHECKED:
            continue
        if message.first[tag] != index:
            if not may_repeat(message.type, tag, traits) or entry_seen_in[tag] == entry:
                find_flaw(message, TAG_REPEATED, tag)
        entry_seen_in[tag] = entry


cdef inline void require_tag(Message* message, int32_t tag) noexcept nogil:
    if not has(message, tag):
        find_flaw(message, REQUIRED_TAG_MISSING, tag)


cdef inline void require_count(Message* message, int32_t tag) noexcept nogil:
    require_tag(message, tag)
    if parse_count(get(message, tag)) < 0:
        find_flaw(message, INCORRECT_DATA_FORMAT, tag)


cdef inline int32_t id_tag_of(uint16_t type) noexcept nogil:
    """The tag that names a client's request, or 0 for a message that is not one."""
    if type in (
        NewOrderSingle, OrderCancelRequest, OrderCancelReplaceRequest, OrderStatusRequest,
        NewOrderMultileg, OrderMassCancelRequest,
    ):
        return ClOrdID
    if type in (Quote, MassQuote, QuoteCancel):
        return QuoteID
    if type == NewOrderCross:
        return CrossID
    return TradeReportID if type == TradeCaptureReport else 0


cdef inline void find_missing_tags(Message* message) noexcept nogil:
    """Those without which a message cannot even be answered."""
    type = message.type
    if id_tag_of(type) and not (type == QuoteCancel and version_of(message) == FIX50SP2):
        require_tag(message, id_tag_of(type))
    if type in (OrderCancelRequest, OrderCancelReplaceRequest):
        require_tag(message, OrigClOrdID)
    elif type == OrderMassCancelRequest:
        require_tag(message, MassCancelRequestType)
    elif type == QuoteCancel:
        require_tag(message, QuoteCancelType)
    elif type == TestRequest:
        require_tag(message, TestReqID)
    elif type == ResendRequest:
        require_count(message, BeginSeqNo)
        require_count(message, EndSeqNo)
    elif type == SequenceReset:
        require_count(message, NewSeqNo)
    elif type == Logon:
        require_count(message, HeartBtInt)


cdef inline void find_bad_values(Message* message) noexcept nogil:
    cdef int64_t unused_number
    cdef size_t index
    for index in range(message.body, message.end):
        field = message.fields + index
        if not field.traits & (NUMBER | TIMESTAMP):
            continue
        if field.traits & NUMBER:
            if parse_decimal(value_at(message, index), &unused_number) == MALFORMED:
                find_flaw(message, INCORRECT_DATA_FORMAT, field.tag)
        elif parse_timestamp_ms(value_at(message, index)) == NO_TIME:
            find_flaw(message, INCORRECT_DATA_FORMAT, field.tag)


cdef bint is_well_formed_type(Slice type) noexcept nogil:
    """One or two letters or digits, or a private type, which starts with U."""
    for index in range(type.size):
        if not (is_digit(type.at[index]) or c'a' <= (type.at[index] | 0x20) <= c'z'):
            return False
    return type.size in (1, 2) or starts_with(type, literal("U"))


cdef inline void validate(Message* message, size_t most_fields) noexcept nogil:
    if message.end > most_fields:
        find_flaw(message, TOO_MANY_FIELDS, 0)
    if not id_tag_of(message.type):
        if not is_well_formed_type(get(message, MsgType)):
            find_flaw(message, INVALID_MSG_TYPE, MsgType)
        if not is_admin(message.type):
            return  # it is refused or passed on, and its groups are unknown
    if message.traits & REPEATED:
        find_repeated_tag(message)
    find_missing_tags(message)
    find_bad_values(message)


cdef const char* describe_flaw(RejectReason reason) noexcept nogil:
    if reason == INVALID_TAG_NUMBER:
        return "Invalid tag number"
    if reason == REQUIRED_TAG_MISSING:
        return "Required tag missing"
    if reason == TAG_NOT_DEFINED_FOR_MESSAGE:
        return "Tag not defined for this message type"
    if reason == TAG_WITHOUT_VALUE:
        return "Tag specified without a value"
    if reason == VALUE_INCORRECT:
        return "Value is incorrect (out of range) for this tag"
    if reason == INCORRECT_DATA_FORMAT:
        return "Incorrect data format for value"
    if reason == COMPID_PROBLEM:
        return "CompID problem"
    if reason == SENDING_TIME_ACCURACY:
        return "SendingTime accuracy problem"
    if reason == INVALID_MSG_TYPE:
        return "Invalid MsgType"
    if reason == TAG_REPEATED:
        return "Tag appears more than once"
    if reason == TAG_OUT_OF_ORDER:
        return "Tag specified out of required order"
    if reason == GROUP_FIELDS_OUT_OF_ORDER:
        return "Repeating group fields out of order"
    if reason == INCORRECT_GROUP_COUNT:
        return "Incorrect NumInGroup count for repeating group"
    if reason == UNSUPPORTED_APPLICATION_VERSION:
        return "Unsupported application version"
    return "More fields than bounds.max_fields"


cdef void put_flaw(Buffer* out, Flaw flaw) noexcept nogil:
    put(out, describe_flaw(flaw.reason))
    if flaw.tag > 0:
        put(out, " (tag ")
        put_count(out, flaw.tag)
        put_char(out, c')')
