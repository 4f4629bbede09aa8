# The limits on what a party has traded lately.

cdef void check_executions(const Book* book, Verdict* verdict, const Party* party) noexcept nogil:
    """Only a fill can pass them, so this says how near they are."""
    traded, limits = traded_lately(book, party), &party.limits
    compare(
        verdict, EXECUTION_THROTTLE, False, traded.count, limits.max_executions, 0,
        "executions {value} in the window {is} above {limit} (max_executions of {party})",
    )
    compare(
        verdict, EXECUTION_THROTTLE, False, traded.amount, limits.max_turnover, MONEY_DECIMALS,
        "turnover {value} in the window {is} above {limit} euros (max_turnover of {party})",
    )


cdef inline int64_t expected_price(const Proposal* proposal) noexcept nogil:
    instrument, terms, side = proposal.instrument, &proposal.terms, proposal.side
    if terms.price != NO_PRICE:
        return terms.price
    if is_waiting_stop(terms, side, instrument.last):
        return terms.stop_price
    best = instrument.prices.best[1 - side]
    return best if best != NO_PRICE else instrument.last


cdef inline void check_price_walk(
    const Book* book, Verdict* verdict, const Proposal* proposal, const Position* position
) noexcept nogil:
    side, percent = proposal.side, position.party.limits.max_price_walk_percent
    start, price = walked_from(book, position, side), expected_price(proposal)
    if start != NO_PRICE and price == NO_PRICE:
        refuse(verdict, NO_REFERENCE_PRICE, "{symbol} has no price for max_price_walk_percent")
    if NO_PRICE in (start, price) or not (is_better(side, price, start) or verdict.is_tracing):
        return
    cdef Band band = band_around(start, Width(True, percent, 0))
    edge = band.high if side == BUY else band.low
    verdict.band, verdict.basis = &band, "own lowest" if side == BUY else "own highest"
    compare(
        verdict, PRICE_WALK, is_better(side, price, edge), price, edge, PRICE_DECIMALS,
        "{side} at {value} {is} beyond {limit} ({band}, max_price_walk_percent of {party})",
    )


cdef inline void check_guard(
    const Book* book, Verdict* verdict, const Proposal* proposal, const Position* position
) noexcept nogil:
    party, instrument = position.party, proposal.instrument
    if verdict.is_tracing and not party.blocks & BLOCKED_FOR_EXECUTIONS:
        check_executions(book, verdict, party)
    # A strategy's price may be near zero, where a percentage means nothing.
    if party.guard.image.watches_prices and not is_block_trade(proposal.kind):
        if not instrument.leg_count:
            check_price_walk(book, verdict, proposal, position)
    if proposal.kind == QUOTE_SIDE and party.guard.image.sweep_window_ns:
        left_ms = (pause_left_ns(book, party, instrument) + MILLISECOND - 1) // MILLISECOND
        compare(
            verdict, QUOTE_PROTECTION, left_ms > 0, left_ms, 0, 3,
            "{symbol} {is} paused, for {value} s more, after a sweep (max_swept_lots of {party})",
        )
