# The firm's own controls. Each runs for each of an order's parties.

cdef inline void check_throttle(Verdict* verdict, Party* party, int64_t now_ns) noexcept nogil:
    if party.has_limits and party.limits.max_messages_per_second != NO_LIMIT:
        verdict.party = party
        count_at_most(
            verdict, THROTTLE, window_total(&party.messages, now_ns) + 1,
            party.limits.max_messages_per_second,
            "message {value} in a second {is} above {limit} (max_messages_per_second of {party})",
        )


cdef inline void count_message(Party* party, int64_t now_ns) noexcept nogil:
    if party.has_limits and party.limits.max_messages_per_second != NO_LIMIT:
        window_add(&party.messages, now_ns, 1)


cdef void check_price_age(
    Verdict* verdict, const Instrument* instrument, const Party* party, int64_t now_ns
) noexcept nogil:
    age_ns = now_ns - instrument.prices.priced_at_ns
    limit_ns = party.limits.max_price_age_seconds * SECOND
    compare(
        verdict, NO_REFERENCE_PRICE, age_ns > limit_ns, age_ns, limit_ns, 9,
        "the price's age of {value} s {is} above {limit} (max_price_age_seconds of {party})",
    )


cdef void check_block_collar(
    Verdict* verdict, const Proposal* trade, const Party* party
) noexcept nogil:
    cdef Width width = Width(True, party.limits.block_collar_percent, 0)
    cdef Band collar = band_around(trade.instrument.last, width)
    if collar.reference == NO_PRICE:
        refuse(verdict, NO_REFERENCE_PRICE, "{symbol} has no price for block_collar_percent")
        return
    price = trade.terms.price
    verdict.band, verdict.basis = &collar, "last"
    compare(
        verdict, PRICE_FILTER, price > collar.high, price, collar.high, PRICE_DECIMALS,
        "block at {value} {is} above {limit} ({band}, block_collar_percent of {party})",
    )
    compare(
        verdict, PRICE_FILTER, price < collar.low, price, collar.low, PRICE_DECIMALS,
        "block at {value} {is} below {limit} ({band}, block_collar_percent of {party})",
    )


cdef void check_collar(
    Verdict* verdict, const Proposal* proposal, const Party* party
) noexcept nogil:
    """A stop that is still waiting is measured from its trigger."""
    instrument, terms, side = proposal.instrument, &proposal.terms, proposal.side
    reference, verdict.basis = instrument.prices.best[1 - side], "ask" if side == BUY else "bid"
    if is_waiting_stop(terms, side, instrument.last):
        reference, verdict.basis = terms.stop_price, "trigger"
    elif reference == NO_PRICE:
        reference, verdict.basis = instrument.last, "last"
    cdef Band collar = band_around(reference, Width(True, party.limits.collar_percent, 0))
    verdict.band, edge = &collar, collar.high if side == BUY else collar.low
    compare(
        verdict, PRICE_COLLAR, is_better(side, terms.price, edge), terms.price, edge,
        PRICE_DECIMALS,
        "{side} at {value} {is} through {limit} ({band}, collar_percent of {party})",
    )


cdef inline uint32_t hash_terms(const OrderVersion* terms) noexcept nogil:
    cdef uint64_t shape = <uint64_t>terms.lots << 16 | terms.ord_type << 8 | terms.time_in_force
    mixed = fold(fold(terms.price ^ HASH_FACTOR, HASH_FACTOR) ^ terms.stop_price, HASH_FACTOR)
    return <uint32_t>fold(mixed ^ shape, HASH_FACTOR)


cdef inline bint can_repeat(const Proposal* proposal, const Party* party) noexcept nogil:
    """Quotes and replaces take the place of what they repeat, so only new orders pile up."""
    cdef bint is_new_order = proposal.kind == BOOK_ORDER and proposal.order == NULL
    return is_new_order and party.has_limits and party.limits.max_repeated_orders != NO_LIMIT


cdef inline Repeats repeats_after(
    const Proposal* proposal, const Party* party, const Position* position, int64_t now_ns
) noexcept nogil:
    before, terms_hash = position.repeats[proposal.side], hash_terms(&proposal.terms)
    cdef bint is_recent = now_ns - before.last_at_ns < party.limits.repeat_interval_ms * MILLISECOND
    count = before.count + 1 if is_recent and before.terms_hash == terms_hash else 1
    return Repeats(now_ns, terms_hash, count)


cdef inline bint meets(const Proposal* proposal, int64_t opposite) noexcept nogil:
    side = proposal.side
    return opposite != NO_PRICE and reaches(side, reach_of(side, &proposal.terms), opposite)


cdef bint could_trade_with(
    const Proposal* proposal, const Order* order, const OrderVersion* terms
) noexcept nogil:
    if is_block_trade(order.image.kind):
        return False
    if proposal.kind == QUOTE_SIDE and order.image.kind == QUOTE_SIDE:
        if order.trader == proposal.trader:
            return False  # the operator's earlier quote, which this one replaces whole
    if is_waiting_stop(terms, order.image.side, proposal.instrument.last):
        return False
    return meets(proposal, reach_of(order.image.side, terms))


