# Reading an ExecutionReport: whose it is, and what it says.

cdef struct Execution:
    const Message* report
    const Ticket* ticket
    Order* order  # NULL once it has ended
    Instrument* instrument
    int side
    char exec_type
    char status
    bint is_of_leg


cdef const Ticket* find_by_order_id(Book* book, uint16_t venue, Slice order_id) noexcept nogil:
    """Slow, but only for a report with no ClOrdID, which venues rarely send."""
    for slot in range(book.orders.count if order_id.size else 0):
        order = order_at(book, slot)
        if order != NULL and order.image.venue == venue and same(venue_id_of(order), order_id):
            return find_ticket(&book.tickets, order.versions.id)
    return NULL


cdef const Ticket* entry_for(
    Book* book, const Ticket* mass_quote, const Message* report
) noexcept nogil:
    """The entry for the report's symbol, or else for a strategy that has it as a leg."""
    cdef const Ticket* strategy = NULL
    cdef bint is_of_leg = get_char(report, MultiLegReportingType) == c'2'
    part, symbol = first_part(book, mass_quote), get(report, Symbol)
    while part != NULL:
        instrument = instrument_at(book, part.image.instrument)
        if same(instrument.symbol, symbol) and not is_of_leg:
            return part
        if is_leg_of(instrument, symbol) or strategy == NULL and same(instrument.symbol, symbol):
            strategy = part
        part = following_part(book, mass_quote, part)
    return strategy


cdef const Ticket* side_for(Book* book, const Ticket* block, int side) noexcept nogil:
    part = first_part(book, block)
    while part != NULL and part.image.side != side:
        part = following_part(book, block, part)
    return part


cdef inline const Ticket* find_subject(
    CoreState* core, const Session* venue, const Message* report
) noexcept nogil:
    book = &core.book
    cdef const Ticket* ticket = NULL
    cdef int32_t[6] id_tags = [ClOrdID, OrigClOrdID, QuoteEntryID, QuoteID, QuoteMsgID, CrossID]
    for tag in id_tags:
        if (ticket := ticket_named(core, venue, get(report, tag))) != NULL:
            break
    if ticket == NULL and not has(report, ClOrdID):
        return find_by_order_id(book, venue.index, get(report, OrderID))
    if ticket == NULL:
        return NULL
    if ticket.image.kind == FOR_MASS_QUOTE:
        return entry_for(book, ticket, report)
    if ticket.image.kind > FOR_MASS_QUOTE:
        return side_for(book, ticket, side_of(get_char(report, Side)))
    return ticket


cdef int side_filled_at(Order** sides, int64_t price) noexcept nogil:
    """For a report without Side: the one side of the quote that could trade there, or -1."""
    cdef bint[2] could
    for side in range(2):
        could[side] = sides[side] != NULL and price != NO_PRICE and reaches(
            side, latest_terms(sides[side]).price, price
        )
    return -1 if could[BUY] == could[SELL] else BUY if could[BUY] else SELL


cdef inline bint read_execution(Book* book, Execution* execution) noexcept nogil:
    """Returns False where there is nothing to book."""
    report, ticket = execution.report, execution.ticket
    execution.exec_type, execution.status = exec_type_of(report), get_char(report, OrdStatus)
    execution.instrument = instrument = instrument_at(book, ticket.image.instrument)
    execution.is_of_leg = instrument.leg_count and (
        get_char(report, MultiLegReportingType) == c'2'
        or has(report, Symbol) and is_leg_of(instrument, get(report, Symbol))
    )
    if ticket.image.order_kind != QUOTE_SIDE:
        execution.side, execution.order = ticket.image.side, order_of(book, ticket)
        return ticket.image.kind != FOR_NOTHING
    execution.side = side_of(get_char(report, Side))
    if execution.side < 0:
        execution.side = side_filled_at(sides_of(book, ticket), parse_price(get(report, LastPx)))
    execution.order = sides_of(book, ticket)[execution.side] if execution.side >= 0 else NULL
    return execution.side >= 0
