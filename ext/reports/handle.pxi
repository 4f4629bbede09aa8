# A venue's report, from start to end: find whose it is, book it, pass it on.

cdef inline bint is_about_orders(uint16_t type) noexcept nogil:
    return type in (
        ExecutionReport, OrderCancelReject, QuoteStatusReport, MassQuoteAcknowledgement, QuoteAck,
        TradeCaptureReport, TradeCaptureReportAck,
    )


cdef inline bint take_execution(CoreState* core, Report* report) noexcept nogil:
    """Returns whether it is to be passed on."""
    cdef bint is_rejection = report.exec_type == c'8' or (
        report.status == c'8' and not report.effects & (FILLS | AMENDS)
    )
    if report.leg == UNKNOWN_LEG:  # the strategy's own report, or its status, will tell
        report.leg, report.is_late, report.cum_qty = 0, True, NO_QUANTITY
        report.ledger.flags |= OWES_QUESTION if report.effects & (FILLS | AMENDS) else 0
        read_as(report, 0)
    elif kind_of(report) == REPORTED_SIDE:
        if not is_rejection:
            return take_block_event(core, report)
        # The refusal of a second copy, or of a cancel, leaves the trade standing.
        if report.exec_type == report.status and report.id_entry == report.first:
            if get_char(report.message, OrdRejReason) != c'6':
                restate_block(core, report, 0)
                return True
    if is_rejection and not is_external(report.first):
        return take_rejection(core, report)
    return take_event(core, report)


cdef const char* kind_of_unmatched(const Report* report) noexcept nogil:
    type = report.message.type
    if type == ExecutionReport and report.effects & AMENDS:
        return "unknown_amendment"
    if type == TradeCaptureReport or type == ExecutionReport and report.effects & FILLS:
        return "unknown_fill"
    return "unknown_order"


cdef void take_unmatched(
    CoreState* core, Report* report, const IdEntry* contradicted
) noexcept nogil:
    """It fits no order of ours. It may be attached already, as the leg of another's strategy."""
    book, message = &core.book, report.message
    party, instrument = party_named(book, report), instrument_in(book, message)
    if message.type in (QuoteStatusReport, MassQuoteAcknowledgement) and contradicted == NULL:
        if place_quote_status(core, report, party):
            return
    if report.ledger == NULL:
        report.leg = 0
    if report.ledger != NULL or (
        message.type == ExecutionReport and attach_external(book, report, instrument, party)
    ):
        if not take_execution(core, report):
            return
        forward_report(core, report.venue, message, report.id_entry)
        party = party_at(book, report.id_entry.image.trader)
    core.unknown_reports += 1
    cdef const char* cause = "it fits no order"
    if contradicted != NULL:
        cause = "its symbol or side is not that of the order which it names"
        if party == NULL:
            party = party_at(book, contradicted.image.trader)
        if (order := order_of(book, contradicted)) != NULL and not order.image.awaits_status:
            if not report.effects & ANSWERS:  # or asking would never end
                await_status(book, order)
    first = first_id_entry(book, contradicted) if contradicted else NULL
    text = describe(book, report, first, cause)
    member = party.member if party != NULL else NULL
    open_break(book, kind_of_unmatched(report), report.venue.index, member, instrument, text)
    notify(&core.wire, report.venue, "unknown_report", raw_fields(message, 3, message.end))


cdef inline bint take_placed(CoreState* core, Report* report) noexcept nogil:
    """Returns whether it is to be passed on."""
    type = report.message.type
    if type == ExecutionReport and report.ledger != NULL:
        if is_usual_fill(&core.book, report):
            take_usual_fill(core, report)
            return True
        return take_execution(core, report)
    if type == OrderCancelReject:
        return take_cancel_reject(core, report)
    if type in (QuoteStatusReport, MassQuoteAcknowledgement, QuoteAck):
        return take_quote_status(core, report)
    if type != ExecutionReport:
        return take_trade_report(core, report)
    if report.id_entry.image.order_kind == QUOTE_SIDE and report.effects & (FILLS | AMENDS):
        flag(&core.book, report, "unreadable", "it is not clear which side of the quote traded")
    return True


cdef inline void handle_report(
    CoreState* core, Session* venue, const Message* message
) noexcept nogil:
    cdef Report report
    begin_report(&report, &core.wire, venue, message)
    cdef Search search = Search(&report, NULL)
    if not is_about_orders(message.type):
        if not (venue_at(&core.book, venue.index).passed_types.size and pass_back(core, &report)):
            core.unknown_reports += 1
            notify(&core.wire, venue, "unknown_report", raw_fields(message, 3, message.end))
        return
    prefetch_name(&core.book, venue.index, ORDER_NAME, get(message, OrderID))
    read_report(&report)
    if find_subject(core, &search) and not is_external(report.id_entry):
        if take_placed(core, &report):
            forward_report(core, venue, message, report.id_entry, report.is_first_word)
    elif not has(message, MassStatusReqID) or report.status != c'8':  # which says that it has none
        take_unmatched(core, &report, search.contradicted)
    if has(message, MassStatusReqID) and (
        parse_count(get(message, MassStatusReqID)) == venue.connection.mass_status_id
    ):
        if is_set(message, LastRptRequested) or parse_count(get(message, TotNumReports)) == 0:
            ask_about_unmentioned(&core.book, venue.index)
