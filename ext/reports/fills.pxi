# A fill that is no repeat.

cdef inline bint was_attack(const Report* report) noexcept nogil:
    """The venue's word overrides our guess."""
    message, rules = report.message, report.instrument.rules
    if rules == NULL or rules.hft_lots == NO_LIMIT or is_block_trade(kind_of(report)):
        return False
    liquidity = get_char(message, LastLiquidityInd)
    aggressor = get_char(message, AggressorIndicator)
    if liquidity == c'2' or aggressor == c'Y':
        return True
    if liquidity == c'1' or aggressor == c'N':
        return False
    return report.order != NULL and report.order.reserved.attacking_lots > 0


cdef inline bint is_of_an_earlier_day(const Book* book, Slice time) noexcept nogil:
    """An evening session may have tomorrow's trading date, and then its fills are today's."""
    starts_ms = book.settings.day_starts_ms
    if not time.size or starts_ms * MILLISECOND > book.journal.now.wall_ns:
        return False
    return NO_TIME < parse_timestamp_ms(time) < starts_ms


cdef inline bint sets_a_price(const Book* book, const Report* report) noexcept nogil:
    """One that is late or replayed is older than the prices that came since."""
    if report.is_late or report.last_px == NO_PRICE or not report.last_qty or is_sent_again(report):
        return False
    if has(report.message, TradeDate):
        if NO_TIME < parse_date(get(report.message, TradeDate)) < book.settings.trading_date:
            return False
    if is_of_an_earlier_day(book, get(report.message, TransactTime)):
        return False
    return not is_external(report.first) and not is_block_trade(kind_of(report))


cdef uint64_t link_for(Book* book, const Report* report) noexcept nogil:
    """Without a SecondaryExecID, a strategy's third fill goes with each leg's third."""
    if (link := id_in(report.message, SecondaryExecID)).size:
        return digest_text(0, link)
    return digest_number(legs_of(book, report.ledger).fill_counts[report.leg], report.last_qty)


cdef inline FillFacts facts_of(Book* book, const Report* report) noexcept nogil:
    cdef bint has_legs = report.instrument.leg_count or kind_of(report) == REPORTED_SIDE or (
        is_external(report.first) and has(report.message, SecondaryExecID)
    )
    return FillFacts(
        <uint32_t>report.digest, trade_digest(report), report.exec_type, 0, report.leg,
        report.run.number, link_for(book, report) if has_legs else 0,
    )


cdef void add_other_name(Book* book, const Report* report, Fill* fill, Slice name) noexcept nogil:
    """For a report that is about that fill, so that its repeats are known. `fill` may be NULL."""
    image = image_of_fill(report, fill.quantity if fill != NULL else 0, report.last_px)
    image.facts, image.flags, image.value = facts_of(book, report), IS_NO_TRADE, 0
    image.facts.link = 0
    store_fill(book, report, &image, name, name_of(fill) if fill != NULL else Slice(NULL, 0))


cdef Fill* fill_named(Book* book, const Report* report, Slice name) noexcept nogil:
    """By its own ExecID, or by that of a report which was about it."""
    fill = find_fill(book, report.ledger, report.leg, name)
    for _ in range(2):  # the fill that an amendment awaited may turn out to be a release
        if fill != NULL and fill.original != NULL:
            fill = fill.original
    return fill


cdef Fill* other_half(Book* book, const Report* report) noexcept nogil:
    """Of a trade that is held for clearing and then released."""
    ledger, other = report.ledger, c'J' + c'K' - report.exec_type
    refers_to = id_in(report.message, ExecRefID)
    fill = fill_named(book, report, refers_to) or fill_named(book, report, report.exec_id)
    if fill != NULL and is_counted(fill) and not ledger.flags & REUSES_EXEC_IDS:
        if report.exec_type == c'K' and (refers_to.size or fill.quantity == report.last_qty):
            return fill
    if fill != NULL and fill.facts.exec_type == c'K' == other and fill.facts.marks & NAMES_HOLD:
        fill.facts.marks &= ~NAMES_HOLD
        return fill
    fill = next_trade(ledger, report.leg, NULL)
    while fill != NULL:
        if fill.facts.exec_type == other and not fill.facts.marks & (PAIRED | NAMES_HOLD):
            if fill.quantity == report.last_qty or fill.facts.marks & AMENDED:
                return fill
        fill = next_trade(ledger, report.leg, fill)
    return NULL


cdef void stop_awaiting(Ledger* ledger) noexcept nogil:
    fill = ledger.fills
    while fill != NULL and not fill.facts.marks & OVERTAKEN:
        fill = fill.next
    if fill == NULL:
        ledger.flags &= ~AWAITS_FILL


cdef bint pair_up(Book* book, Report* report, Fill* fill) noexcept nogil:
    """Returns whether to pass it on: a client that got the release as a fill needs no hold."""
    fill.facts.marks |= PAIRED
    store_facts(book, report, fill)
    named = fill_named(book, report, report.exec_id)
    cdef bint is_free = report.exec_id.size and named == NULL
    if named != NULL and named.facts.marks & OVERTAKEN:  # an amendment has named the release
        quantity = fill.quantity if named.facts.marks & KEEPS_QUANTITY else named.quantity
        fill.facts.marks |= AMENDED
        resize_fill(book, report, fill, quantity, named.price if quantity else NO_PRICE)
        report.is_late, is_free = True, True
    add_other_name(
        book, report, fill, report.exec_id if is_free else longer_name(book, report, report.digest)
    )
    stop_awaiting(report.ledger)
    report.is_late |= report.exec_type == c'J'
    return report.exec_type == c'K'


