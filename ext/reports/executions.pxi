# A report's way through the ledger. It is a fill, an amendment, a leg's fill or a state, and each
# way ends in `conclude`.

cdef struct Standpoint:
    # What a report may change, as it was before.
    int64_t traded
    int64_t cum_qty
    int64_t lots
    wide value
    int64_t price
    char time_in_force
    uint64_t version
    IdEntry** order_id


cdef inline Standpoint standpoint_of(const Report* report) noexcept nogil:
    ledger, order = report.ledger, report.order
    cdef Standpoint now = Standpoint(
        traded_of(ledger), cum_qty_in(ledger), 0, 0, NO_PRICE, 0,
        current_version_id(report.first, ledger), ledger.order_id,
    )
    if order != NULL:
        now.lots, now.value = order.reserved.lots, order.reserved.value
        now.price, now.time_in_force = order.versions.price, order.versions.time_in_force
    return now


cdef inline bint differ(const Standpoint* one, const Standpoint* other) noexcept nogil:
    return (
        one.traded != other.traded or one.cum_qty != other.cum_qty or one.lots != other.lots
        or one.value != other.value or one.price != other.price or one.version != other.version
        or one.time_in_force != other.time_in_force or one.order_id != other.order_id
    )


cdef bint is_seen_state(const Report* report) noexcept nogil:
    for index in range(<size_t>STATE_DIGESTS if report.exec_id.size else 0):
        if report.ledger.digests[index] == <uint32_t>report.digest:
            return True
    return False


cdef inline void see_if_state_is_late(Report* report) noexcept nogil:
    ledger, order, effects = report.ledger, report.order, report.effects
    cdef bint is_behind = NO_QUANTITY < report.cum_qty < report.run.shown
    if effects & REPLACES and not report.begins_version and not report.is_old:
        flags = current_flags(report)
        report.is_late |= flags[0] & REPLACE_UNREPORTED != 0
        ledger.flags |= 0 if flags[0] & REPLACE_UNREPORTED else IS_IRREGULAR
        flags[0] &= ~REPLACE_UNREPORTED
    if report.exec_type in b"0A" and not report.has_new_order_id and traded_of(ledger):
        report.is_late |= not is_set(report.message, WorkingIndicator)
    # The answer to a cancel that is still awaited cannot be an old one.
    if effects & ENDS and order != NULL and order.image.cancel_id == report.id_entry.image.id:
        order.image.cancel_id = 0
        ledger.flags |= OWES_QUESTION if is_behind else 0
    elif is_behind and not effects & ANSWERS:
        report.is_late = True
        if effects & ENDS and not report.is_old and order != NULL and kind_of(report) != QUOTE_SIDE:
            guess(report)


cdef void move_fills_back(Book* book, const Report* report) noexcept nogil:
    """Fills above a CumQty that may have started again were late ones, of the run before."""
    ledger, run = report.ledger, &report.ledger.run
    while (excess := -unreported_in(run)) > 0 and (fill := fill_of_size(ledger, 0, run, excess, 0)):
        if fill.quantity > excess:
            break
        earlier = run_before(book, ledger, run.since)
        earlier.reported += fill.quantity
        run.reported -= fill.quantity
        fill.facts.run = earlier.number
        store_facts(book, report, fill)
        run.is_guess = True
        if ledger.flags & HAS_MOVED and fill.owners == report.owners:
            flag(book, report, "mismatch", "a fill may have been of its earlier account")


cdef void take_answer(Book* book, Report* report) noexcept nogil:
    """The book takes it, for the present run. Fills with ExecIDs of their own stay."""
    ledger, run = report.ledger, &report.ledger.run
    cdef bint is_lower = report.cum_qty < cum_qty_of(run)
    if is_lower and ledger.flags & (HAS_RESTARTED | GUESSED) == HAS_RESTARTED:
        report.is_late = True  # or it tells of a new run, which a second answer will show
        guess(report)
        return
    cdef bint has_runs = ledger.earlier_count
    join_runs_that_add_up(book, report)
    is_lower = report.cum_qty < cum_qty_of(run)
    cdef bint may_differ = is_lower or has_runs or run.reported and changes_quantity(report)
    if may_differ and ledger.flags & MAY_LACK_REPORTS or (
        is_lower and ledger.flags & HAS_RESTARTED and unreported_in(run) > 0
        and not ledger.flags & WAS_AMENDED and not ledger.earlier_count
    ):
        flag(book, report, "mismatch", "its CumQty may have started again")
    run.shown = report.cum_qty
    if ledger.flags & HAS_RESTARTED and unreported_in(run) < 0:
        if ledger.flags & WAS_AMENDED or fill_of_size(ledger, 0, run, 0, UNSURE):
            flag(book, report, "mismatch", "a fill may have been of an earlier run")
        else:
            move_fills_back(book, report)
    lower_fills(book, report)
    ledger.flags &= ~(GUESSED | MAY_HAVE_ENDED)


