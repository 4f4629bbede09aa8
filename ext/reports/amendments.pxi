# Trade cancels and corrections. The fill is found by ExecRefID (19), else by the report's own
# ExecID, else a leg's by its trade, else by its size, which is a guess. What the report omits stays
# as it was.

cdef Fill* fill_of_size(
    const Ledger* ledger, int leg, const Run* run, int64_t quantity, uint8_t marks
) noexcept nogil:
    """Or else the largest, of those that have the marks. `run` may be NULL, for any."""
    cdef Fill* found = NULL
    cdef Fill* fill = NULL
    while (fill := next_trade(ledger, leg, fill)) != NULL:
        if fill.quantity and fill.facts.marks & marks == marks:
            if run in (NULL, run_numbered(ledger, fill.facts.run)):
                if fill.quantity == quantity:
                    return fill
                found = fill if found == NULL or fill.quantity > found.quantity else found
    return found


cdef void change_fill(
    Book* book, const Report* report, Fill* fill, int64_t quantity, int64_t price
) noexcept nogil:
    # Two corrections may have changed places.
    cdef bint is_second = fill.facts.marks & AMENDED and quantity != fill.quantity
    fill.facts.marks |= AMENDED | (UNSURE if is_second else 0)
    resize_fill(book, report, fill, quantity, price if quantity else NO_PRICE)
    if not fill.facts.leg and (price != NO_PRICE or not quantity):
        key = trade_key(report.first.image.id, name_of(fill))
        amend_trade(book, report.instrument, key, price if quantity else NO_PRICE)


cdef int64_t linked_quantity(const Ledger* ledger, int leg, uint64_t link) noexcept nogil:
    cdef int64_t total = 0
    cdef Fill* fill = NULL
    while (fill := next_trade(ledger, leg, fill)) != NULL:
        total += fill.quantity if fill.facts.link == link else 0
    return total


cdef bint amend_linked(
    Book* book, const Report* report, int leg, uint64_t link, int64_t quantity, int64_t price
) noexcept nogil:
    """The same trade, as another leg or the order itself told it. Returns whether it had."""
    cdef Fill* fill = NULL
    cdef bint is_found = False
    while (fill := next_trade(report.ledger, leg, fill)) != NULL:
        if fill.facts.link == link:
            if fill.quantity != quantity or price != NO_PRICE:
                if not leg:
                    run_numbered(report.ledger, fill.facts.run).shown += quantity - fill.quantity
                change_fill(book, report, fill, quantity, price)
            is_found, quantity = True, 0
    return is_found


cdef void amend_with_legs(
    Book* book, const Report* report, Fill* fill, int64_t quantity, int64_t price
) noexcept nogil:
    """Amending a strategy's fill amends its legs, and amending all of its legs amends it."""
    ledger, link, before = report.ledger, fill.facts.link, traded_by_legs(report.ledger)
    leg_count = outright_count(report.instrument) if link and is_counted(fill) else 0
    cdef bint is_changed = quantity != fill.quantity
    change_fill(book, report, fill, quantity, price)
    price = NO_PRICE if report.instrument.leg_count else price
    if not fill.facts.leg:
        for leg in range(1, leg_count + 1 if is_changed else 0):
            amend_linked(book, report, leg, link, quantity, price)
        return
    for leg in range(1, leg_count + 1):
        quantity = max(linked_quantity(ledger, leg, link), quantity if leg > 1 else 0)
    if leg_count and not amend_linked(book, report, 0, link, quantity, price):
        run = &ledger.run
        run.shown -= max(min(before - traded_by_legs(ledger), unreported_in(run)), 0)


cdef void lower_fills(Book* book, const Report* report) noexcept nogil:
    """To the run's CumQty, as far as they are unsure."""
    ledger, run = report.ledger, report.run
    marks = 0 if ledger.flags & FILLS_UNSURE else UNSURE
    while (
        (excess := -unreported_in(run)) > 0
        and (fill := fill_of_size(ledger, 0, run, excess, marks))
    ):
        before = fill.quantity
        amend_with_legs(book, report, fill, max(before - excess, 0), NO_PRICE)
        if fill.quantity == before:
            break


cdef Fill* leg_of_same_trade(Book* book, const Report* report) noexcept nogil:
    """It may be cancelled already, with its strategy's fill, and its size would mean another."""
    cdef Fill* fill = NULL
    if not (report.leg and id_in(report.message, SecondaryExecID).size):
        return NULL
    link = link_for(book, report)
    while (fill := next_trade(report.ledger, report.leg, fill)) != NULL:
        if fill.facts.link == link:
            return fill
    return NULL


cdef Fill* fill_meant(Report* report, const Fill* named) noexcept nogil:
    """Where no id says which: the one that LastQty and the fall in CumQty point to."""
    ledger, last_qty = report.ledger, report.last_qty
    cdef bint has_cum_qty = report.cum_qty != NO_QUANTITY and not report.leg
    cdef int64_t fall = max(report.leaves - working_in(report), 0)
    if has_cum_qty:
        fall = cum_qty_of(report.run) - report.cum_qty
    cdef int64_t size = fall if last_qty == NO_QUANTITY else last_qty
    if report.exec_type == c'G' and last_qty != NO_QUANTITY:
        size += fall
    fill = fill_of_size(ledger, report.leg, NULL, size, 0)
    if fill == NULL:
        return <Fill*>named
    if fill.quantity == (ledger.legs.reported[report.leg - 1] if report.leg else traded_of(ledger)):
        ledger.flags |= WAS_GUESSED  # there is no other, unless one is yet to come
        return fill
    guess_at_fill(report)
    ledger.flags |= FILLS_UNSURE
    return fill if fill.quantity == size else <Fill*>named


