# What an ExecutionReport does to an order. The rules:
#
# - Every report that is not stale brings the order to the state that it shows, whatever its
#   ExecType, asked for or not. That may end the order, or bring it back.
# - A report is stale if its ExecID and ExecType were seen before, or if its CumQty is behind the
#   last one's. Only a replace, a trade cancel or a correction may lower CumQty.
# - The position is the fills seen, or CumQty if that is more. A stale report's fill counts too.
# - A fill without CumQty is new, unless its LeavesQty shows that it was inferred already.
# - A report on a version that a replace has superseded leaves the replacement as it is.
# - Where two readings remain, the larger risk is held and the venue is asked.

cdef enum:
    FILLS = 1  # it tells of a fill
    AMENDS = 2  # it cancels or corrects one
    RELEASES = 4  # it confirms a fill that was told of before, if it was
    REPLACES = 8
    RESTATES = 16  # it shows the order as it now is, under whichever of its ids
    ANSWERS = 32  # it settles any doubt
    PENDS = 64  # it shows terms that the venue has not taken yet
    ENDS = 128  # unless OrdStatus and LeavesQty both say that the order works on

cdef uint8_t[256] EFFECTS
for exec_types, effect in {
    b"F": FILLS,
    b"J": FILLS,  # in a clearing hold
    b"K": FILLS | RELEASES,  # to clearing
    b"GH": AMENDS | RESTATES,  # Trade Correct, Trade Cancel
    b"5": REPLACES,
    b"DL": RESTATES,  # Restated, Triggered
    b"I": RESTATES | ANSWERS,  # Order Status
    b"AE": PENDS,  # Pending New, Pending Replace
    b"4C": ENDS,  # Canceled, Expired
    b"03679B": 0,  # New, Done for Day, Pending Cancel, Stopped, Suspended, Calculated
}.items():
    for exec_type in exec_types:
        EFFECTS[exec_type] = effect


cdef enum Showing:
    WORKING
    ENDED
    RESTING_OVERNIGHT
    UNCLEAR  # its fields disagree


cdef inline uint8_t effects_of(const Report* report) noexcept nogil:
    return EFFECTS[<uint8_t>report.exec_type]


cdef inline Showing state_shown(const Report* report, char time_in_force) noexcept nogil:
    status, leaves = report.status, report.leaves
    if status in b"3B" or report.exec_type == c'3' and not has_ended(status):
        if time_in_force in (GOOD_TILL_CANCEL, GOOD_TILL_DATE):
            return RESTING_OVERNIGHT
        if not status or has_ended(status):
            return ENDED
    if status in b"4C" or effects_of(report) & ENDS and (leaves <= 0 or not status):
        return ENDED
    if status == c'2':
        return UNCLEAR if leaves > 0 or max(leaves, report.cum_qty) == NO_QUANTITY else ENDED
    if leaves == 0:
        return ENDED if report.history.progress.booked > 0 else UNCLEAR
    return WORKING


cdef inline bint may_end_any_version(const Report* report) noexcept nogil:
    """With no OrderID nor a present id of ours, only a new CumQty tells it from an old one."""
    ticket = &report.ticket.image
    if not effects_of(report) & ENDS or ticket.kind not in (FOR_ORDER, FOR_REPLACE):
        return False
    cdef bint may_be_old = (
        ticket.id < current_version_id(report.first) if report.has_our_id
        else ticket.kind == FOR_REPLACE
    )
    return (
        may_be_old and is_placeholder(get(report.message, OrderID))
        and report.cum_qty <= report.history.progress.booked
    )


cdef inline bint is_superseded(const Report* report) noexcept nogil:
    order, ticket = report.order, report.ticket
    if report.has_old_order_id:
        return True
    if ticket.image.kind not in (FOR_ORDER, FOR_REPLACE):
        return False
    if may_end_any_version(report):
        return True
    if ticket.image.id >= current_version_id(report.first):
        return False
    if effects_of(report) & RESTATES:
        return False
    # Some venues go on using an order's first ClOrdID. Its OrderID and its terms show that.
    return (
        order == NULL or not order.versions.flags & CONFIRMED or report.exec_type == c'0'
        or is_placeholder(get(report.message, OrderID)) or contradicts(report, order.versions)
    )


cdef inline bint may_start_afresh(const Report* report, const Terms* taken) noexcept nogil:
    """A Replaced report that comes after the replacement's own fills is only late."""
    if taken != NULL or not effects_of(report) & REPLACES:
        return taken != NULL
    if report.order == NULL:  # it is news if that replace was never seen to be taken
        ticket = &report.ticket.image
        return ticket.kind == FOR_REPLACE and ticket.id > current_version_id(report.first)
    return not report.order.versions.flags & REPLACE_UNTOLD


