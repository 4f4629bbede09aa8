# A reported trade, in the ledger's terms. Its acknowledgement shows all of it traded. The venue may
# then tell its parts by ExecutionReports, by TradeCaptureReports or by both, so the latter count as
# a leg does. A change that names no part is a change of the whole.

cdef inline bint is_refused(const Message* message) noexcept nogil:
    return get_char(message, TrdRptStatus) == c'1' or get_char(message, ExecType) == c'8'


cdef bint is_about_a_change(const Message* message) noexcept nogil:
    """So that a refusal, or a wait, is the change's and not the trade's."""
    return (
        get_char(message, TradeReportTransType) in b"1245"
        or get_char(message, TradeReportType) in b"567"
    )


cdef bint is_undone(const Message* message) noexcept nogil:
    """Refused, declined, cancelled, broken or backed out."""
    return (
        is_refused(message) or get_char(message, TrdRptStatus) == c'2'
        or get_char(message, ExecType) in b"4H"
        or get_char(message, TradeReportType) in b"367"
        or get_char(message, TradeReportTransType) in b"145"
    )


cdef bint is_corrected(const Message* message) noexcept nogil:
    return (
        get_char(message, ExecType) in b"5G" or get_char(message, TradeReportTransType) == c'2'
        or get_char(message, TradeReportType) == c'5'
    )


cdef void restate_block(CoreState* core, Report* report, int64_t quantity) noexcept nogil:
    """That much of it stands, and no more is to come. NO_QUANTITY changes only its price."""
    book, ledger = &core.book, report.ledger
    if not ledger.flags & IS_OPEN:
        open_ledger(report)
    before = standpoint_of(report)
    lots = report.order.versions.lots if report.order != NULL else ledger.last_version.lots
    ordered = lots * ONE
    if quantity == NO_QUANTITY:
        quantity = before.traded if report.order == NULL and ledger.flags & WAS_AMENDED else ordered
    if report.order != NULL:
        confirm(book, report.order, report.order.image.id)
    ledger.run.shown = quantity
    for leg in range(2):
        while (excess := (traded_by_legs(ledger) if leg else ledger.run.reported) - quantity) > 0:
            fill = fill_of_size(ledger, leg, NULL, excess, 0)
            size = fill.quantity
            change_fill(book, report, fill, max(size - excess, 0), NO_PRICE)
            if fill.quantity == size:
                break
    book_traded(book, report)
    if report.effects & AMENDS:
        ledger.flags |= WAS_AMENDED
        fill = ledger.fills
        while fill != NULL and report.last_px != NO_PRICE:
            if is_counted(fill) and fill.quantity:
                resize_fill(book, report, fill, fill.quantity, report.last_px)
            fill = fill.next
        add_other_name(book, report, NULL, name_for(book, report))
    if report.order != NULL:
        end_versions(report, report.order.image.id)
    report.is_late, report.is_old = True, True
    conclude(core, report, before, 0)


cdef bint names_a_part(Book* book, const Report* report) noexcept nogil:
    ledger, refers_to = report.ledger, id_in(report.message, ExecRefID)
    fill = fill_named(book, report, refers_to) or fill_named(book, report, report.exec_id)
    if fill != NULL and EFFECTS[<uint8_t>fill.facts.exec_type] & FILLS:
        return True
    if fill == NULL and refers_to.size and not ledger.inferred:
        return True
    if fill != NULL and refers_to.size:  # it follows up a change of the whole
        return False
    part = fill_of_size(ledger, report.leg, NULL, report.last_qty, 0)
    if part == NULL or part.quantity == traded_of(ledger):
        return False
    return report.exec_type == c'G' or part.quantity == report.last_qty or report.cum_qty > 0


