# A ledger's runs: when CumQty starts again, and which run a report is of.

cdef uint16_t* current_flags(const Report* report) noexcept nogil:
    if report.order != NULL and has_current_version(report.order):
        return &report.order.versions.flags
    return &report.ledger.last_version.flags


cdef void insert_run(Book* book, Ledger* ledger, size_t index, Run run) noexcept nogil:
    """Among the earlier ones."""
    if ledger.earlier == NULL:
        ledger.earlier = <Run*>allocate(&book.ledgers, EARLIER_RUNS * sizeof(Run))
    runs = ledger.earlier
    memmove(runs + index + 1, runs + index, (ledger.earlier_count - index) * sizeof(Run))
    runs[index] = run
    ledger.earlier_count += 1


cdef void join_runs(Ledger* ledger, size_t index) noexcept nogil:
    """That one only went on from the one before."""
    earlier, run = run_at(ledger, index - 1), run_at(ledger, index)
    run[0] = Run(
        earlier.reported + run.reported, max(earlier.shown, run.shown), earlier.start,
        earlier.since, run.number, earlier.is_guess, earlier.was_announced,
    )
    ledger.earlier_count -= 1
    memmove(earlier, earlier + 1, (ledger.earlier_count - (index - 1)) * sizeof(Run))


cdef void fold_oldest_runs(Ledger* ledger) noexcept nogil:
    oldest, second = ledger.earlier, ledger.earlier + 1
    if not second.is_guess or second.shown - second.reported < cum_qty_of(oldest):
        second.shown = min(cum_qty_of(oldest) + cum_qty_of(second) - second.start, MAX_QUANTITY)
    join_runs(ledger, 1)


cdef void begin_run(
    Book* book, const Report* report, int64_t start, bint is_guess, bint was_announced=False
) noexcept nogil:
    ledger, run = report.ledger, &report.ledger.run
    ledger.flags |= HAS_RESTARTED
    if run.reported or run.shown != run.start or start:
        if ledger.earlier_count == EARLIER_RUNS:
            fold_oldest_runs(ledger)
        insert_run(book, ledger, ledger.earlier_count, run[0])
        run[0] = Run(0, start, start, 0, run.number + 1, is_guess, was_announced)
        ledger.flags |= IS_IRREGULAR
    elif run.start:
        run.shown = run.start = 0
    run.since = report.version


cdef Run* run_numbered(const Ledger* ledger, int32_t number) noexcept nogil:
    cdef size_t index = 0
    while index < ledger.earlier_count and ledger.earlier[index].number < number:
        index += 1
    return run_at(ledger, index)


cdef Run* run_before(Book* book, Ledger* ledger, uint64_t version) noexcept nogil:
    """The latest earlier one that has that version. One that had not traded was not kept."""
    cdef size_t index = ledger.earlier_count
    while index and ledger.earlier[index - 1].since > version:
        index -= 1
    if not index and ledger.earlier_count < EARLIER_RUNS:
        insert_run(book, ledger, 0, Run(0, 0, 0, 0, -1, False, False))
        ledger.flags |= IS_IRREGULAR
    return ledger.earlier + max(index, <size_t>1) - 1


cdef bint changes_quantity(const Report* report) noexcept nogil:
    """A report that a fill has overtaken shows the quantity that the fill showed."""
    ordered = report.order_qty if report.order_qty > 0 else report.cum_qty + report.leaves
    lots = report.order.versions.lots if report.order != NULL else report.ledger.last_version.lots
    return lots_above(ordered) != lots


