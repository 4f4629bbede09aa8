# Delta and vega: each instrument's, and their totals in the rows of `products` that limit them.
#
# What is held counts in the outrights. What is working counts where it was ordered, since a
# strategy's legs trade together and so offset each other. Figures are scaled like money.

GREEK_NAMES = ("delta", "vega")


cdef struct PerLot:
    # These differ only for an option without a delta.
    wide least
    wide most


cdef inline wide greek_limit(const ProductLimits* limits, int greek) noexcept nogil:
    return limits.max_delta if greek == DELTA else limits.max_vega


cdef inline int limited_greeks(const ProductLimits* limits) noexcept nogil:
    """A bit for each."""
    return (limits.max_delta != NO_MONEY_LIMIT) | (limits.max_vega != NO_MONEY_LIMIT) << 1


cdef inline bint counts_greek(
    const ProductRow* row, const Instrument* instrument, int greek
) noexcept nogil:
    return greek_limit(&row.limits, greek) != NO_MONEY_LIMIT and (
        greek == DELTA or instrument.product == OPTION or instrument.leg_count != 0
    )


cdef inline int64_t greek_of(const Instrument* outright, int greek) noexcept nogil:
    """NO_PRICE if it is not known."""
    if outright.product != OPTION:
        return ONE if greek == DELTA else 0
    posted = outright.posted.values[greek]
    return outright.filed_greeks[greek] if posted == NO_PRICE else posted


cdef inline PerLot per_lot(
    const ProductRow* row, const Instrument* instrument, int greek
) noexcept nogil:
    """gateway/instruments/greeks.py bounds the greeks, so that this cannot wrap."""
    cdef PerLot total = PerLot(0, 0)
    cdef const Instrument* outright = instrument
    cdef wide ratio = 1, one, other
    for place in range(outright_count(instrument)):
        if instrument.leg_count:
            outright, ratio = instrument.legs[place].instrument, instrument.legs[place].ratio
        if not instrument.leg_count or is_in_product(row, outright):
            one = other = greek_of(outright, greek)
            if one == NO_PRICE:
                one, other = 0, direction_of(outright) * ONE if greek == DELTA else 0
            one, other = one * outright.multiplier * ratio, other * outright.multiplier * ratio
            total.least += min(one, other)
            total.most += max(one, other)
    return total


cdef inline wide highest(PerLot lot, int64_t lots, Reach* reach) noexcept nogil:
    """The most that so many lots, long or short, may be."""
    cdef wide product = 0
    is_beyond = product_overflows(lot.most if lots > 0 else lot.least, lots, &product)
    if is_beyond or not -MAX_MONEY < product < MAX_MONEY:
        reach.uncounted = 1
        return 0
    return product


cdef inline Reach reach_with(
    const Position* position, const ProductRow* row, int greek, int side, int64_t more_lots
) noexcept nogil:
    cdef Reach reach = Reach(0, 0, 0)
    cdef int64_t bought = position.working[BUY] + (more_lots if side == BUY else 0)
    cdef int64_t sold = position.working[SELL] + (more_lots if side == SELL else 0)
    instrument = position.derived.instrument
    lot = per_lot(row, instrument, greek)
    if instrument.leg_count:  # an unknown delta may put its buys and its sells on the same side
        reach.up = max(highest(lot, bought, &reach), 0) + max(highest(lot, -sold, &reach), 0)
        reach.down = max(highest(lot, -bought, &reach), 0) + max(highest(lot, sold, &reach), 0)
        return reach
    longest, shortest = net_of(position) + bought, net_of(position) - sold
    at_longest, at_shortest = highest(lot, longest, &reach), highest(lot, shortest, &reach)
    reach.up, reach.down = max(at_longest, at_shortest), -min(at_longest, at_shortest)
    if lot.least != lot.most:
        reach.down = max(highest(lot, -longest, &reach), highest(lot, -shortest, &reach))
    return reach


cdef inline void move_reach(Reach* total, const Reach* before, const Reach* after) noexcept nogil:
    total.up += after.up - before.up
    total.down += after.down - before.down
    total.uncounted += after.uncounted - before.uncounted


cdef inline wide figure_of(const Reach* total) noexcept nogil:
    return max(total.up, total.down, MAX_MONEY if total.uncounted else 0)


cdef void reckon_greeks(Position* position) noexcept nogil:
    for index in range(position.derived.share_count):
        share = position.derived.shares + index
        for greek in range(GREEK_COUNT if share.greeks != NULL else 0):
            if counts_greek(share.row, position.derived.instrument, greek):
                reach = reach_with(position, share.row, greek, BUY, 0)
                move_reach(share.row.greeks + greek, share.greeks + greek, &reach)
                share.greeks[greek] = reach


cdef void follow_greeks(Book* book, Position* position) noexcept nogil:
    """For new shares. Each of its outrights learns of it, once."""
    derived = position.derived
    instrument, was_known = derived.instrument, derived.has_greeks
    for index in range(derived.share_count):
        if limited_greeks(&derived.shares[index].row.limits):
            size = GREEK_COUNT * sizeof(Reach)
            derived.shares[index].greeks = <Reach*>allocate(&book.derived, size)
            derived.has_greeks = True
    for place in range(outright_count(instrument) if derived.has_greeks != was_known else 0):
        outright = instrument.legs[place].instrument if instrument.leg_count else instrument
        holder = <Holder*>allocate(&book.derived, sizeof(Holder))
        holder[0] = Holder(position, outright.holders)
        outright.holders = holder


cdef void record_greeks(Journal* journal, const Instrument* instrument) noexcept nogil:
    add_image(journal, GREEKS, 0, &instrument.posted, sizeof(PostedGreeks))


cdef void revalue_greeks(const Instrument* instrument) noexcept nogil:
    holder = instrument.holders
    while holder != NULL:
        reckon_greeks(holder.position)
        holder = holder.next


cdef void post_greek(Book* book, Instrument* instrument, int greek, int64_t value) noexcept nogil:
    instrument.posted.values[greek] = value
    instrument.posted.displaced[greek] = instrument.filed_greeks[greek]
    record_greeks(book.journal, instrument)
    revalue_greeks(instrument)


cdef void file_greek(Book* book, Instrument* instrument, int greek, int64_t value) noexcept nogil:
    """A posted one gives way for good to a new value. The caller derives all totals afterwards."""
    posted = &instrument.posted
    instrument.filed_greeks[greek] = value
    if posted.values[greek] != NO_PRICE and posted.displaced[greek] != value:
        posted.values[greek] = NO_PRICE
        record_greeks(book.journal, instrument)


cdef bint restore_greeks(Book* book, const Record* record) noexcept nogil:
    image = <const PostedGreeks*>(record + 1)
    if image.instrument >= MAX_INSTRUMENTS:
        return False
    instrument = reach_instrument(book, image.instrument)
    instrument.posted = image[0]
    revalue_greeks(instrument)
    return True
