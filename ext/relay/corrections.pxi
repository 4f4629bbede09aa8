# A cancel, a status request or a passed message is forwarded whatever else it says. So it is
# corrected: it loses any foreign party, and gets its order's symbol and side.

cdef uint32_t end_of_party(const Message* message, uint32_t index) noexcept nogil:
    index += 1
    while index < message.end and message.fields[index].traits & PARTIES and (
        message.fields[index].tag not in (PartyID, NoPartyIDs)
    ):
        index += 1
    return index


cdef bint is_foreign_entry(CoreState* core, const Message* message, Span entry) noexcept nogil:
    role = parse_count(get_in(message, entry, PartyRole))
    return is_foreign_party(&core.book, core.request.trader, role, value_at(message, entry.begin))


cdef uint32_t put_own_parties(
    CoreState* core, Buffer* out, const Message* message, uint32_t begin
) noexcept nogil:
    """The group that begins there. Returns where it ends."""
    cdef size_t count = 0
    cdef uint32_t index
    for is_writing in range(2):
        index = begin + (message.fields[begin].tag == NoPartyIDs)
        if is_writing and count:
            put_count_field(out, NoPartyIDs, count)
        while index < message.end and message.fields[index].traits & PARTIES and (
            message.fields[index].tag != NoPartyIDs
        ):
            entry = Span(index, end_of_party(message, index))
            if not is_foreign_entry(core, message, entry):
                count += not is_writing
                put_slice(out, raw_fields(message, index, entry.end if is_writing else index))
            index = entry.end
    return index


cdef int64_t role_of(const Message* message, uint32_t index) noexcept nogil:
    """Of a field that names a party outside Parties. Otherwise 0."""
    tag = message.fields[index].tag
    if tag in (OrderOriginationFirmID, ExecBroker):
        return ORIGINATION_FIRM if tag == OrderOriginationFirmID else EXECUTING_FIRM
    for later in range(index + 1, min(index + 4, message.end)):
        if party_id_tag_of(message.fields[later].tag) == tag:
            return parse_count(value_at(message, later))
    return 0


cdef void put_corrected(
    CoreState* core, Buffer* out, const Message* message, const IdEntry* order
) noexcept nogil:
    trader, book = core.request.trader, &core.book
    instrument = instrument_at(book, order.image.instrument) if order != NULL else NULL
    cdef bint names_another = order != NULL and has(message, Symbol) and (
        not same(get(message, Symbol), instrument.symbol)
    )
    by_id = find_by_security_id(book, get(message, SecurityID))
    names_another |= order != NULL and by_id not in (NULL, instrument)
    cdef uint32_t index = 1
    while index < message.end:
        field, value = message.fields + index, value_at(message, index)
        if field.traits & PARTIES:
            index = put_own_parties(core, out, message, index)
            continue
        if is_foreign_party(book, trader, role := role_of(message, index), value):
            own = trader if role == ORIGINATION_TRADER else trader.member
            put_field(out, field.tag, contents(&own.name))
        elif order != NULL and field.tag == Symbol:
            put_field(out, Symbol, instrument.symbol)
        elif order != NULL and field.tag == Side and side_of(as_char(value)) != order.image.side:
            put_char_field(out, Side, side_as_sent(book, order))
        elif names_another and field.tag == SecurityID:
            put_field(out, SecurityID, instrument.security_id)
        elif order != NULL and field.tag == SecurityDesc and find_instrument(book, value) != NULL:
            put_field(out, SecurityDesc, instrument.symbol)
        elif not (names_another and field.traits & DESCRIBES):
            put_slice(out, raw_fields(message, index, index + 1))
        index += 1
    if order != NULL and not has(message, Symbol):
        put_field(out, Symbol, instrument.symbol)
    if order != NULL and not has(message, Side):
        put_char_field(out, Side, side_as_sent(book, order))
    if message.type == OrderStatusRequest and not has(message, OrderID):
        put_field(out, OrderID, order_id_in(first_id_entry(book, order).ledger))


cdef inline void correct_draft(CoreState* core, const IdEntry* order) noexcept nogil:
    """`order` is the one that it is about, or NULL."""
    message, draft = core.request.message, &core.wire.draft
    if order != NULL and message.type == OrderCancelRequest:
        says_more = message.traits & (PARTIES | UNCHECKABLE | DESCRIBES) | has(message, ExecBroker)
        says_more |= has(message, SecurityDesc)
        if not says_more and side_of(get_char(message, Side)) == order.image.side:
            if same(get(message, Symbol), instrument_at(&core.book, order.image.instrument).symbol):
                return
    scan_body(&core.rescanned, message.type, contents(draft))
    put_corrected(core, cleared(&core.translated), &core.rescanned, order)
    put_slice(cleared(draft), contents(&core.translated))
