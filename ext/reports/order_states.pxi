# What a report that is not late does to what is working of an order.

cdef inline bint is_taken_as_said(const Report* report) noexcept nogil:
    """Whether LeavesQty may be below OrderQty less CumQty: the venue itself has taken lots away."""
    if report.effects & (RESTATES | ENDS) or report.exec_type == c'3' or report.status in b"34BC":
        return True
    if report.order_qty == NO_QUANTITY and report.cum_qty != NO_QUANTITY:
        return True
    # Or it did so before, and the order is held by its LeavesQty since.
    order = report.order
    return report.ledger.flags & WAS_AMENDED or not report.begins_version and (
        order.image.filled > cum_qty_in(report.ledger) // ONE
    )


cdef inline Showing take_quantity(Book* book, Report* report, Showing shown) noexcept nogil:
    """Compares the fills, CumQty, LeavesQty and OrderQty. If they disagree, the larger is held."""
    order, ledger, leaves = report.order, report.ledger, report.leaves
    version, cum_qty, lots_before = order.versions, cum_qty_in(ledger), order.versions.lots
    if report.order_qty > 0:
        version.lots = lots_above(report.order_qty)
    elif leaves > 0 and report.cum_qty != NO_QUANTITY:
        version.lots = lots_above(report.cum_qty + leaves)
    left = max(version.lots * ONE - cum_qty, 0)
    if version.lots != lots_before or report.begins_version:
        ledger.flags |= IS_IRREGULAR if version.lots != lots_before else 0
        order.image.filled = cum_qty // ONE
    if shown == RESTING_OVERNIGHT and leaves <= 0:
        return shown
    if shown == ENDED and leaves == NO_QUANTITY:
        leaves = 0
    if leaves != NO_QUANTITY and leaves != left:
        if report.effects & ANSWERS and report.status == c'2' and not ledger.flags & WAS_AMENDED:
            flag(book, report, "mismatch", "it is filled, with a CumQty below its OrderQty")
        elif leaves > left or not is_taken_as_said(report):
            if not report.effects & ANSWERS and not (leaves > left and ledger.run.is_guess):
                guess(report)
            shown = WORKING if shown == ENDED and leaves < left else shown
            leaves = max(leaves, left)
        elif shown != ENDED or not report.effects & ENDS:
            ledger.flags |= 0 if shown == ENDED and report.status != c'1' else IS_IRREGULAR
    if leaves > 0:
        version.lots = max(<int64_t>version.lots, lots_above(leaves))
        order.image.filled = version.lots - lots_above(leaves)
    return shown


cdef inline bint brings_back(const Report* report, Showing shown) noexcept nogil:
    order, last_version = report.order, &report.ledger.last_version
    if order != NULL and has_current_version(order) or kind_of(report) == REPORTED_SIDE:
        return False
    if report.effects & PENDS or not (report.status or report.effects & RESTATES):
        return False
    if shown == RESTING_OVERNIGHT or report.leaves != NO_QUANTITY:
        return report.leaves > 0 and shown != ENDED
    ordered = max(last_version.lots * ONE, report.order_qty)
    return shown == WORKING and report.status and (
        cum_qty_in(report.ledger) < ordered or report.begins_version or report.status == c'0'
    )


cdef inline void end_versions(const Report* report, uint64_t through) noexcept nogil:
    if report.order.versions.flags & CONFIRMED:
        note_end(report.ledger, report.order.versions)
    drop_versions_before(report.order, through + 1)


cdef inline void take_order_state(Book* book, Report* report) noexcept nogil:
    order, ledger, effects = report.order, report.ledger, report.effects
    shown = state_shown(
        report, order.versions.time_in_force if order else ledger.last_version.time_in_force
    )
    if shown == UNCLEAR:
        guess(report)
    if brings_back(report, shown):
        order = reopen(book, report)
        order.image.filled = cum_qty_in(ledger) // ONE
        ledger.flags |= IS_IRREGULAR
        if not effects & RESTATES:  # it may only be late
            ledger.flags |= MAY_HAVE_ENDED
    if order == NULL:
        return
    if report.status != c'A' and report.exec_type != c'A':
        confirm(book, order, order.image.id)
    version = order.versions
    cdef bint shows_pending_terms = effects & PENDS or (
        report.status == c'E' and order.version_count > 1 and contradicts_current(report)
    )
    if version.flags & CONFIRMED and not shows_pending_terms:
        take_terms(order, version, report)
        shown = take_quantity(book, report, shown)
    if effects & ANSWERS:
        order.image.awaits_status = False
        if report.status != c'6':
            order.image.cancel_id = 0
    if shown == ENDED:  # a replace that is still unanswered may yet bring it back
        through = version.id if version.flags & CONFIRMED else 0
        if effects & ANSWERS or report.id_entry.image.kind in (FOR_CANCEL, FOR_OWN_CANCEL):
            through = max(through, report.id_entry.image.id)
        if effects & ANSWERS and order.image.times_asked:
            through = latest_version(order).id
        end_versions(report, through)