cdef bint has_own_match(
    Book* book, const Proposal* proposal, Position* member, const Position* own, int64_t* best
) noexcept nogil:
    """Among one member's orders. It is moved to the front, so that the next walk is short."""
    opposite, order = 1 - proposal.side, member.orders.first
    while order != NULL:
        book.orders_walked += 1
        if order.image.side == opposite and stake_in(order, own).position != NULL:
            others = versions_without(book, order, own.party)
            for index in range(order.version_count):
                if others >> index & 1:
                    continue
                version = order.versions + index
                if could_trade_with(proposal, order, version):
                    move_to_front(&member.orders, OF_POSITION, order)
                    return True
                if is_better(opposite, reach_of(opposite, version), best[0]):
                    best[0] = reach_of(opposite, version)
        order = next_order(order, OF_POSITION)
    return False


cdef bint meets_own_order(Book* book, const Proposal* proposal, Position* own) noexcept nogil:
    """A walk that finds none tightens the bound, which makes the next one unnecessary."""
    cdef int64_t best = NO_PRICE
    cdef bint is_firms = own.party.kind == FIRM
    index, member = index_text(&proposal.instrument.prices.instrument), own.member
    for number in range(book.members.size // sizeof(Party*) if is_firms else 1):
        if is_firms:
            party = (<Party**>book.members.at)[number]
            member = <Position*>lookup(&book.positions, party.index, index)
        if member != NULL and has_own_match(book, proposal, member, own, &best):
            return True
    own.best_bound[1 - proposal.side] = best
    return False


cdef inline void check_self_trade(
    Book* book, Verdict* verdict, const Proposal* proposal, Position* position
) noexcept nogil:
    """An operator's order is compared with all of its member's."""
    own = position.member if position.party.kind == OPERATOR else position
    if (
        not is_waiting_stop(&proposal.terms, proposal.side, proposal.instrument.last)
        and meets(proposal, own.best_bound[1 - proposal.side])
        and meets_own_order(book, proposal, own)
    ):
        refuse(
            verdict, SELF_TRADE,
            "the {side} would meet the member's own order (prevent_self_trade of {party})"
            if own.party.kind == MEMBER else
            "the {side} would meet an order of its own (prevent_self_trade of {party})",
        )


cdef inline void check_reservation(
    Verdict* verdict, const Proposal* proposal, const Party* party, const Position* position
) noexcept nogil:
    """What adds nothing to a total passes, even where a lowered limit is already exceeded."""
    limits, more = &party.limits, &proposal.more
    if more.orders:
        count_at_most(
            verdict, OPEN_ORDERS, party.open_orders + 1, limits.max_open_orders,
            "open order {value} {is} above {limit} (max_open_orders of {party})",
        )
    if more.lots and limits.max_position != NO_LIMIT:
        check_position(verdict, proposal, party, position)
    if more.value:
        money_at_most(
            verdict, EXPOSURE_LIMIT, party.open_value + party.filled_value + more.value,
            limits.max_exposure,
            "exposure {value} {is} above {limit} euros (max_exposure of {party})",
        )


cdef void check_firm_limits(
    Book* book, Verdict* verdict, const Proposal* proposal, Position* position
) noexcept nogil:
    party = position.party
    limits, terms, now_ns = &party.limits, &proposal.terms, now_of(book)
    verdict.party = party
    if limits.max_price_age_seconds != NO_LIMIT:
        check_price_age(verdict, proposal.instrument, party, now_ns)
    count_at_most(
        verdict, ORDER_SIZE, terms.lots, limits.max_order_lots,
        "quantity {value} {is} above {limit} (max_order_lots of {party})",
    )
    money_at_most(
        verdict, ORDER_VALUE, times(terms.lot_value, terms.lots), limits.max_order_value,
        "value {value} {is} above {limit} euros (max_order_value of {party})",
    )
    check_reservation(verdict, proposal, party, position)
    for index in range(position.derived.share_count if party.is_tracked else 0):
        share = position.derived.shares + index
        check_product(verdict, proposal, share)
        if share.greeks != NULL:
            check_greeks(verdict, proposal, position, share)
    if limits.max_margin != NO_MONEY_LIMIT:
        check_margin(verdict, proposal, party, position)
    if can_repeat(proposal, party):
        count_at_most(
            verdict, REPEATED_ORDER, repeats_after(proposal, party, position, now_ns).count,
            limits.max_repeated_orders,
            "identical order {value} in a row {is} above {limit} (max_repeated_orders of {party})",
        )
    if party.guard != NULL:
        check_guard(book, verdict, proposal, position)
    if is_block_trade(proposal.kind):
        if limits.block_collar_percent != NO_LIMIT:
            check_block_collar(verdict, proposal, party)
        return
    if limits.collar_percent != NO_LIMIT and terms.price != NO_PRICE:
        if not proposal.instrument.leg_count:
            check_collar(verdict, proposal, party)
    if limits.prevent_self_trade:
        check_self_trade(book, verdict, proposal, position)