cdef bint takes_from_leaves(const Report* report) noexcept nogil:
    """Whether a fill without CumQty is new, and not the late report of an inferred one."""
    order = report.order
    if order == NULL:
        return False
    terms = find_version(order, report.first.image.id) if order.image.kind == QUOTE_SIDE else (
        order.versions
    )
    return terms != NULL and report.leaves // ONE < terms.lots - order.image.filled


cdef inline bint count_trades(
    Book* book, Report* report, bint starts_afresh, bint is_old, bint is_counted_already
) noexcept nogil:
    """Brings the position in line with the report. Returns whether its CumQty is stale."""
    progress, effects, cum_qty = &report.history.progress, effects_of(report), report.cum_qty
    traded = report.last_qty if effects & FILLS and not effects & RELEASES else 0
    if starts_afresh and cum_qty != NO_QUANTITY and 0 <= cum_qty - traded < progress.cum_qty:
        progress.base = min(progress.base + progress.cum_qty - (cum_qty - traded), MAX_QUANTITY)
        progress.cum_qty = cum_qty - traded
    # A fill that CumQty has already given away was made before the report that did so.
    cdef bint is_stale = (
        not effects & AMENDS and NO_QUANTITY < cum_qty < progress.cum_qty + (traded > 0)
    )
    if effects & AMENDS:
        book_amendment(book, report)
    elif effects & FILLS and not is_counted_already:
        book_told_fill(book, report, not is_stale)
        if cum_qty == NO_QUANTITY and takes_from_leaves(report):
            progress.cum_qty += report.last_qty
    if is_old and not effects & AMENDS:  # what the replacement's CumQty lacks came before it
        seen = seen_quantity(book, report.history)
        progress.base = max(progress.base, max(seen, cum_qty) - progress.cum_qty)
    elif cum_qty != NO_QUANTITY and not is_stale:
        progress.cum_qty = cum_qty
    infer_fills(book, report)
    if cum_qty == NO_QUANTITY:
        progress.cum_qty = progress.booked - progress.base
    return is_stale


cdef inline bint shows_pending_terms(const Report* report) noexcept nogil:
    order = report.order
    return report.status == c'E' and order.version_count > 1 and contradicts(report, order.versions)


cdef void doubt_again(Book* book, Order* order, const Report* report) noexcept nogil:
    """Asking again would only get the same answer, so a person is told instead."""
    if not effects_of(report) & ANSWERS:
        doubt(book, order)
        return
    flag(book, report, "mismatch", "the order's status does not add up with its reports")
    order.image.is_in_doubt = False
    settle(book, order)


cdef inline void take_order_state(CoreState* core, Report* report, int64_t traded) noexcept nogil:
    book, order, effects = &core.book, report.order, effects_of(report)
    last_terms, cum_qty = &report.history.last_terms, report.history.progress.cum_qty
    shown = state_shown(report, order.versions.time_in_force if order else last_terms.time_in_force)
    cdef bint is_in_doubt = shown == UNCLEAR
    cdef bint is_live = shown == WORKING or shown == RESTING_OVERNIGHT and report.leaves > 0
    ordered = max(last_terms.lots * ONE, quantity_in(report.message, OrderQty))
    cdef bint is_reopened = (
        (order == NULL or not has_current_version(order)) and is_live
        and (report.status or effects & RESTATES and report.leaves > 0)
        and report.first.image.order_kind == BOOK_ORDER
        and (report.leaves != NO_QUANTITY or cum_qty < ordered)
    )
    if order == NULL and not is_reopened:
        return
    if is_reopened:
        order = reopen(book, report)
        order.image.filled, traded = max(cum_qty, 0) // ONE, 0
        is_in_doubt = not effects & RESTATES  # it may only be late
    if report.status != c'A' and report.exec_type != c'A':
        confirm(book, order, order.image.id)
    terms = order.versions
    order.image.filled = max(0, order.image.filled + traded)
    if terms.flags & CONFIRMED and not effects & PENDS and not shows_pending_terms(report):
        take_terms(order, terms, report)
        take_quantity(order, report, report.leaves if report.leaves > 0 else NO_QUANTITY)
    if order.image.filled >= terms.lots and report.leaves <= 0 and terms.flags & CONFIRMED:
        shown, is_in_doubt = ENDED, False
    if effects & ANSWERS or effects & FILLS and report.leaves >= 0:
        order.image.is_in_doubt = False
    if effects & ANSWERS and report.status != c'6':
        order.image.cancel_id = 0
    # The records of an order that was never replaced, and ends in a fill, already give its terms.
    cdef bint keeps_terms = shown == ENDED and terms.flags & CONFIRMED and (
        latest_terms(order).id != order.image.id or not effects & FILLS
    )
    if keeps_terms:
        note_end(report.history, terms)
    if shown == ENDED:  # a replace that is still unanswered may yet bring it back
        through = terms.id if terms.flags & CONFIRMED else 0
        if effects & ANSWERS or report.ticket.image.kind in (FOR_CANCEL, FOR_OWN_CANCEL):
            through = max(through, report.ticket.image.id)
        drop_versions_before(order, through + 1)
    settle(book, order)
    if keeps_terms:
        record_last_terms(book.journal, report.first, report.history, report.side)
    if order.version_count and is_reopened:
        cancel_if_unwanted(core, order)
    if order.version_count and is_in_doubt:
        doubt_again(book, order, report)