cdef void see_if_run_begins(Book* book, Report* report, bint is_crossed) noexcept nogil:
    """At the first word of a new version, and at a restatement."""
    run, cum_qty = report.run, report.cum_qty
    carried = cum_qty_of(run)
    if cum_qty == NO_QUANTITY and 0 <= report.leaves <= report.order_qty:
        cum_qty = report.order_qty - report.leaves
    if parse_count(get(report.message, ExecRestatementReason)) == 0 and cum_qty > 0:
        begin_run(book, report, cum_qty, False, True)  # a corporate action only rescales
    elif not report.effects & REPLACES and report.exec_type != c'D':
        # It has overtaken the report that would tell.
        if kind_of(report) == QUOTE_SIDE and cum_qty - max(report.last_qty, 0) >= carried > 0:
            return
        if carried or cum_qty <= max(report.last_qty, 0) * (report.effects & FILLS):
            begin_run(book, report, 0, True)
    elif cum_qty == NO_QUANTITY:
        begin_run(book, report, 0, True, True)
    elif cum_qty < carried or not cum_qty:
        is_certain = report.begins_version and not cum_qty and not is_crossed
        venue_at(book, report.venue.index).restarts_cum_qty |= is_certain and carried > 0
        was_announced = report.begins_version or changes_quantity(report)
        begin_run(book, report, cum_qty, not is_certain, was_announced)


cdef inline void choose_run(Book* book, Report* report, bint is_crossed) noexcept nogil:
    ledger, cum_qty = report.ledger, report.cum_qty
    if report.begins_version or report.exec_type == c'D' and not report.is_late:
        see_if_run_begins(book, report, is_crossed)
    elif report.version < ledger.run.since and (report.is_old or not report.effects & ANSWERS):
        if report.effects & FILLS or cum_qty > 0:
            report.run = run_before(book, ledger, report.version)
    elif report.effects & FILLS and ledger.earlier_count and cum_qty != NO_QUANTITY:
        # Under the same ids, only its CumQty says that it went on from the run before.
        earlier, began_at = run_at(ledger, ledger.earlier_count - 1), cum_qty - report.last_qty
        if earlier.since == ledger.run.since and began_at == cum_qty_of(earlier) > ledger.run.shown:
            report.run, report.is_late = earlier, True
            guess(report)
        elif began_at > ledger.run.shown and cum_qty <= earlier.shown:
            if unreported_in(earlier) >= report.last_qty:
                report.run, report.is_late = earlier, True


cdef void check_guessed_run(Book* book, Report* report) noexcept nogil:
    """Against a report that has a CumQty."""
    ledger, run = report.ledger, report.run
    cdef size_t index = ledger.earlier_count if run == &ledger.run else run - ledger.earlier
    if not index:
        return
    if report.effects & REPLACES and report.version == run.since:
        if not report.begins_version and report.cum_qty > 0:
            join_runs(ledger, index)
            report.run = run_at(ledger, index - 1)
        elif not report.begins_version:
            run.is_guess = False
    elif not run.start and report.effects & (FILLS | ANSWERS) and (
        run.shown == run.reported or report.effects & FILLS and report.cum_qty == report.last_qty
    ):
        run.is_guess = unreported_in(run_at(ledger, index - 1)) > 0  # which may be this run's fills


cdef size_t first_run_within(const Ledger* ledger, int64_t cum_qty) noexcept nogil:
    """Of the last few runs, if that CumQty is their sum. Otherwise the present one."""
    cdef size_t first = ledger.earlier_count
    cdef int64_t reported = ledger.run.reported, shown = reported
    while cum_qty not in (run_at(ledger, first).start + reported, shown):
        if not first or not run_at(ledger, first).is_guess:
            return ledger.earlier_count
        first -= 1
        reported += ledger.earlier[first].reported
        shown = ledger.run.reported + cum_qty_of(ledger.earlier + first)
    return first


cdef void join_runs_that_add_up(Book* book, const Report* report) noexcept nogil:
    """A status shows that they are one, unless a fill that was never told had just their size."""
    ledger, first = report.ledger, first_run_within(report.ledger, report.cum_qty)
    cdef bint was_announced = False
    for index in range(first + 1, <size_t>ledger.earlier_count + 1):
        was_announced |= run_at(ledger, index).was_announced
    if was_announced and report.cum_qty > ledger.run.reported:
        flag(book, report, "mismatch", "its CumQty may have started again")
    if (
        current_flags(report)[0] & REPLACE_UNREPORTED
        and run_at(ledger, first).since < report.version
    ):
        return  # the Replaced will tell
    while first < ledger.earlier_count:
        join_runs(ledger, ledger.earlier_count)
