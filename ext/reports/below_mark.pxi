# A message whose ApplSeqNum says that it was seen before. It is skipped, unless it tells of a
# trade that was not: the venue may have started its numbers again, or sent them out of order.

cdef bint may_be_unseen_trade(Book* book, const Report* report) noexcept nogil:
    """A fill's ExecID or CumQty decides later. A reported trade is live until it is answered."""
    if report.message.type == ExecutionReport:
        if report.ledger == NULL:
            return report.id_entry.image.kind != FOR_NOTHING
        return report.exec_id.size or (
            report.effects & FILLS and report.cum_qty != NO_QUANTITY and not report.leg
            and not report.ledger.flags & WAS_AMENDED
        )
    part = first_part(book, report.id_entry)
    if part == NULL or part.image.order_kind != REPORTED_SIDE:
        return False
    return part.order != NULL and report.exec_type != c'A'


cdef void handle_report_below_mark(
    CoreState* core, Session* venue, const Message* message
) noexcept nogil:
    cdef Report report
    if message.type not in (ExecutionReport, TradeCaptureReport, TradeCaptureReportAck):
        return
    begin_report(&report, &core.wire, venue, message)
    read_report(&report)
    if message.type == ExecutionReport and not report.effects & (FILLS | AMENDS):
        return
    cdef Search search = Search(&report, NULL)
    if not find_subject(core, &search) or is_external(report.id_entry):
        if report.exec_id.size or message.type == TradeCaptureReport:
            take_unmatched(core, &report, search.contradicted)
    elif may_be_unseen_trade(&core.book, &report) and take_placed(core, &report):
        forward_report(core, venue, message, report.id_entry, report.is_first_word)
        flag(&core.book, &report, "mismatch", "an unseen trade has an ApplSeqNum that was passed")