cdef inline void take_cum_qty(Book* book, Report* report) noexcept nogil:
    run, cum_qty = report.run, report.cum_qty
    if cum_qty == NO_QUANTITY:
        return
    if is_external(report.first):  # what it traded before its first report is not ours to book
        began_at = cum_qty - max(report.last_qty, 0) * (report.effects & FILLS)
        run.start = max(min(run.start, began_at) if run.shown else began_at, 0)
    if report.effects & ANSWERS and not report.is_late:
        take_answer(book, report)
    elif not report.is_late or run != &report.ledger.run or report.is_old:
        run.shown = max(run.shown, cum_qty)
    if run.is_guess:
        check_guessed_run(book, report)


cdef inline void check_overfill(Book* book, const Report* report, bint has_traded) noexcept nogil:
    if not has_traded and (report.leg or not report.effects & FILLS):
        return
    order, cum_qty = report.order, cum_qty_in(report.ledger)
    cdef int64_t lots = max(report.ledger.last_version.lots, lots_above(report.order_qty))
    for index in range(order.version_count if order != NULL else 0):
        lots = max(lots, <int64_t>order.versions[index].lots)
    if NO_QUANTITY < report.order_qty < report.cum_qty:
        flag(book, report, "overfill", "more has traded than was ordered")
    elif cum_qty > lots * ONE and has_traded and not report.is_late:
        flag(book, report, "overfill", "more has traded than was ordered")


