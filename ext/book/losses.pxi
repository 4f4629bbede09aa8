# The day's profit and loss: fills at their prices and opening positions at the close, against last.

cdef wide in_euros(wide points, const Instrument* instrument) noexcept nogil:
    """Of a quantity times a price. It stops at MAX_MONEY."""
    cdef wide product = 0
    if product_overflows(points, instrument.euros_per_point, &product):
        return MAX_MONEY if points > 0 else -MAX_MONEY
    return max(-MAX_MONEY, min(product // ONE, MAX_MONEY))


cdef wide profit_of_strategy(const Position* position, const Instrument* strategy) noexcept nogil:
    """How far from its legs' closes it traded. The rest is in the legs' profits.

    While a leg has no price, it is valued at its own last, less what its other legs count for it.
    """
    cdef wide at_closes = 0, at_lasts = 0, priced = position.priced
    cdef bint has_prices = True
    for place in range(strategy.leg_count):
        leg, quantity = strategy.legs[place].instrument, priced * strategy.legs[place].ratio
        if leg.close != NO_PRICE:
            at_closes += in_euros(quantity * leg.close, leg)
        if leg.last != NO_PRICE:
            at_lasts += in_euros(quantity * leg.last, leg)
        has_prices &= leg.last != NO_PRICE
    if has_prices:
        return at_closes - in_euros(position.cost, strategy)
    if priced and strategy.last == NO_PRICE:
        return at_closes - at_lasts
    return at_closes - at_lasts + in_euros(priced * strategy.last - position.cost, strategy)


cdef wide profit_of(const Position* position, const Instrument* instrument) noexcept nogil:
    cdef wide profit = 0, carried = own_quantity(position) - position.priced
    cdef int64_t priced = position.priced, last = instrument.last
    if instrument.leg_count:
        return profit_of_strategy(position, instrument)
    if last == NO_PRICE:
        return 0
    if instrument.close == NO_PRICE:  # what is carried has no price to be measured from
        priced += position.derived.in_strategies.priced if position.derived != NULL else 0
    else:
        carried += position.derived.in_strategies.net if position.derived != NULL else 0
        profit = carried * (last - instrument.close)
    return in_euros(profit + <wide>priced * last - position.cost, instrument)


cdef inline void block_if_losing(Book* book, Party* party) noexcept nogil:
    if party.is_tracked and -party.profit > party.limits.max_loss:
        if not party.blocks & BLOCKED_FOR_LOSS:
            block_party(book, party, BLOCKED_FOR_LOSS)
            book.is_sweep_due, book.swept_at_ns = True, 0


cdef void revalue(Book* book, bint blocks) noexcept nogil:
    """The positions in instruments whose price or quantity has moved. A loss is judged only once
    all are done, since the legs of a spread offset each other."""
    cdef size_t index = 0
    while index < queue_size(&book.to_revalue):
        instrument = instrument_at(book, queue_front(&book.to_revalue)[index].key)
        index += 1
        position, dependent = instrument.watch.first, instrument.watch.dependents
        while dependent != NULL:
            mark_to_revalue(dependent.strategy)
            dependent = dependent.next
        while position != NULL:
            derived, profit = position.derived, profit_of(position, instrument)
            position.party.profit += profit - derived.profit
            derived.profit, position = profit, derived.next_watched
    while queue_size(&book.to_revalue):
        instrument = instrument_at(book, pop(&book.to_revalue).key)
        instrument.watch.to_revalue, position = &book.to_revalue, instrument.watch.first
        while position != NULL and blocks:
            block_if_losing(book, position.party)
            position = position.derived.next_watched
