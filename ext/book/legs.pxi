# An order in a strategy, as an order in each of its legs. An outright is its own only leg.

cdef struct LegOrder:
    # What an order would add to one outright position.
    const Position* position
    const Instrument* instrument
    int side
    int64_t lots


cdef inline size_t outright_count(const Instrument* instrument) noexcept nogil:
    return instrument.leg_count or 1


cdef inline LegOrder leg_order(
    const Position* position, const Instrument* instrument, int side, int64_t lots, size_t place
) noexcept nogil:
    if not instrument.leg_count:
        return LegOrder(position, instrument, side, lots)
    leg = instrument.legs[place]
    return LegOrder(
        position.derived.legs[place], leg.instrument, side ^ (leg.ratio < 0),
        lots * magnitude(leg.ratio),
    )
