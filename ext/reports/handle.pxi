# A venue's report, from start to end: find whose it is, book it, pass it on.

cdef inline bint is_about_orders(uint16_t type) noexcept nogil:
    return type in (
        ExecutionReport, OrderCancelReject, QuoteStatusReport, MassQuoteAcknowledgement,
        TradeCaptureReport, TradeCaptureReportAck,
    )


cdef void take_stranger(CoreState* core, Report* report, const Ticket* contradicted) noexcept nogil:
    book, message = &core.book, report.message
    party, instrument = party_named(book, report), find_instrument(book, get(message, Symbol))
    if message.type in (QuoteStatusReport, MassQuoteAcknowledgement) and contradicted == NULL:
        if place_quote_status(core, report, party):
            return
    report.is_of_leg = False
    if message.type == ExecutionReport and attach_foreign(book, report, instrument, party):
        if take_execution(core, report):
            forward_report(core, report.venue, message, report.ticket)
        elif is_sent_again(report) or not report.ticket.image.is_earlier:
            return  # a repeat. On another day the venue might have used the ExecID anew
        party = party_at(book, report.ticket.image.trader)
    core.unknown_reports += 1
    cdef const char* cause = "it fits no order"
    if contradicted != NULL:
        cause = "its symbol or side is not that of the order which it names"
        if party == NULL:
            party = party_at(book, contradicted.image.trader)
        if (order := order_of(book, contradicted)) != NULL and not order.image.is_in_doubt:
            doubt(book, order)
    member = party.member if party != NULL else NULL
    raise_break(book, report, kind_of_stranger(report), member, instrument, cause)


cdef inline bint take_placed(CoreState* core, Report* report) noexcept nogil:
    """Returns whether it is to be passed on."""
    type = report.message.type
    if type == OrderCancelReject:
        return take_cancel_reject(&core.book, report)
    if type in (QuoteStatusReport, MassQuoteAcknowledgement):
        return take_quote_status(core, report)
    if type != ExecutionReport:
        return take_trade_report(core, report)
    if report.history != NULL:
        return take_execution(core, report)
    if report.ticket.image.order_kind == QUOTE_SIDE and effects_of(report) & (FILLS | AMENDS):
        report.instrument = instrument_at(&core.book, report.ticket.image.instrument)
        flag(&core.book, report, "unreadable", "it is not clear which side of the quote traded")
    return True


cdef inline void handle_report(
    CoreState* core, Session* venue, const Message* message
) noexcept nogil:
    cdef Report report
    begin_report(&report, &core.wire, venue, message)
    cdef Search search = Search(&report, NULL)
    if is_about_orders(message.type):
        prefetch_name(&core.book, venue.index, ORDER_NAME, get(message, OrderID))
        read_report(&report)
        if find_subject(core, &search):
            if take_placed(core, &report):
                forward_report(core, venue, message, report.ticket, report.is_first_word)
            return
        take_stranger(core, &report, search.contradicted)
    elif venue_at(&core.book, venue.index).passed_types.size and pass_back(core, &report):
        return
    else:
        core.unknown_reports += 1
    notify(&core.wire, venue, "unknown_report", raw_fields(message, 3, message.end))
