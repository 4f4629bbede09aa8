# For a venue that wants the member and the operator among a request's Parties.

cdef void put_with_parties(
    Buffer* out, const Message* message, Span span, uint32_t place, const Party* trader
) noexcept nogil:
    """Adds to the span's group what it lacks. Without one, the group begins at `place`."""
    cdef Span rest = span
    cdef bint lacks_member = not party_with_role(message, &rest, ORIGINATION_FIRM).size
    rest = span
    cdef bint lacks_operator = not party_with_role(message, &rest, ORIGINATION_TRADER).size
    cdef int64_t count = lacks_member + lacks_operator
    cdef uint32_t counter = index_in(message, span, NoPartyIDs), begin = place, end = place
    if counter:
        count += max(parse_count(value_at(message, counter)), 0)
        place, begin, end = counter, counter + 1, counter + 1
        while end < span.end and message.fields[end].traits & PARTIES:
            end += 1
    put_slice(out, raw_fields(message, span.begin, place))
    put_count_field(out, NoPartyIDs, count)
    put_slice(out, raw_fields(message, begin, end))
    if lacks_member:
        put_party(out, contents(&trader.member.name), ORIGINATION_FIRM)
    if lacks_operator:
        put_party(out, contents(&trader.name), ORIGINATION_TRADER)
    put_slice(out, raw_fields(message, end, span.end))


cdef bint is_own_side(const Request* request, char side) noexcept nogil:
    for index in range(proposal_count(request)):
        if proposal_at(request, index).side == side_of(side):
            return True
    return False


cdef uint32_t place_for_parties(const Message* message, Span span) noexcept nogil:
    """After a side's ids, or else where the body begins."""
    cdef uint32_t place = span.begin + 1
    if message.type not in (NewOrderCross, TradeCaptureReport):
        place = message.body
        while place < message.end and message.fields[place].tag >= KNOWN_TAGS:
            place += 1  # they may be of the venue's header
        return place
    while place < span.end and message.fields[place].tag in (
        ClOrdID, OrderID, SecondaryClOrdID, SecondaryOrderID, 66, 583, SideLastQty
    ):
        place += 1
    return place


cdef void add_parties(
    Buffer* out, const Message* message, const Party* trader, const Request* request
) noexcept nogil:
    """A block trade has them in each of the member's sides."""
    cdef Span span = Span(1, message.end)
    if message.type not in (NewOrderCross, TradeCaptureReport):
        put_with_parties(out, message, span, place_for_parties(message, span), trader)
        return
    span = Span(0, 0)
    put_slice(out, raw_fields(message, 1, message.first[<int>Side]))
    while next_entry(message, Side, &span):
        if is_own_side(request, as_char(value_at(message, span.begin))):
            put_with_parties(out, message, span, place_for_parties(message, span), trader)
        else:
            put_slice(out, raw_fields(message, span.begin, span.end))
