# Trade cancels and corrections. The fill is found by ExecRefID (19), else by the report's own
# ExecID, else by CumQty. What the report omits stays as it was.

cdef enum:
    # Among Execution.told_as, in the bits of ExecTypes 1 and 2, which are read as F.
    AMENDED_AHEAD = 1 << 1  # of its own report, so it is known by CumQty alone
    OF_A_LEG = 1 << 2


cdef inline bint is_counted(const Execution* execution) noexcept nogil:
    if execution == NULL or execution.told_as & AMENDED_AHEAD:
        return False
    return execution.told_as & bit_of(c'F')


cdef inline bint is_led_by_cum_qty(const Report* report) noexcept nogil:
    """A foreign order's may count fills that never came, or be that of another order."""
    return report.cum_qty != NO_QUANTITY and report.first.image.id_space != FOREIGN_IDS


cdef Execution* fill_referred_to(Book* book, const Report* report) noexcept nogil:
    fill = find_fill(book, report.history, get(report.message, ExecRefID))
    if not is_counted(fill):
        fill = find_fill(book, report.history, report.exec_id)
    return fill if is_counted(fill) else NULL


cdef Execution* fill_of_size(const History* history, int64_t quantity) noexcept nogil:
    """Or else the largest."""
    cdef Execution* found = NULL
    execution = history.executions
    while execution != NULL:
        if execution.quantity > 0 and not same(exec_id_of(execution), literal(INFERRED)):
            if execution.quantity == quantity:
                return execution
            if found == NULL or execution.quantity > found.quantity:
                found = execution
        execution = execution.next
    return found


cdef void amend_fill(
    Book* book, const Report* report, Execution* fill, int64_t quantity
) noexcept nogil:
    price = parse_rounded(get(report.message, LastPx)) if quantity else NO_PRICE
    resize_fill(book, report, fill, quantity, price, report.exec_id)
    if price != NO_PRICE or not quantity:
        key = trade_key(report.first.image.id, exec_id_of(fill))
        amend_trade(book, report.instrument, key, price)


cdef void take_from_fills(Book* book, const Report* report, int64_t excess) noexcept nogil:
    while excess > 0 and (fill := fill_of_size(report.history, excess)) != NULL:
        taken = min(excess, fill.quantity)
        amend_fill(book, report, fill, fill.quantity - taken)
        excess -= taken
        report.history.progress.flags |= WAS_GUESSED


cdef void guess_again(Book* book, const Report* report, int64_t quantity) noexcept nogil:
    """The fill named was taken for cancelled. If it stood, another went in its place."""
    progress = &report.history.progress
    seen = seen_quantity(book, report.history)
    if report.cum_qty != NO_QUANTITY:
        take_from_fills(book, report, seen + quantity - progress.base - report.cum_qty)
    if report.cum_qty == NO_QUANTITY or progress.base > 0:
        flag(book, report, "mismatch", "it amends a fill that was taken for cancelled")


cdef bint amend_by_cum_qty(Book* book, const Report* report) noexcept nogil:
    """Returns whether CumQty says what has changed."""
    history, progress = report.history, &report.history.progress
    if not is_led_by_cum_qty(report):
        return False
    seen = seen_quantity(book, history)
    excess = seen - progress.base - report.cum_qty
    if report.exec_type == c'G' and not has(report.message, ExecRefID):
        # The fill that is corrected to LastQty had that much, and the excess.
        had = report.last_qty + excess if report.last_qty != NO_QUANTITY else seen
        if (fill := fill_of_size(history, had)) != NULL and fill.quantity == had:
            amend_fill(book, report, fill, max(0, had - excess))
            return True
    elif excess > 0 and (fill := fill_of_size(history, progress.cum_qty - report.cum_qty)) != NULL:
        if fill.quantity == progress.cum_qty - report.cum_qty:  # inferred lots may hide part of it
            excess = fill.quantity
    take_from_fills(book, report, excess)
    return report.cum_qty != progress.cum_qty or not has(report.message, ExecRefID)


cdef void book_amendment(Book* book, const Report* report) noexcept nogil:
    progress, refers_to = &report.history.progress, get(report.message, ExecRefID)
    before = progress.booked
    progress.flags |= WAS_AMENDED
    if (fill := fill_referred_to(book, report)) != NULL:
        quantity = 0 if report.exec_type == c'H' else report.last_qty
        if quantity == NO_QUANTITY:
            change = report.cum_qty - progress.cum_qty if is_led_by_cum_qty(report) else 0
            quantity = max(0, fill.quantity + change)
        if not fill.quantity and progress.flags & WAS_GUESSED:
            guess_again(book, report, quantity)
        amend_fill(book, report, fill, quantity)
        if report.cum_qty == NO_QUANTITY:
            progress.cum_qty += progress.booked - before
        elif progress.base > 0:  # the fill may be from before CumQty started afresh
            progress.base = max(0, progress.booked - report.cum_qty)
        elif progress.booked < before and report.cum_qty == progress.cum_qty:
            flag(book, report, "mismatch", "a fill was amended, but CumQty stays as it was")
        return
    if not amend_by_cum_qty(book, report):
        flag(book, report, "unknown_amendment", "it amends no fill that is known")
    if report.cum_qty != NO_QUANTITY and not is_placeholder(refers_to):
        mark_told(book, report, refers_to, AMENDED_AHEAD)  # CumQty has counted what is left of it