cdef void await_fill(Book* book, Report* report, Slice name) noexcept nogil:
    """The amendment is kept under the name of a fill that may yet come."""
    quantity = 0 if report.exec_type == c'H' else report.last_qty
    if not name.size:
        add_other_name(book, report, NULL, longer_name(book, report, report.digest))
        return
    image = image_of_fill(report, max(quantity, 0), report.last_px)
    image.facts, image.flags = facts_of(book, report), IS_NO_TRADE
    image.facts.marks = OVERTAKEN | (KEEPS_QUANTITY if quantity == NO_QUANTITY else 0)
    image.facts.digest = image.facts.link = 0
    fill = store_fill(book, report, &image, name, Slice(NULL, 0))
    add_other_name(book, report, fill, name_for(book, report))


cdef void amend_unknown_fill(Book* book, Report* report) noexcept nogil:
    ledger, run, refers_to = report.ledger, report.run, id_in(report.message, ExecRefID)
    cdef bint has_cum_qty = report.cum_qty != NO_QUANTITY and not report.leg
    cdef bint is_explained = has_cum_qty and not ledger.earlier_count and (
        report.cum_qty != cum_qty_of(run) or report.exec_type == c'G' and unreported_in(run) > 0
    )
    await_fill(book, report, refers_to if refers_to.size else report.exec_id)
    if not refers_to.size:
        guess_at_fill(report)
    if not is_explained:
        ledger.flags |= AWAITS_FILL
        flag_for_now(book, report, "unknown_amendment", "it amends no fill that is known")
    if has_cum_qty:
        run.shown = report.cum_qty
        if unreported_in(run) < 0:
            guess_at_fill(report)
            ledger.flags |= FILLS_UNSURE
            lower_fills(book, report)


cdef void take_amendment(Book* book, Report* report) noexcept nogil:
    ledger, refers_to, cum_qty = report.ledger, id_in(report.message, ExecRefID), report.cum_qty
    ledger.flags |= WAS_AMENDED | IS_IRREGULAR
    fill = fill_named(book, report, refers_to) or fill_named(book, report, report.exec_id)
    if fill == NULL and not refers_to.size or fill != NULL and ledger.flags & REUSES_EXEC_IDS:
        fill = leg_of_same_trade(book, report) or fill_meant(report, fill)
        if ledger.earlier_count and ledger.flags & FILLS_UNSURE:  # a status tells of one run
            flag(book, report, "mismatch", "it is not clear which fill it amends")
    if fill == NULL:
        amend_unknown_fill(book, report)
        return
    run, shown_before = run_numbered(ledger, fill.facts.run), cum_qty_of(report.run)
    quantity, before = 0 if report.exec_type == c'H' else report.last_qty, fill.quantity
    cdef bint is_in_run = run == report.run and not report.leg and cum_qty != NO_QUANTITY
    if quantity == NO_QUANTITY:
        quantity = before
        if is_in_run and is_counted(fill) and cum_qty < shown_before and (
            report.last_px in (NO_PRICE, fill.price)
        ):
            quantity = max(before + cum_qty - shown_before, 0)
            fill.facts.marks |= UNSURE
            guess_at_fill(report)
    else:
        fill.facts.marks &= ~KEEPS_QUANTITY
    amend_with_legs(book, report, fill, quantity, report.last_px)
    if fill_named(book, report, report.exec_id) not in (NULL, fill):
        ledger.flags |= REUSES_EXEC_IDS
    add_other_name(book, report, fill, name_for(book, report))
    if report.leg:
        return
    if run.start < 0 and is_counted(fill) and quantity != before:
        # Versions 1 to 3 kept the earlier runs' fills in this one, below a CumQty of 0.
        if not is_in_run:
            flag(book, report, "mismatch", "a fill may have been of an earlier run")
        elif cum_qty == shown_before and before <= -run.start:
            run.start -= fill.quantity - before
            return
    if is_counted(fill):
        run.shown = max(run.shown + fill.quantity - before, run.start + run.reported)
    if is_in_run and (ledger.flags & FILLS_UNSURE or not is_counted(fill)):
        run.shown = cum_qty
        lower_fills(book, report)
    if is_in_run and is_counted(fill) and quantity < before and cum_qty == shown_before:
        ledger.flags |= KEPT_CUM_QTY
        flag_for_now(book, report, "mismatch", "a fill was amended, but CumQty stays as it was")
    if is_in_run and cum_qty != cum_qty_of(run):
        if not refers_to.size or ledger.flags & REUSES_EXEC_IDS:  # it may have meant another
            guess_at_fill(report)
    report.is_late |= NO_QUANTITY < cum_qty < report.run.shown
