# TradeCaptureReportAck, and the venue's own TradeCaptureReport.

cdef bint apply_trade_report(
    Book* book, const Message* report, const Ticket* ticket
) noexcept nogil:
    """A reported trade is done once the venue accepts it, and undone if the venue cancels it."""
    status, exec_type = get_char(report, TrdRptStatus), get_char(report, ExecType)
    report_type = get_char(report, TradeReportType)
    if ticket.image.kind != FOR_TRADE_REPORT or status not in (0, c'0', c'1') or exec_type == c'A':
        return True
    if status == c'1' or exec_type == c'8' or report_type == c'3':  # refused, or declined
        withdraw_request(book, ticket)
        return True
    cdef bint is_undone = (
        exec_type == c'H' or report_type in b"67" or get_char(report, TradeReportTransType) in b"14"
    )
    cdef Execution side
    side.ticket = first_part(book, ticket)
    while side.ticket != NULL:
        side.instrument = instrument_at(book, side.ticket.image.instrument)
        side.side, side.order = side.ticket.image.side, side.ticket.order
        if is_undone:
            fill = value_fill(&side, 0, NO_PRICE)
            book_fill(book, &fill, NULL, Slice(NULL, 0), literal(REPORTED))
            withdraw_request(book, side.ticket)
        else:
            book_reported_side(book, &side)
        side.ticket = following_part(book, ticket, side.ticket)
    return True
