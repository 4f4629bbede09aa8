# A venue's report, from start to end: find whose it is, book it, pass it on.

cdef inline const Ticket* first_named(
    CoreState* core, const Session* venue, const Message* report, int32_t tag, int32_t other_tag
) noexcept nogil:
    ticket = ticket_named(core, venue, get(report, tag))
    return ticket if ticket != NULL else ticket_named(core, venue, get(report, other_tag))


cdef inline void handle_report(
    CoreState* core, Session* venue, const Message* report
) noexcept nogil:
    book, type = &core.book, report.type
    cdef const Ticket* ticket = NULL
    cdef bint is_passed_on = False
    cdef Execution execution
    if type == ExecutionReport:
        execution.report = report
        execution.ticket = ticket = find_subject(core, venue, report)
        is_passed_on = ticket != NULL and apply_execution(core, venue, &execution)
    elif type == OrderCancelReject:
        ticket = first_named(core, venue, report, ClOrdID, OrigClOrdID)
        is_passed_on = ticket != NULL and apply_cancel_reject(book, report, ticket)
    elif type in (QuoteStatusReport, MassQuoteAcknowledgement):
        ticket = first_named(core, venue, report, QuoteID, QuoteMsgID)
        is_passed_on = ticket != NULL and apply_quote_status(core, venue, report, ticket)
    elif type in (TradeCaptureReportAck, TradeCaptureReport):
        ticket = first_named(core, venue, report, TradeReportID, TradeReportRefID)
        is_passed_on = ticket != NULL and apply_trade_report(book, report, ticket)
    if is_passed_on:
        forward_report(core, venue, report, ticket)
    elif ticket == NULL:
        core.unknown_reports += 1
        notify(&core.wire, venue, "unknown_report", raw_fields(report, 3, report.end))
