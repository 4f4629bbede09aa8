# Reports that fit no order of ours. Each is a break, and a fill is still booked if it is clear
# whose it is. It then belongs to a foreign ticket, which gives it a history like any other.

cdef Party* find_party(Book* book, const Party* member, Slice name) noexcept nogil:
    """A member, or an operator of `member`."""
    for index in range(book.parties.count if name.size else 0):
        party = party_at(book, index)
        if member == NULL if party.member == party else party.member == member:
            if same(contents(&party.name), name):
                return party
    return NULL


cdef Party* party_in_role(
    Book* book, const Message* message, const Party* member, int64_t role
) noexcept nogil:
    cdef Span entry = Span(0, 0)
    while next_entry(message, PartyID, &entry):
        if parse_count(get_in(message, entry, PartyRole)) == role:
            if (party := find_party(book, member, value_at(message, entry.begin))) != NULL:
                return party
    return NULL


cdef Party* only_party_of(Book* book, uint16_t venue) noexcept nogil:
    """The one operator whom the session serves, else its one member, else NULL."""
    cdef Party* only = NULL
    for index in range(book.parties.count):
        party = party_at(book, index)
        if is_routed_to(party, venue):
            if only != NULL and only.member != party.member:
                return NULL
            only = party if only == NULL else party.member
    return only


cdef Party* party_named(Book* book, const Report* report) noexcept nogil:
    """Its operator, else its member, else NULL."""
    message = report.message
    member = find_party(book, NULL, get(message, DeliverToCompID))
    if member == NULL:
        member = find_party(book, NULL, get(message, OnBehalfOfCompID))
    if member == NULL:
        member = party_in_role(book, message, NULL, ORIGINATION_FIRM)
    if member == NULL:
        member = party_in_role(book, message, NULL, EXECUTING_FIRM)
    if member == NULL:
        member = only_party_of(book, report.venue.index)
        if member == NULL or member.member != member:
            return member
    operator = find_party(book, member, get(message, TargetSubID))
    if operator == NULL:
        operator = find_party(book, member, get(message, DeliverToSubID))
    if operator == NULL:
        operator = party_in_role(book, message, member, ORIGINATION_TRADER)
    return member if operator == NULL else operator


cdef Key foreign_key(
    Book* book, const Report* report, const Instrument* instrument, int side, const Party* party
) noexcept nogil:
    """Without an OrderID, a member's fills in one instrument and side share a ticket."""
    text, order_id = cleared(&book.scratch), get(report.message, OrderID)
    put_count(text, instrument.prices.instrument)
    put_char(text, c'b' if side == BUY else c's')
    if not is_placeholder(order_id):
        put_slice(text, last_bytes(order_id, MAX_CLIENT_ID_BYTES - 16))
    elif party != NULL:
        put_char(text, SOH)
        put_count(text, party.member.index)
    return client_key(report.venue.index, FOREIGN_IDS, contents(text))


cdef bint attach_foreign(
    Book* book, Report* report, Instrument* instrument, const Party* party
) noexcept nogil:
    side = side_of(get_char(report.message, Side))
    if instrument == NULL or side < 0:
        return False
    key = foreign_key(book, report, instrument, side, party)
    ticket = <Ticket*>table_find(&book.tickets.by_client_id, &key)
    if ticket == NULL:
        if party == NULL or instrument.rules == NULL or not effects_of(report) & FILLS:
            return False
        if client_at(book, report.venue.index).ids >= book.settings.max_ids:
            return False
        image = TicketImage(
            0, 0, instrument.prices.instrument, report.venue.index, report.venue.index,
            party.index, side, FOR_NOTHING, BOOK_ORDER, FOREIGN_IDS, False, False,
        )
        ticket = issue_ticket(book, image, &key)
    attach(book, report, ticket, side)
    return True


cdef void adopt_foreign_fills(Book* book, const Report* report) noexcept nogil:
    """Those that came under an order's OrderID before the report that tied the two."""
    cdef Report stranger = report[0]
    key = foreign_key(book, report, report.instrument, report.side, NULL)
    ticket = <Ticket*>table_find(&book.tickets.by_client_id, &key)
    if ticket == NULL or ticket.image.is_earlier:
        return
    attach(book, &stranger, ticket, report.side)
    execution = stranger.history.executions
    while execution != NULL:
        if (quantity := execution.quantity) > 0:
            fill = value_fill(report, quantity, execution.price)
            resize_fill(book, &stranger, execution, 0, NO_PRICE, Slice(NULL, 0))
            if find_execution(book, report.history, exec_id_of(execution)) == NULL:
                book_fill(book, report, &fill, exec_id_of(execution), Slice(NULL, 0))
        execution = execution.next


cdef const char* kind_of_stranger(const Report* report) noexcept nogil:
    type, effects = report.message.type, effects_of(report)
    if type == ExecutionReport and effects & AMENDS:
        return "unknown_amendment"
    if type == TradeCaptureReport or type == ExecutionReport and effects & FILLS:
        return "unknown_fill"
    return "unknown_order"