cdef void take_quote_state(CoreState* core, Report* report, int64_t traded) noexcept nogil:
    """A quote's lots are what is left of it, and it cannot be asked about."""
    book, order, id = &core.book, report.order, report.first.image.id
    shown = state_shown(report, DAY)
    if order != NULL and report.exec_type != c'A':
        confirm(book, order, version_id(report.ticket) if shown == ENDED else id)
    terms = find_version(order, id) if order != NULL else NULL
    cdef bint is_reopened = (
        terms == NULL and shown == WORKING and report.leaves > 0 and effects_of(report) & RESTATES
        and not (order != NULL and order.version_count and order.versions.flags & CONFIRMED)
    )
    if is_reopened:
        order = reopen(book, report)
        terms = order.versions
    if terms != NULL:
        take_terms(order, terms, report)
        left = lots_above(report.leaves) if report.leaves > 0 else terms.lots - traded
        terms.lots = max(left, 0)
        if left <= 0 or shown == ENDED:
            drop_versions(order, terms, 1)
    if order != NULL:
        settle(book, order)
    if is_reopened:
        cancel_if_unwanted(core, order)


cdef inline bint is_overfilled(const Report* report, int64_t traded) noexcept nogil:
    order, progress = report.order, &report.history.progress
    if report.first.image.order_kind == QUOTE_SIDE:
        terms = find_version(order, report.first.image.id) if order != NULL else NULL
        return terms != NULL and traded > terms.lots and not terms.flags & MERGED
    if NO_QUANTITY < quantity_in(report.message, OrderQty) < report.cum_qty:
        return True
    cdef int64_t lots = report.history.last_terms.lots
    for index in range(order.version_count if order != NULL else 0):
        lots = max(lots, <int64_t>order.versions[index].lots)
    return progress.booked - progress.base > max(lots * ONE, quantity_in(report.message, OrderQty))


cdef inline void take_report(
    CoreState* core, Report* report, bint is_counted_already
) noexcept nogil:
    """One that was not seen before, and is no rejection."""
    book, order, progress = &core.book, report.order, &report.history.progress
    cdef bint is_quote = report.first.image.order_kind == QUOTE_SIDE
    cdef Terms* taken = NULL
    if order != NULL and not is_quote and not report.has_old_order_id:
        if order.version_count > 1 or not has_current_version(order):
            # An earlier version may have had the very terms that are now asked for.
            taken = NULL if may_end_any_version(report) else pending_version_shown(report)
    cdef bint starts_afresh = not is_quote and may_start_afresh(report, taken)
    if taken != NULL:
        taken.flags |= REPLACE_UNTOLD
        confirm(book, order, taken.id)
    cdef bint is_old = not is_quote and taken == NULL and is_superseded(report)
    if order != NULL and effects_of(report) & REPLACES and not is_old:
        order.versions.flags &= ~REPLACE_UNTOLD

    before, base = progress.booked, progress.base
    is_stale = count_trades(book, report, starts_afresh and not is_old, is_old, is_counted_already)
    traded = progress.booked // ONE - before // ONE - (progress.base - base) // ONE
    if progress.booked > before and not is_old and is_overfilled(report, traded):
        flag(book, report, "overfill", "more has traded than was ordered")
    # The answer to a cancel that is still awaited cannot be an old one.
    cdef bint answers_cancel = order != NULL and order.image.cancel_id == report.ticket.image.id
    if is_stale and answers_cancel and effects_of(report) & ENDS:
        is_stale = False

    if not (is_stale or is_old):
        if report.order != NULL or has_ended(report.status):
            progress.status = report.status
        if is_quote:
            take_quote_state(core, report, traded)
        else:
            take_order_state(core, report, traded)
    elif order != NULL and not is_quote:
        if answers_cancel and effects_of(report) & ENDS:
            order.image.cancel_id = 0
        settle(book, order)
    elif order != NULL and effects_of(report) & ENDS and find_version(order, report.first.image.id):
        doubt(book, order)
    order = report.first.order
    if order == NULL or report.has_old_order_id:
        return
    if (is_stale or is_old) and (has_ended(report.status) or effects_of(report) & RESTATES):
        doubt_again(book, order, report)
    elif progress.booked > progress.base + progress.cum_qty:
        doubt_again(book, order, report)
    elif traded > 0 and max(report.cum_qty, report.leaves) == NO_QUANTITY:
        if inferred_quantity(book, report.history):  # it may have been among them
            doubt_again(book, order, report)
