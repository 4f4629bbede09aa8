# An ExecutionReport, on its way to the order's state: is it new, and what kind is it?

cdef inline bint adds_to_cum_qty(const Report* report) noexcept nogil:
    """Whether a fill is new although its ExecID is not, as from a venue that reuses them."""
    progress = &report.history.progress
    if is_sent_again(report) or progress.flags & WAS_AMENDED or progress.base:
        return False
    return 0 < report.last_qty <= report.cum_qty - max(progress.booked, progress.cum_qty)


cdef bint is_within_cum_qty(Book* book, const Report* report) noexcept nogil:
    """For a fill that has no ExecID of its own to be known by."""
    seen = seen_quantity(book, report.history)
    return NO_QUANTITY < report.cum_qty <= seen - report.history.progress.base


cdef bint release_trade(Book* book, const Report* report) noexcept nogil:
    """Returns whether the trade was counted when it was held."""
    fill = fill_referred_to(book, report)
    if fill == NULL and report.cum_qty == NO_QUANTITY:
        fill = report.history.executions
        while fill != NULL:
            if fill.told_as & bit_of(c'J') and fill.quantity == report.last_qty:
                break
            fill = fill.next
    if fill == NULL:
        return is_within_cum_qty(book, report)
    if report.exec_id.size:
        resize_fill(book, report, fill, fill.quantity, NO_PRICE, report.exec_id)
    return True


cdef void forestall_hold(Book* book, const Report* report) noexcept nogil:
    """For a release that came first: the hold that it names is a repeat, should it come."""
    hold, fill = get(report.message, ExecRefID), find_fill(book, report.history, report.exec_id)
    if is_counted(fill) and not is_placeholder(hold) and not how_told(book, report.history, hold):
        resize_fill(book, report, fill, fill.quantity, NO_PRICE, hold)
        mark_told(book, report, hold, bit_of(c'J') | bit_of(c'F'))


cdef bint take_leg_report(CoreState* core, Report* report) noexcept nogil:
    """The strategy's own reports carry its terms and its position."""
    book, order = &core.book, report.order
    if not effects_of(report) & (FILLS | AMENDS):
        return True
    name = cleared(&core.translated)
    if report.exec_id.size:
        put_slice(name, report.exec_id)
        put_field(name, Symbol, get(report.message, Symbol))
    told_before = how_told(book, report.history, contents(name))
    if told_before & bit_of(report.exec_type):
        return False
    mark_told(book, report, contents(name), told_before | bit_of(report.exec_type) | OF_A_LEG)
    if order != NULL and order.image.kind == BOOK_ORDER and not order.image.is_in_doubt:
        booked = report.history.progress.booked
        if not booked or report.cum_qty > booked * largest_ratio(report.instrument):
            order.image.is_in_doubt = True  # it is asked about if the strategy's report never comes
            settle(book, order)
    return True


cdef inline void resume_progress(Report* report) noexcept nogil:
    """Before an order's first report, or its first since version 1 of the journal."""
    progress, order = &report.history.progress, report.order
    if order != NULL and not progress.booked and report.history.executions == NULL:
        progress.booked = order.image.filled * ONE
    progress.cum_qty, progress.flags = progress.booked, IS_KNOWN


cdef void carry_cum_qty(Book* book, const Report* report) noexcept nogil:
    """Some venues keep one OrderID, and one CumQty, through an operator's successive quotes."""
    entry = find_name(book, report.venue.index, ORDER_NAME, get(report.message, OrderID))
    if entry != NULL and entry[0] != report.first and entry[0].image.order_kind == QUOTE_SIDE:
        carried = history_of(book, entry[0], report.side).progress.cum_qty
        traded = max(report.last_qty, 0) if effects_of(report) & FILLS else 0
        if carried and report.cum_qty - traded == carried:
            report.history.progress.base, report.history.progress.cum_qty = -carried, carried


