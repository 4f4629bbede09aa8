# What an execution report does to what is working of a quote's side.

cdef void begin_replenished_run(Book* book, const Report* report) noexcept nogil:
    report.ledger.flags &= ~LACKS_LAST_FILL
    begin_run(book, report, 0, True, True)


cdef void place_after_replenishment(Book* book, Report* report) noexcept nogil:
    """A fill that it overtook goes on from the old CumQty, and does not fit the new size."""
    known, working, last_qty = cum_qty_of(report.run), working_in(report), report.last_qty
    if report.effects & FILLS and last_qty > 0 and report.cum_qty - last_qty == known and (
        report.leaves != NO_QUANTITY and report.id_entry == report.first
        and (magnitude(working - last_qty - report.leaves) >= ONE if working else known > 0)
    ):
        report.is_before_replenishment = True
    else:
        begin_replenished_run(book, report)
        guess(report)


cdef void take_quote_state(Book* book, Report* report, int64_t traded) noexcept nogil:
    """A quote's lots are what is left of it."""
    order, id, shown = report.order, version_id(report.id_entry), state_shown(report, DAY)
    if order != NULL and report.exec_type != c'A':
        confirm(book, order, id)
    terms = find_version(order, id) if order != NULL else NULL
    cdef bint is_superseded = order != NULL and order.version_count and (
        order.versions.flags & CONFIRMED
    )
    if terms == NULL and not is_superseded and not report.is_late and shown == WORKING:
        if report.leaves > 0 and report.exec_type == c'D':
            order = reopen(book, report)
            terms = order.versions
    if terms == NULL:
        return
    if traded > terms.lots and not terms.flags & MERGED:
        # Under one OrderID, the rest of it may be an earlier quote's.
        if report.leaves == NO_QUANTITY or report.last_qty > terms.lots * ONE:
            flag(book, report, "overfill", "more has traded than was quoted")
    left = terms.lots - max(traded, 0)
    if not report.is_late:
        take_terms(order, terms, report)
        if report.effects & FILLS and NO_QUANTITY < report.leaves <= (left - 1) * ONE:
            guess(report)  # a fill is missing
        left = 0 if shown == ENDED else lots_above(report.leaves) if report.leaves > 0 else left
    if left > 0:
        terms.lots = left
    elif not terms.flags & UNWANTED or not order.image.wants_cancel or report.effects & ENDS:
        drop_versions(order, terms, 1)
    if report.is_late and report.effects & ENDS and left > 0:
        await_status(book, order)