cdef inline void follow_working(Book* book, Report* report, Standpoint before) noexcept nogil:
    order, ledger = report.order, report.ledger
    cum_qty = cum_qty_in(ledger)
    if kind_of(report) == QUOTE_SIDE:
        if report.effects & FILLS and traded_of(ledger) == before.traded:
            report.is_late = True
        if not report.is_before_replenishment:
            take_quote_state(book, report, traded_of(ledger) // ONE - before.traded // ONE)
        elif not report.leaves:
            begin_replenished_run(book, report)
        return
    if traded_of(ledger) > before.traded and not is_external(report.first):
        ledger.flags |= IS_IRREGULAR if order == NULL and kind_of(report) != REPORTED_SIDE else 0
    if not report.is_old and not is_external(report.first):
        check_overfill(book, report, traded_of(ledger) > before.traded)
    if order != NULL:
        change = cum_qty // ONE - before.cum_qty // ONE
        if change > 0 or kind_of(report) != REPORTED_SIDE:  # whose lots never go back to work
            order.image.filled = max(order.image.filled + change, 0)
        for index in range(1, order.version_count if change > 0 else 0):
            order.versions[index].flags |= CROSSED
    if not report.is_late and not is_external(report.first):
        take_order_state(book, report)
        if report.order != NULL or has_ended(report.status):
            ledger.status = report.status
    order = report.order
    if order != NULL and order.version_count and order.image.filled >= order.versions.lots:
        if report.leg and traded_of(ledger) and report.exec_type != c'A':
            confirm(book, order, order.image.id)
        if order.versions.flags & CONFIRMED:
            end_versions(report, order.versions.id)


cdef inline void check_ledger(Book* book, const Report* report, bint has_changed) noexcept nogil:
    first, ledger = report.first, report.ledger
    cdef bint is_answer = ledger.flags & WAS_ANSWERED, can_ask = can_be_asked(book, first)
    if not unreported_in(&ledger.run):
        ledger.flags &= ~KEPT_CUM_QTY
    cause = discrepancy(book, first, ledger) if not is_external(first) else NULL
    if cause != NULL and is_answer:
        flag_for_now(book, report, "mismatch", cause)
    elif cause != NULL and can_ask and not ledger.reviews:
        ask_soon(book, first, ledger)
    elif cause == NULL and ledger.break_id and (is_answer or not can_ask):
        withdraw_break(book, first, ledger)
    # An answer may itself be a late one, so one that changes anything is checked once more.
    cdef bint is_irregular = ledger.flags & IS_IRREGULAR or ledger.break_id
    if has_changed if is_answer else is_irregular:
        ledger.flags |= OWES_QUESTION
    if ledger.flags & MAY_LACK_REPORTS and report.cum_qty == NO_QUANTITY:
        ledger.flags |= OWES_QUESTION
    if cause != NULL and not is_answer or ledger.flags & OWES_QUESTION and can_ask:
        review_later(book, first, ledger)


cdef inline bint conclude(
    CoreState* core, Report* report, Standpoint before, uint32_t digest
) noexcept nogil:
    """Books what has traded, holds what works, and checks that it all adds up.

    Returns whether the report has changed the order.
    """
    book, ledger, first = &core.book, report.ledger, report.first
    book_traded(book, report)
    follow_working(book, report, before)
    order = report.order
    if order != NULL:
        update_exposure(book, order)
        report.order = order = order if order.version_count else NULL
    now = standpoint_of(report)
    if order != NULL and now.lots > before.lots:
        cancel_if_unwanted(core, order)
    elif order != NULL and now.value != before.value and report.effects & RESTATES:
        cancel_if_killed(book, order)
    cdef bint has_changed = differ(&now, &before)
    cdef bint is_plain_end = order == NULL and not ledger.flags & IS_IRREGULAR
    check_ledger(book, report, has_changed and not (is_plain_end and now.traded >= before.traded))
    # The records of an order that was never replaced, and ends in a fill, already give its terms.
    cdef bint has_new_terms = (order == NULL or kind_of(report) == QUOTE_SIDE or (
        not has_current_version(order)
    )) and ledger.last_version.id and (
        ledger.last_version.id != first.image.id or not report.effects & FILLS or order != NULL
        or ledger.flags & IS_IRREGULAR or kind_of(report) != BOOK_ORDER
    )
    note_digest(ledger, digest)
    record_ledger(book.journal, first, ledger, digest, has_new_terms)
    return has_changed


cdef inline void learn_names(Book* book, const Report* report) noexcept nogil:
    message, first, side = report.message, report.first, report.side
    if has(message, SecondaryOrderID):
        learn_name(book, first, side, SECONDARY_NAME, get(message, SecondaryOrderID), False)
    if has(message, TradeID):
        learn_name(book, first, side, TRADE_NAME, get(message, TradeID), False)


cdef void find_owners(const Book* book, Report* report, uint64_t version) noexcept nogil:
    """A replace, or a later quote, may have moved it to another account."""
    id_entry = find_id_entry(&book.ids, version)
    if id_entry != NULL and id_entry.image.client == report.first.image.client:
        if id_entry.image.order_id == report.first.image.id or kind_of(report) == QUOTE_SIDE:
            report.owners = id_entry.image.owners
            report.ledger.flags |= HAS_MOVED if report.owners != report.first.image.owners else 0


cdef inline void place_report(CoreState* core, Report* report) noexcept nogil:
    """Among the order's versions and runs."""
    book, ledger = &core.book, report.ledger
    order_id = ledger.order_id
    cdef bint is_crossed = True
    if report.leg:
        report.is_late = True
        learn_names(book, report)
        link_legs(book, report)
        return
    if kind_of(report) == QUOTE_SIDE:
        if ledger.flags & LACKS_LAST_FILL:
            place_after_replenishment(book, report)
        if report.version > current_version_id(report.first, ledger):
            ledger.last_version.id, report.begins_version = report.version, True
    elif not is_external(report.first):
        is_crossed = find_order_version(core, report)
    report.is_late |= report.is_old
    if report.begins_version and report.effects & REPLACES:
        pass  # what its CumQty adds was traded before it
    elif report.version > report.first.image.id or report.is_old:
        find_owners(book, report, report.version)
    if not is_external(report.first):
        learn_names(book, report)
        choose_run(book, report, is_crossed)
        if book.has_external_orders and (ledger.order_id != order_id or report.is_old):
            adopt_external_fills(book, report)
    if report.instrument.leg_count:
        link_legs(book, report)


cdef inline void distrust_cum_qty(Report* report) noexcept nogil:
    ledger = report.ledger
    if report.exec_type == c'F' and NO_QUANTITY < report.cum_qty < report.last_qty:
        ledger.flags |= KEEPS_NO_CUM_QTY
        report.cum_qty = NO_QUANTITY
    elif ledger.flags & KEEPS_NO_CUM_QTY and not report.cum_qty and not report.effects & REPLACES:
        report.cum_qty = NO_QUANTITY
    elif report.status == c'0' and not report.leaves and not report.effects & FILLS:
        report.cum_qty = NO_QUANTITY  # a new order has something left


cdef inline bint take_trade(CoreState* core, Report* report) noexcept nogil:
    """A fill or an amendment. Returns whether it is to be passed on, which it is only once."""
    book = &core.book
    repeated = find_repeat(book, report)
    if repeated == NULL:
        place_report(core, report)
        if book.has_external_orders and find_fill(book, report.ledger, report.leg, report.exec_id):
            repeated = find_twin(book, report)  # it may be among those just adopted
            repeated = repeated if repeated and repeated.facts.marks & UNSENT else NULL
    else:
        report.is_late = True
    if repeated == NULL:
        if report.effects & FILLS:
            return take_fill(book, report)
        take_amendment(book, report)
        return True
    report.cum_qty = NO_QUANTITY if report.is_late else report.cum_qty
    if repeated.facts.marks & UNSENT:
        repeated.facts.marks &= ~UNSENT
        store_facts(book, report, repeated)
        return True
    core.duplicate_fills += 1
    return False


cdef inline bint is_routine(Report* report) noexcept nogil:
    """Whether a status answers a question that neither the client nor a doubt has raised."""
    ledger = report.ledger
    cdef bint is_awaited = ledger.flags & CLIENT_ASKED or has(report.message, OrdStatusReqID)
    cdef bint was_quiet = ledger.quiet_answers or has(report.message, MassStatusReqID)
    ledger.flags &= ~CLIENT_ASKED
    ledger.quiet_answers -= ledger.quiet_answers > 0
    if parse_count(get(report.message, MassStatusReqID)) == report.venue.connection.mass_status_id:
        ledger.is_unmentioned = False
    return was_quiet and not is_awaited


cdef inline bint take_event(CoreState* core, Report* report) noexcept nogil:
    """Returns whether the report is to be passed on."""
    book, effects = &core.book, report.effects
    if kind_of(report) == QUOTE_SIDE:
        find_quote_version(core, report)
    ledger = report.ledger
    if not ledger.flags & IS_OPEN:
        open_ledger(report)
    report.digest = digest_of(report)
    if (version := current_version_id(report.first, ledger)) != report.first.image.id:
        find_owners(book, report, version)
    if report.order != NULL and report.order.is_moving and kind_of(report) != QUOTE_SIDE:
        ledger.flags |= HAS_MOVED
    if report.leg and report.last_qty > 0 and report.instrument.leg_count:
        report.last_qty //= magnitude(report.instrument.legs[report.leg - 1].ratio)
    distrust_cum_qty(report)
    before = standpoint_of(report)
    cdef bint is_passed_on = True
    cdef uint32_t digest = 0
    report.follows_answer = ledger.flags & WAS_ANSWERED
    ledger.flags &= ~WAS_ANSWERED
    if effects & (FILLS | AMENDS):
        is_passed_on = take_trade(core, report)
    elif effects & ANSWERS or not is_seen_state(report):
        digest = 0 if effects & ANSWERS or not report.exec_id.size else <uint32_t>report.digest
        ledger.flags |= IS_IRREGULAR if report.exec_type == c'D' else 0
        place_report(core, report)
        see_if_state_is_late(report)
    elif is_sent_again(report) or not effects & RESTATES:
        report.is_late, report.cum_qty = True, NO_QUANTITY
        if effects & ENDS and report.order != NULL and not is_sent_again(report):
            ledger.flags |= OWES_QUESTION
    else:  # the venue may have said the same again, or done it again
        place_report(core, report)
        guess(report)
    if not report.leg:
        take_cum_qty(book, report)
    elif kind_of(report) == QUOTE_SIDE and report.cum_qty > 0 and not ledger.flags & WAS_AMENDED:
        # Under whichever OrderID, it is no more than the quote's own.
        ratio = magnitude(report.instrument.legs[report.leg - 1].ratio)
        ledger.run.shown = max(ledger.run.shown, report.cum_qty // ratio)
    if not effects & ANSWERS or report.leg:
        conclude(core, report, before, digest)
        return is_passed_on
    if not report.is_late:
        ledger.flags = ledger.flags & ~(MAY_LACK_REPORTS | AWAITS_ANSWER) | WAS_ANSWERED
        ledger.reviews = 0
    is_passed_on = not is_routine(report)
    return conclude(core, report, before, 0) or is_passed_on