cdef void count_trades_of_rejection(Book* book, Report* report) noexcept nogil:
    kind, progress = report.first.image.order_kind, &report.history.progress
    if kind == QUOTE_SIDE:
        return
    report.order = report.first.order  # the rejection may have ended it
    if kind != REPORTED_SIDE:
        if report.cum_qty > progress.cum_qty:
            count_trades(book, report, False, is_superseded(report), True)
    elif progress.booked and report.exec_type == report.status == c'8':
        # The refusal of a second copy, or of a cancel, leaves the trade standing.
        if report.ticket == report.first and get_char(report.message, OrdRejReason) != c'6':
            follow_reported_side(book, report, 0, NO_PRICE, Slice(NULL, 0))


cdef inline bint take_execution(CoreState* core, Report* report) noexcept nogil:
    """Returns whether the report is to be passed on. A fill or an amendment is, only once."""
    book, progress, effects = &core.book, &report.history.progress, effects_of(report)
    if not progress.flags & IS_KNOWN:
        resume_progress(report)
        if report.first.image.order_kind == QUOTE_SIDE and not report.is_of_leg:
            carry_cum_qty(book, report)
    if report.is_of_leg:
        return take_leg_report(core, report)
    if report.exec_type == c'F' and NO_QUANTITY < report.cum_qty < report.last_qty:
        progress.flags |= KEEPS_NO_CUM_QTY
    if progress.flags & KEEPS_NO_CUM_QTY and effects & (FILLS | ENDS) and not report.cum_qty:
        report.cum_qty = NO_QUANTITY
    exec_id, bit = report.exec_id, bit_of(report.exec_type)
    cdef uint32_t told_as = how_told(book, report.history, exec_id)
    if told_as & bit and effects & FILLS and adds_to_cum_qty(report):
        report.exec_id.size = exec_id.size = told_as = 0
    if told_as & bit or effects & FILLS and not exec_id.size and is_within_cum_qty(book, report):
        core.duplicate_fills += effects & (FILLS | AMENDS) != 0
        return not effects & (FILLS | AMENDS)

    if told_as & AMENDED_AHEAD and effects & FILLS:  # its own amendment has overtaken it
        mark_told(book, report, exec_id, told_as | bit)
        return True

    cdef bint is_foreign = report.first.image.id_space == FOREIGN_IDS, is_passed_on = True
    cdef bint is_rejection = report.exec_type == c'8' or (
        report.status == c'8' and not effects & (FILLS | AMENDS)
    )
    # The OrderID on a rejection is the order's only if the order lives, and had none.
    cdef bint names_order = not is_rejection or (
        report.status not in (0, c'8') and report.history.order_id == NULL
    )
    if not is_foreign and names_order:
        learn_names(book, report)
        if report.has_new_order_id and book.has_foreign_orders:
            adopt_foreign_fills(book, report)
            told_as = how_told(book, report.history, exec_id)  # it may be among them
    cdef bint is_counted_already = told_as & bit_of(c'F') != 0
    if effects & RELEASES and not is_counted_already:
        is_counted_already = release_trade(book, report)
        report.is_first_word = not is_counted_already
    if effects & FILLS and report.last_qty == NO_QUANTITY and not is_counted_already:
        report.last_qty = report.cum_qty - progress.cum_qty
        if report.last_qty <= 0 or is_foreign:
            report.last_qty, is_counted_already = 0, True
            if report.cum_qty == NO_QUANTITY or is_foreign:
                flag(book, report, "unreadable", "the fill's quantity cannot be read")
    if effects & FILLS and not is_counted_already:
        told_as |= bit_of(c'F')

    if is_rejection:
        is_passed_on = take_rejection(core, report)
        if not is_foreign:
            count_trades_of_rejection(book, report)
    elif report.first.image.order_kind == REPORTED_SIDE:
        take_reported_execution(book, report)
    elif not is_foreign:
        take_report(core, report, is_counted_already)
    elif effects & AMENDS:
        book_amendment(book, report)
    elif effects & FILLS and not is_counted_already:
        book_told_fill(book, report, False)
        progress.cum_qty = max(progress.cum_qty, report.cum_qty)
    mark_told(book, report, exec_id, told_as | bit)
    if report.is_first_word:
        forestall_hold(book, report)
    return is_passed_on
