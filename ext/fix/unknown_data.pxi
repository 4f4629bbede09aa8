# A venue's data fields that the gateway does not know. One that holds a delimiter is told by the
# length in the field before it, and is marked EMPTY with that length, so that neither is passed on:
# a client that does not know it either could not read the report.

cdef enum:
    MOST_DOUBTS = 64  # weighed in one message, since each takes a pass over it


cdef bint is_extension_data(int32_t tag) noexcept nogil:
    """The later extension packs' data fields. Their others, from 40005, are one above a length."""
    return tag in (
        1734, 1872, 1875, 2073, 2075, 2112, 2180, 2288, 2352, 2371, 2482, 2493, 2521, 2638, 2652,
        2666, 2716, 2719, 2722, 2798, 2801, 2808, 2814, 42486, 42684, 42982,
    )


cdef bint is_essential(int64_t tag) noexcept nogil:
    return tag in (
        MsgSeqNum, SenderCompID, SendingTime, TargetCompID, MsgType, ClOrdID, OrderID, ExecID,
        ExecType, OrdStatus, Symbol, Side, LastQty, LastPx, CumQty, LeavesQty, QuoteID, QuoteStatus,
        TradeReportID, TrdRptStatus, MDEntryType, MDEntryPx, MDUpdateAction, SecurityTradingStatus,
    )


cdef bint holds_data(
    const Message* message, const Field* field, Span rest, size_t size
) noexcept nogil:
    """Whether the bytes of `rest` are this field's, or the count before it fits only by chance."""
    at, type = message.at, type_of(get(message, MsgType))
    cdef bint is_repeated = False, is_needed = False
    cdef uint32_t start = rest.begin
    while start < rest.end:
        end = <const char*>memchr(at + start, SOH, size - start) - at
        equals_sign = <const char*>memchr(at + start, c'=', end - start)
        tag = parse_count(Slice(at + start, equals_sign - at - start)) if equals_sign else -1
        if tag <= 0 or tag in (BeginString, BodyLength, CheckSum):
            return True
        if is_essential(tag) and not is_repeated:
            head = Slice(at + start - 1, equals_sign - at - start + 2)
            if is_market_data(type) or not (
                has(message, tag) or memmem(at + rest.end, size - rest.end, head.at, head.size)
            ):
                is_needed = True
            else:
                is_repeated = type in (ExecutionReport, OrderCancelReject)  # no group has them
        start = end + 1
    if field.tag <= LAST_EXTENSION_TAG:
        return is_repeated
    return is_repeated or not is_needed and magnitude(field.tag - (field - 1).tag) == 1


cdef inline void withhold(Field* field) noexcept nogil:
    field.traits |= EMPTY
    field.head, field.head_mask = 1, 0  # so that the next message does not inherit that


cdef bint read_unknown_data(Message* message, Field* field, size_t size) noexcept nogil:
    """If it is a data field with a delimiter in it, moves the field's end and returns True."""
    length = parse_count(value_at(message, field - message.fields - 1))
    if not field.end - field.value < length < <int64_t>(size - field.value):
        return False
    cdef Span rest = Span(field.end + 1, field.value + length)
    if message.at[rest.end] != SOH:
        return False
    if not is_extension_data(field.tag):
        message.doubts += 1
        if message.doubts > MOST_DOUBTS:
            return False
        if rest.begin < rest.end and not holds_data(message, field, rest, size):
            return False
    field.end = rest.end
    withhold(field - 1)
    withhold(field)
    return True


cdef void vet_known_data(Message* message, Field* field) noexcept nogil:
    """It is withheld if its length is wrong, or if it has a delimiter and the version lacks it."""
    index = field - message.fields
    value = value_at(message, index)
    cdef bint has_length = (field - 1).tag == length_tag_of(field.tag)
    if has_length and parse_count(value_at(message, index - 1)) == <int64_t>value.size:
        if not is_newer_than(field.tag, version_of(message)):
            return
        if memchr(value.at, SOH, value.size) == NULL:
            return
    withhold(field)
    if has_length:
        withhold(field - 1)


cdef void skip_stray_bytes(Message* message, Field* field) noexcept nogil:
    """What is not tag=value is the rest of the field before, whose length did not say so."""
    field.tag, field.traits, field.head_size = -1, 0, 0
    withhold(field)
    cdef Field* before = field - 1
    if before.tag > LAST_TAG_OF_FIX44:
        withhold(before)
        if (before - 1).tag == before.tag - 1:
            withhold(before - 1)
