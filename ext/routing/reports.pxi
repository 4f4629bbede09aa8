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


cdef bint apply_quote_status(
    Engine* engine, const Session* venue, const Message* report, const Ticket* ticket
) noexcept nogil:
    book, status = &engine.book, parse_count(get(report, QuoteStatus))
    cdef Span entry = Span(0, 0)
    while next_entry(report, QuoteEntryID, &entry):
        refused = ticket_named(engine, venue, value_at(report, entry.begin))
        if refused != NULL and index_in(report, entry, QuoteEntryRejectReason):
            withdraw_request(book, refused)
    is_gone = status in (1, 2, 3, 4, 6, 7, 9, 14, 15, 17)  # cancelled, removed, expired, not found
    if status == 5:
        withdraw_request(book, ticket)
    elif is_gone or status in (0, 16):  # accepted, active
        part = first_part(book, ticket)
        while part != NULL:
            if part.image.order_kind == QUOTE_SIDE and not was_refused(engine, venue, report, part):
                confirm_quote(book, part)
                if is_gone:
                    withdraw_request(book, part)
            part = following_part(book, ticket, part)
    return True


cdef bint was_refused(
    Engine* engine, const Session* venue, const Message* report, const Ticket* part
) noexcept nogil:
    """A refused entry of a mass quote leaves the quote before it standing."""
    cdef Span entry = Span(0, 0)
    while has(report, QuoteEntryRejectReason) and next_entry(report, QuoteEntryID, &entry):
        if ticket_named(engine, venue, value_at(report, entry.begin)) == part:
            return index_in(report, entry, QuoteEntryRejectReason) != 0
    return False


cdef bint apply_trade_report(
    Book* book, const Message* report, const Ticket* ticket
) noexcept nogil:
    """A reported trade is done once the venue accepts it, and undone if the venue cancels it."""
    status, exec_type = get_char(report, TrdRptStatus), get_char(report, ExecType)
    if ticket.image.kind != FOR_TRADE_REPORT or status not in (0, c'0', c'1') or exec_type == c'A':
        return True
    if status == c'1' or exec_type == c'8':
        withdraw_request(book, ticket)
        return True
    cdef bint is_undone = exec_type == c'H' or get_char(report, TradeReportTransType) == c'1'
    cdef Execution side
    side.ticket = first_part(book, ticket)
    while side.ticket != NULL:
        side.instrument = instrument_at(book, side.ticket.image.instrument)
        side.side, side.order = side.ticket.image.side, side.ticket.order
        if is_undone:
            fill = value_fill(&side, 0, NO_PRICE)
            book_fill(book, &fill, NULL, literal("undone"), literal("accepted"))
        elif side.order != NULL:
            lots = max(0, <int64_t>side.order.versions.lots - side.order.image.filled)
            fill = value_fill(&side, lots, side.order.versions.price)
            book_fill(book, &fill, NULL, literal("accepted"), Slice(NULL, 0))
        if side.order != NULL:
            side.order.version_count = 0
            settle(book, side.order)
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
    elif message.type in (Reject, BusinessMessageReject):
        handle_reject(engine, venue, message)
    else:
        handle_report(engine, venue, message)