cdef void count_overtaken_fill(Book* book, Report* report, Fill* fill) noexcept nogil:
    """With the figures of the amendment that came first. Its CumQty is from before that."""
    ledger, price = report.ledger, fill.price if fill.price != NO_PRICE else report.last_px
    quantity = max(report.last_qty, 0) if fill.facts.marks & KEEPS_QUANTITY else fill.quantity
    image = image_of_fill(report, bounded(book, report, quantity), price)
    image.facts = facts_of(book, report)
    image.facts.marks = AMENDED
    if not report.leg and report.cum_qty - max(report.last_qty, 0) > cum_qty_of(report.run):
        guess_at_fill(report)  # earlier lots were never told, or have been cancelled too
    book_fill(book, report, &image, name_of(fill))
    report.is_late, report.cum_qty = True, NO_QUANTITY
    if kind_of(report) == REPORTED_SIDE and report.order != NULL:
        report.order.image.filled += max(report.last_qty - quantity, 0) // ONE
    if not report.leg:
        report.run.shown = cum_qty_of(report.run)
    stop_awaiting(ledger)


cdef inline void place_by_leaves(Report* report) noexcept nogil:
    """A fill without CumQty may be one that was inferred. Then it leaves no less than is known."""
    run, working = report.run, working_in(report)
    cdef bint has_room = unreported_in(run) >= report.last_qty > 0
    if working > 0 and report.leaves != NO_QUANTITY:
        report.is_late |= report.leaves >= working
    elif has_room:
        report.is_late |= report.last_qty > working
        if kind_of(report) != REPORTED_SIDE or working > 0:
            guess_at_fill(report)
    if not (has_room and report.is_late):
        run.shown = min(cum_qty_of(run) + report.last_qty, MAX_QUANTITY)


cdef inline void place_by_cum_qty(Report* report) noexcept nogil:
    run, cum_qty = report.run, report.cum_qty
    report.is_late |= cum_qty < run.shown + (report.last_qty > 0)
    if report.ledger.flags & WAS_AMENDED and unreported_in(run) >= report.last_qty:
        if cum_qty > run.shown:  # it is from before the amendment, or else one was lost
            if run.shown == cum_qty - report.last_qty:
                guess_at_fill(report)
            report.is_late, report.cum_qty = True, NO_QUANTITY


cdef bint is_hidden_leg(const Report* report, uint64_t link) noexcept nogil:
    """Whether it adds nothing only because earlier trades came without their legs."""
    ledger = report.ledger
    cdef Fill* fill = NULL
    if kind_of(report) == REPORTED_SIDE or not report.order or (
        ledger.legs.reported[report.leg - 1] > tally(ledger).traded
    ):
        return False
    while (fill := next_trade(ledger, 0, fill)) != NULL:
        if fill.facts.link == link:
            return False
    return True


cdef inline bint was_inferred(const Report* report) noexcept nogil:
    """Whether a later CumQty, or its legs, have told of this trade already."""
    ledger = report.ledger
    return report.last_qty <= (ledger.inferred if report.is_late or ledger.legs != NULL else 0)


cdef inline bint take_fill(Book* book, Report* report) noexcept nogil:
    """Returns whether it is to be passed on."""
    ledger = report.ledger
    if report.exec_type != c'F' and (fill := other_half(book, report)) != NULL:
        return pair_up(book, report, fill)
    report.is_first_word = report.exec_type == c'K'
    if ledger.flags & WAS_AMENDED:
        fill = find_fill(book, ledger, report.leg, report.exec_id)
        if fill != NULL and fill.facts.marks & OVERTAKEN:
            count_overtaken_fill(book, report, fill)
            return True
    if report.last_qty == NO_QUANTITY:
        if report.cum_qty == NO_QUANTITY or report.leg or is_external(report.first):
            flag(book, report, "unreadable", "the fill's quantity cannot be read")
            guess(report)
            return True
        report.last_qty = max(report.cum_qty - cum_qty_of(report.run), 0)
    if not report.leg:
        if report.cum_qty == NO_QUANTITY:
            place_by_leaves(report)
        else:
            place_by_cum_qty(report)
    name = name_for(book, report)
    image = image_of_fill(report, bounded(book, report, report.last_qty), report.last_px)
    image.facts = facts_of(book, report)
    image.facts.marks = UNSURE if name.at != report.exec_id.at else 0
    image.flags = WAS_ATTACK * was_attack(report) | MOVES_LAST * sets_a_price(book, report)
    if not (report.leg or was_inferred(report)):
        mark_as_execution(report, &image)
    if image.price == NO_PRICE and not report.leg:
        image.price = likely_price(report)
    hold = id_in(report.message, ExecRefID)
    if report.is_first_word and hold.size and not same(hold, name):
        image.facts.marks |= NAMES_HOLD if find_fill(book, ledger, report.leg, hold) == NULL else 0
    fill = book_fill(book, report, &image, name)
    if image.facts.marks & NAMES_HOLD:
        add_other_name(book, report, fill, hold)
    if report.leg and is_hidden_leg(report, fill.facts.link):
        ledger.flags |= OWES_QUESTION
    return True
