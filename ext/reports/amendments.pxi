# Trade cancels and corrections.

cdef void reopen(Book* book, const Execution* execution, int64_t leaves) noexcept nogil:
    """A trade cancel has brought an ended order back. Its terms are the report's."""
    report, ticket, instrument = execution.report, execution.ticket, execution.instrument
    first, price = (
        find_ticket(&book.tickets, ticket.image.order_id), parse_price(get(report, Price))
    )
    image = image_for(first, instrument)
    image.filled = traded_lots(get(report, CumQty))
    trader = party_at(book, image.trader)
    order = open_order(book, &image, position_of(book, trader, image.instrument), &first.order)
    per_lot = max(lot_value(instrument, max(price, instrument.last)), 0)
    cdef Terms terms = Terms(
        ticket.image.id, price, NO_PRICE, per_lot, image.filled + leaves, LIMIT,
        get_char(report, TimeInForce) or DAY, CONFIRMED,
    )
    add_version(order, &terms)
    settle(book, order)
    if find_kill(book, trader, image.client, instrument) != NULL:
        want_cancel(book, order)


cdef bint book_amendment(
    CoreState* core, const Session* venue, const Execution* execution
) noexcept nogil:
    """A trade cancel or correction. Returns False for one seen before."""
    book, report, order = &core.book, execution.report, execution.order
    cdef bint is_cancel = execution.exec_type == c'H'
    amends = get(report, ExecRefID)
    fill = value_fill(
        execution, traded_lots(get(report, LastQty)), parse_price(get(report, LastPx))
    )
    if find_fill(book, &fill, amends) == NULL:
        # An earlier day's: a cancel's own quantity reverses it, but a correction has no base.
        notify(&core.wire, venue, "unknown_fill_amended", amends)
        fill.lots, fill.value = -fill.lots if is_cancel else 0, 0
    elif is_cancel:
        fill.lots = fill.value = 0
    if not book_fill(book, &fill, NULL, get(report, ExecID), amends):
        return False
    leaves = parse_lots(get(report, LeavesQty))
    if order != NULL and order.image.kind != QUOTE_SIDE and leaves >= 0:
        order.image.filled = max(0, <int64_t>order.versions.lots - leaves)
    elif order == NULL and leaves > 0 and get_char(report, OrdStatus) in b"01":
        notify(&core.wire, venue, "ended_order_reopened", get(report, ClOrdID))
        if execution.ticket.image.order_kind == BOOK_ORDER:
            reopen(book, execution, leaves)
    return True
