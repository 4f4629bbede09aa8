# The exchanges' filters on book orders and quotes. docs/rules.md says what each means.

cdef inline void check_tick(
    Verdict* verdict, const Instrument* instrument, int64_t price
) noexcept nogil:
    tick = tick_at(instrument, price)
    if tick and price != NO_PRICE:
        compare(
            verdict, TICK_SIZE, price % tick != 0, price, tick, PRICE_DECIMALS,
            "{value} {is not} a multiple of the tick {limit} (instrument file)",
        )


cdef inline void check_band(
    Verdict* verdict, Reason reason, int64_t price, const Band* band, const char* basis, int sides
) noexcept nogil:
    """`sides` has a bit for each edge to check: the high one is that of a buy."""
    if band.reference == NO_PRICE or price == NO_PRICE:
        return
    verdict.band, verdict.basis = band, basis
    if sides & (1 << BUY):
        compare(
            verdict, reason, price > band.high, price, band.high, PRICE_DECIMALS,
            "{side} at {value} {is} above {limit} ({band}, {source})",
        )
    if sides & (1 << SELL):
        compare(
            verdict, reason, price < band.low, price, band.low, PRICE_DECIMALS,
            "{side} at {value} {is} below {limit} ({band}, {source})",
        )


cdef inline void check_static(
    Verdict* verdict, Reason reason, int64_t price, const Band* band, int sides
) noexcept nogil:
    instrument = verdict.proposal.instrument
    cdef int published = sides & instrument.published_sides if price != NO_PRICE else 0
    check_band(verdict, reason, price, band, "static", sides & ~published)
    if published & (1 << BUY):
        high = instrument.published.limits[BUY]
        compare(
            verdict, reason, price > high, price, high, PRICE_DECIMALS,
            "{side} at {value} {is} above {limit} (published by the venue)",
        )
    if published & (1 << SELL):
        low = instrument.published.limits[SELL]
        compare(
            verdict, reason, price < low, price, low, PRICE_DECIMALS,
            "{side} at {value} {is} below {limit} (published by the venue)",
        )


cdef inline bint is_waiting_stop(const OrderVersion* terms, int side, int64_t last) noexcept nogil:
    if terms.stop_price == NO_PRICE or terms.flags & TRIGGERED:
        return False
    return not reaches(side, last, terms.stop_price)


cdef inline void check_bands(
    Verdict* verdict, const Proposal* proposal, bint waits, bint both_sides
) noexcept nogil:
    instrument, price = proposal.instrument, proposal.terms.price
    cdef const Band* price_filter = &instrument.price_filter
    cdef const Band* dynamic_range = &instrument.dynamic_range
    cdef const char* basis = "last"
    cdef int sides = BOTH_SIDES if both_sides else 1 << proposal.side
    cdef Band[2] around_trigger
    if waits:
        around_trigger[0] = band_around(proposal.terms.stop_price, instrument.rules.price_filter)
        around_trigger[1] = band_around(proposal.terms.stop_price, instrument.rules.dynamic_range)
        price_filter, dynamic_range = &around_trigger[0], &around_trigger[1]
        basis = "trigger"
    if instrument.product != CASH:
        check_band(verdict, PRICE_FILTER, price, price_filter, basis, sides)
        check_static(verdict, FLUCTUATION_LIMIT, price, &instrument.fluctuation, sides)
        return
    if price == NO_PRICE and not waits:
        price = instrument.prices.best[1 - proposal.side]
    check_static(verdict, STATIC_RANGE, price, &instrument.static_range, sides)
    if instrument.prices.phase == CONTINUOUS:
        check_band(verdict, DYNAMIC_RANGE, price, dynamic_range, basis, sides)


cdef inline int64_t valuation_price(const Proposal* proposal, int64_t last) noexcept nogil:
    """Its limit; for a market order, the upper edge of its band."""
    instrument = proposal.instrument
    if proposal.terms.price != NO_PRICE:
        return proposal.terms.price
    if instrument.product == CASH:
        return instrument.static_range.high
    return band_around(last, instrument.rules.price_filter).high


cdef inline void check_size(
    Verdict* verdict, const Proposal* proposal, const Party* member, wide nominal
) noexcept nogil:
    rules = proposal.instrument.rules
    if rules.family != NO_FAMILY:
        count_at_most(
            verdict, VOLUME_FILTER, proposal.terms.lots, member.max_lots[rules.family],
            "quantity {value} {is} above {limit} ({family}, {source})",
        )
    money_at_most(
        verdict, NOMINAL_FILTER, nominal, rules.max_nominal,
        "nominal {value} {is} above {limit} euros ({family}, {source})",
    )


cdef inline bint attacks_book(const Proposal* proposal, bint waits) noexcept nogil:
    terms, prices = &proposal.terms, &proposal.instrument.prices
    if waits or prices.phase == AUCTION:
        return False
    if terms.price == NO_PRICE or terms.time_in_force in (IMMEDIATE_OR_CANCEL, FILL_OR_KILL):
        return True
    opposite = prices.best[1 - proposal.side]
    return opposite == NO_PRICE or reaches(proposal.side, terms.price, opposite)


cdef inline void check_attack(
    Verdict* verdict, const Proposal* proposal, Party* trader, int64_t now_ns
) noexcept nogil:
    rules = proposal.instrument.rules
    attacks = attacks_of(trader, rules.family, proposal.side)
    used = window_total(&attacks.executed, now_ns) + attacks.reserved
    verdict.party = trader
    count_at_most(
        verdict, HFT_FILTER, used + proposal.more.attacking_lots, rules.hft_lots,
        "attacking {side} quantity {value} in a second {is} above {limit} "
        "({party}, {family}, {source})",
    )


cdef inline bint check_book_terms(
    const Book* book, Verdict* verdict, Proposal* proposal, const Party* member
) noexcept nogil:
    """Also values the terms and says if they attack. Returns False if it could not."""
    instrument, terms = proposal.instrument, &proposal.terms
    check_tick(verdict, instrument, terms.price)
    check_tick(verdict, instrument, terms.stop_price)
    if instrument.rules.no_rule.size:
        return refuse_for(verdict, NO_RULE, "{detail}", instrument.rules.no_rule)
    if instrument.last == NO_PRICE:
        return refuse(verdict, NO_REFERENCE_PRICE, "{symbol} has no close and has not traded")
    if static_price(instrument) == NO_PRICE and instrument.published_sides != BOTH_SIDES:
        if instrument.rules.fluctuation.applies or instrument.rules.tier_count:
            return refuse(verdict, NO_REFERENCE_PRICE, "{symbol} has no close or auction price")

    waits = is_waiting_stop(terms, proposal.side, instrument.last)
    last = max(instrument.last, terms.stop_price) if waits else instrument.last
    price = valuation_price(proposal, last)
    nominal_per_lot = lot_value(instrument, price)
    if nominal_per_lot < 0:
        return refuse(verdict, NO_REFERENCE_PRICE, "a leg of {symbol} has no price")
    check_bands(verdict, proposal, waits, book.settings.bands_both_sides)
    check_size(verdict, proposal, member, times(nominal_per_lot, terms.lots))

    terms.lot_value = nominal_per_lot if price >= last else lot_value(instrument, last)
    if instrument.rules.hft_lots != NO_LIMIT and attacks_book(proposal, waits):
        terms.flags |= ATTACKS_BOOK
    if proposal.kind == QUOTE_SIDE and instrument.prices.best[1 - proposal.side] != NO_PRICE:
        terms.flags |= TRADES_AT_ONCE if attacks_book(proposal, waits) else 0
    return True
