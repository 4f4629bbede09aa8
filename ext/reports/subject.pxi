# The one way to find what a report is about. Each step is a lookup:
#
# 1. One of our ids, alone or at the end of a longer value.
# 2. One of the venue's own, from an earlier report.
# 3. One of ours in SecondaryClOrdID, which comes last because a client can set it.
#
# A ticket counts only if its venue, its symbol or a leg, and its side agree with the report.

cdef int32_t[7] OUR_ID_TAGS = [
    ClOrdID, OrigClOrdID, QuoteEntryID, QuoteID, QuoteMsgID, CrossID, TradeReportID,
]


cdef struct Search:
    Report* report
    const Ticket* contradicted  # one that the report names, but does not agree with


cdef inline Slice symbol_in(const Message* message) noexcept nogil:
    symbol = get(message, Symbol)
    return Slice(symbol.at, 0) if equals(symbol, "[N/A]") else symbol


cdef const Ticket* entry_traded(
    Book* book, const Ticket* mass_quote, const Message* message
) noexcept nogil:
    """The entry for the report's symbol, or else for a strategy that has it as a leg."""
    cdef const Ticket* strategy = NULL
    cdef bint is_of_leg = get_char(message, MultiLegReportingType) == c'2'
    part, symbol = first_part(book, mass_quote), get(message, Symbol)
    while part != NULL:
        instrument = instrument_at(book, part.image.instrument)
        if same(instrument.symbol, symbol) and not is_of_leg:
            return part
        if is_leg_of(instrument, symbol) or strategy == NULL and same(instrument.symbol, symbol):
            strategy = part
        part = following_part(book, mass_quote, part)
    return strategy


cdef const Ticket* part_on_side(Book* book, const Ticket* block_trade, int side) noexcept nogil:
    part = first_part(book, block_trade)
    if side < 0 and part != NULL and following_part(book, block_trade, part) == NULL:
        return part
    while part != NULL and part.image.side != side:
        part = following_part(book, block_trade, part)
    return part


cdef int side_of_quote(Book* book, const Ticket* quote, const Message* message) noexcept nogil:
    """For a report without Side: the one side that has its OrderID or could trade there, or -1."""
    cdef bint[2] has_id, could
    sides, price = sides_of(book, quote), parse_rounded(get(message, LastPx))
    histories = history_of(book, first_ticket(book, quote), BUY)
    for side in range(2):
        has_id[side] = has(message, OrderID) and same(
            order_id_in(histories + side), get(message, OrderID)
        )
        could[side] = sides[side] != NULL and price != NO_PRICE and reaches(
            side, latest_terms(sides[side]).price, price
        )
    if could[BUY] != could[SELL]:
        return BUY if could[BUY] else SELL
    return -1 if has_id[BUY] == has_id[SELL] else BUY if has_id[BUY] else SELL


cdef inline bint fits_execution(Book* book, Report* report, const Ticket* ticket) noexcept nogil:
    message = report.message
    symbol, side = symbol_in(message), side_of(get_char(message, Side))
    if ticket.image.kind == FOR_MASS_QUOTE:
        ticket = entry_traded(book, ticket, message)
    elif ticket.image.kind > FOR_MASS_QUOTE:
        ticket = part_on_side(book, ticket, side)
    if ticket == NULL:
        return False
    report.ticket = ticket
    if ticket.image.kind == FOR_NOTHING:  # the counterparty's side of a block trade
        return True
    instrument = instrument_at(book, ticket.image.instrument)
    cdef bint is_own_symbol = not symbol.size or same(symbol, instrument.symbol)
    if not is_own_symbol and not is_leg_of(instrument, symbol):
        return False
    report.is_of_leg = instrument.leg_count and (
        not is_own_symbol or get_char(message, MultiLegReportingType) == c'2'
    )
    if ticket.image.order_kind != QUOTE_SIDE:
        if side >= 0 and side != ticket.image.side and not report.is_of_leg:
            return False
        side = ticket.image.side
    elif side < 0:
        side = side_of_quote(book, ticket, message)
    if side >= 0:
        attach(book, report, ticket, side)
    return True


cdef inline bint fits(Book* book, Search* search, const Ticket* ticket) noexcept nogil:
    report = search.report
    if ticket == NULL:
        return False
    if report.message.type == ExecutionReport:
        if fits_execution(book, report, ticket):
            return True
    else:
        symbol = symbol_in(report.message)
        if not symbol.size or ticket.image.kind in (FOR_MASS_QUOTE, FOR_NOTHING) or same(
            symbol, instrument_at(book, ticket.image.instrument).symbol
        ):
            report.ticket = ticket
            return True
    if search.contradicted == NULL:
        search.contradicted = ticket
    return False


cdef inline const Ticket* named_by_venue(
    Book* book, const Report* report, int32_t tag, NameKind kind
) noexcept nogil:
    """The request whose terms the venue has, as far as is known."""
    entry = find_name(book, report.venue.index, kind, get(report.message, tag))
    if entry == NULL:
        return NULL
    first = entry[0]
    if first.image.order_kind == QUOTE_SIDE or first.image.kind != FOR_ORDER:
        return first
    latest = find_ticket(&book.tickets, current_version_id(first))
    return latest if latest != NULL else first


cdef inline bint find_subject(CoreState* core, Search* search) noexcept nogil:
    book, report = &core.book, search.report
    message, venue = report.message, report.venue
    for tag in OUR_ID_TAGS:
        if has(message, tag) and fits(book, search, ticket_named(core, venue, get(message, tag))):
            report.has_our_id = True
            return True
    return (
        fits(book, search, ticket_named(core, venue, get(message, TradeReportRefID)))
        or fits(book, search, named_by_venue(book, report, OrderID, ORDER_NAME))
        or fits(book, search, named_by_venue(book, report, SecondaryOrderID, SECONDARY_NAME))
        or fits(book, search, named_by_venue(book, report, SecondaryOrderID, ORDER_NAME))
        or fits(book, search, named_by_venue(book, report, OrderID, SECONDARY_NAME))
        or fits(book, search, named_by_venue(book, report, TradeID, TRADE_NAME))
        or fits(book, search, ticket_named(core, venue, get(message, SecondaryClOrdID)))
    )


cdef inline bint is_of_earlier_version(const Report* report) noexcept nogil:
    """The acknowledgement or the end of a replaced version may be the first to give its OrderID."""
    return (
        report.exec_type in b"04C" and report.ticket.image.kind in (FOR_ORDER, FOR_REPLACE)
        and report.ticket.image.id < current_version_id(report.first)
    )


cdef inline void learn_names(Book* book, Report* report) noexcept nogil:
    message, first, side = report.message, report.first, report.side
    if has(message, SecondaryOrderID):
        learn_name(book, first, side, SECONDARY_NAME, get(message, SecondaryOrderID), False)
    if has(message, TradeID):
        learn_name(book, first, side, TRADE_NAME, get(message, TradeID), False)
    order_id = last_bytes(get(message, OrderID), MAX_VENUE_NAME_BYTES)
    if same(order_id, order_id_in(report.history)) or is_placeholder(order_id):
        return
    if report.history.order_id != NULL:
        entry = find_name(book, report.venue.index, ORDER_NAME, order_id)
        report.has_old_order_id = entry != NULL and entry[0] == first
    if report.has_old_order_id:
        return
    if report.history.order_id != NULL and is_of_earlier_version(report):
        report.has_old_order_id = True
        learn_name(book, first, side, ORDER_NAME, order_id, False)
    else:
        report.has_new_order_id = True
        learn_name(book, first, side, ORDER_NAME, order_id, True)
