# A venue's application message: find whose it is, book it, pass it on.

cdef inline const Ticket* first_named(
    Engine* engine, const Session* venue, const Message* report, int32_t tag, int32_t other_tag
) noexcept nogil:
    ticket = ticket_named(engine, venue, get(report, tag))
    return ticket if ticket != NULL else ticket_named(engine, venue, get(report, other_tag))


cdef bint apply_cancel_reject(
    Book* book, const Message* reject, const Ticket* ticket
) noexcept nogil:
    """Returns whether the report is to be passed on, as do its neighbours."""
    if ticket.image.kind != FOR_ORDER and awaits(order_of(book, ticket), ticket.image.id):
        withdraw_request(book, ticket)
    order = order_of(book, ticket)
    cdef bint seems_gone = (
        get_char(reject, OrdStatus) in b"248C" or get_char(reject, CxlRejReason) in b"01"
    )
    if order != NULL and seems_gone and not order.image.is_in_doubt:
        doubt(book, order)
    return ticket.image.kind != FOR_OWN_CANCEL


cdef void withdraw_refused_entries(
    Engine* engine, const Session* venue, const Message* report
) noexcept nogil:
    """Stamps their instruments too: there, the quote before stays as it is."""
    book = &engine.book
    cdef Span entry = Span(0, 0)
    book.stamp += 1
    while next_entry(report, QuoteEntryID, &entry):
        ticket = ticket_named(engine, venue, value_at(report, entry.begin))
        if ticket != NULL and (
            index_in(report, entry, QuoteEntryRejectReason)
            or as_char(get_in(report, entry, QuoteEntryStatus)) == c'5'
        ):
            instrument_at(book, ticket.image.instrument).stamp = book.stamp
            withdraw_request(book, ticket)


cdef bint apply_quote_status(
    Engine* engine, const Session* venue, const Message* report, const Ticket* ticket
) noexcept nogil:
    book, status = &engine.book, parse_count(get(report, QuoteStatus))
    withdraw_refused_entries(engine, venue, report)
    # Cancelled, removed, expired or not found.
    cdef bint is_gone = status in (1, 2, 3, 4, 6, 7, 9, 14, 15, 17)
    if status == 5:
        withdraw_request(book, ticket)
    elif is_gone or status in (0, 16):  # accepted, active
        part = first_part(book, ticket)
        while part != NULL:
            if instrument_at(book, part.image.instrument).stamp != book.stamp:
                if part.image.order_kind == QUOTE_SIDE:
                    confirm_quote(book, part, is_gone)
            part = following_part(book, ticket, part)
    return True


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


cdef inline void handle_report(
    Engine* engine, Session* venue, const Message* report
) noexcept nogil:
    book, type = &engine.book, report.type
    cdef const Ticket* ticket = NULL
    cdef bint is_passed_on = False
    cdef Execution execution
    if type == ExecutionReport:
        execution.report = report
        execution.ticket = ticket = find_subject(engine, venue, report)
        is_passed_on = ticket != NULL and apply_execution(engine, venue, &execution)
    elif type == OrderCancelReject:
        ticket = first_named(engine, venue, report, ClOrdID, OrigClOrdID)
        is_passed_on = ticket != NULL and apply_cancel_reject(book, report, ticket)
    elif type in (QuoteStatusReport, MassQuoteAcknowledgement):
        ticket = first_named(engine, venue, report, QuoteID, QuoteMsgID)
        is_passed_on = ticket != NULL and apply_quote_status(engine, venue, report, ticket)
    elif type in (TradeCaptureReportAck, TradeCaptureReport):
        ticket = first_named(engine, venue, report, TradeReportID, TradeReportRefID)
        is_passed_on = ticket != NULL and apply_trade_report(book, report, ticket)
    if is_passed_on:
        forward_report(engine, venue, report, ticket)
    elif ticket == NULL:
        engine.unknown_reports += 1
        notify(&engine.wire, venue, "unknown_report", raw_fields(report, 3, report.end))


cdef inline void handle_venue_message(
    Engine* engine, Session* venue, const Message* message
) noexcept nogil:
    if message.type in (MarketDataSnapshotFullRefresh, MarketDataIncrementalRefresh):
        apply_refresh(&engine.book, message, venue.index + 1)
        engine.fed_at_ns = now_of(&engine.book)
    elif message.type == SecurityStatus:
        apply_status(&engine.book, message, venue.index + 1)
    elif message.type == MarketDataRequestReject:
        notify(&engine.wire, venue, "subscription_refused", get(message, MDReqID))
    elif message.type in (News, TradingSessionStatus):
        notify(&engine.wire, venue, "venue_news", raw_fields(message, message.body, message.end))
    elif message.type in (Reject, BusinessMessageReject):
        handle_reject(engine, venue, message)
    else:
        handle_report(engine, venue, message)