cdef bint amend_block(CoreState* core, Report* report) noexcept nogil:
    """Returns whether it is to be passed on."""
    book, ledger = &core.book, report.ledger
    if names_a_part(book, report):
        return take_event(core, report)
    quantity = 0 if report.exec_type == c'H' else report.last_qty
    if report.cum_qty > 0 and (quantity or report.cum_qty < traded_of(ledger)):
        quantity = report.cum_qty
    report.digest = digest_of(report)
    if find_twin(book, report) == NULL:
        part = fill_of_size(ledger, report.leg, NULL, NO_QUANTITY, 0)
        if part != NULL and part.quantity != traded_of(ledger) and not report.leg:
            if report.cum_qty == NO_QUANTITY and report.last_qty != traded_of(ledger):
                flag(book, report, "mismatch", "it may amend one part, or the whole")
        restate_block(core, report, quantity)
        return True
    if quantity not in (NO_QUANTITY, traded_of(ledger)) and traded_of(ledger):
        if not is_sent_again(report):
            flag(book, report, "mismatch", "it may repeat an earlier change, or undo a later one")
    core.duplicate_fills += 1
    return False


cdef bint take_block_event(CoreState* core, Report* report) noexcept nogil:
    """Returns whether it is to be passed on."""
    book, ledger, order = &core.book, report.ledger, report.order
    if report.effects & AMENDS:
        return amend_block(core, report)
    if report.effects & ENDS:  # a CumQty of the whole trade only repeats what is cancelled
        whole = (order.versions.lots if order != NULL else ledger.last_version.lots) * ONE
        ledger.flags |= WAS_AMENDED
        restate_block(core, report, report.cum_qty if 0 < report.cum_qty < whole else 0)
        return True
    before = traded_of(ledger)
    cdef bint was_over = order == NULL and ledger.last_version.flags & CONFIRMED and (
        not before or ledger.flags & WAS_AMENDED
    )
    is_passed_on = take_event(core, report)
    if was_over and traded_of(ledger) > before:
        flag(book, report, "mismatch", "it fills a trade that was refused, cancelled or changed")
    return is_passed_on


cdef bint take_trade_report(CoreState* core, Report* report) noexcept nogil:
    """TradeCaptureReportAck, or the venue's own TradeCaptureReport."""
    book, message = &core.book, report.message
    cdef const IdEntry* whole = report.id_entry
    undoes, corrects = is_undone(message), is_corrected(message)
    if whole.image.order_kind != REPORTED_SIDE:  # a copy of what an ExecutionReport tells
        if (order := order_of(book, whole)) != NULL:
            await_status(book, order)
        elif undoes or corrects:
            flag(book, report, "unknown_amendment", "only an ExecutionReport amends this fill")
        return True
    if is_about_a_change(message) and get_char(message, TradeReportType) != c'3':  # Decline
        if report.exec_type in b"6AE":
            return True
        if is_refused(message):
            flag(book, report, "mismatch", "it refuses a change, so the trade is taken to stand")
            return True
    cdef bint is_accepted = report.exec_type != c'A' and (
        get_char(message, TrdRptStatus) in (0, c'0', c'3')  # 3: with errors
    )
    report_id, order_id = id_in(message, TradeReportID), get(message, OrderID)
    if not report.exec_id.size and id_entry_named(core, report.venue, report_id) == NULL:
        report.exec_id = report_id  # the venue's own id for this message
    read_as(report, c'H' if undoes else c'G' if corrects else c'F')
    report.id_entry = whole = whole_of(book, whole)
    report.leg, report.cum_qty, report.leaves = 1, NO_QUANTITY, NO_QUANTITY
    part = first_part(book, whole)
    cdef Report side
    cdef bint is_repeat = False
    while part != NULL:
        side = report[0]
        attach(book, &side, part, part.image.side)
        learn_names(book, &side)
        learn_name(book, part, side.side, ORDER_NAME, order_id, side.ledger.order_id == NULL)
        if undoes or corrects or (
            is_accepted and message.type == TradeCaptureReport and side.last_qty > 0
        ):
            is_repeat = not take_block_event(core, &side) and message.type == TradeCaptureReport
        elif is_accepted and (side.order != NULL or not side.ledger.last_version.flags & CONFIRMED):
            quantity = side.last_qty if side.last_qty > 0 else NO_QUANTITY
            if not side.ledger.flags & WAS_AMENDED:
                restate_block(core, &side, quantity)
        part = following_part(book, whole, part)
    return not is_repeat
