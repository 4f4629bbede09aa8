# Quantities are kept in 10^-8 of a lot, so a sum of them would wrap above 9e10 lots. A fill from a
# venue is booked only up to a bound, which leaves room to add four such sums.

cdef enum:
    # It would take 7 × 10^7 fills no larger to get from the bound to a wrap.
    ORDINARY_LOTS = 1000


cdef inline int64_t room_after(int64_t net, int64_t priced, int64_t ratio) noexcept nogil:
    """How much more fits, of what adds `ratio` times as much to both."""
    used = max(net, priced) if ratio > 0 else -min(net, priced)
    return max(MAX_QUANTITY - max(used, 0), 0) // magnitude(ratio)


cdef int64_t room_in(const Position* position, int64_t sign) noexcept nogil:
    room, derived = room_after(own_quantity(position), position.priced, sign), position.derived
    for place in range(derived.instrument.leg_count if derived != NULL else 0):
        held, leg = &derived.legs[place].derived.in_strategies, derived.instrument.legs[place]
        whole = own_quantity(derived.legs[place]) + held.net  # which the next day opens with
        room = min(room, room_after(held.net, held.priced, sign * leg.ratio))
        room = min(room, room_after(whole, 0, sign * leg.ratio))
    return room


cdef int64_t change_that_fits(Book* book, const Report* report, int64_t change) noexcept nogil:
    """Opens a break unless that is all of it. Undoing a fill can enlarge a position too."""
    cdef int64_t sign = 1 if (change > 0) == (report.side == BUY) else -1
    image, ledger = &report.first.image, report.ledger
    cdef Positions positions
    cdef int64_t room = MAX_QUANTITY * 2
    find_positions(book, &positions, party_at(book, image.trader), report.owners, image.instrument)
    for index in range(positions.count):
        room = min(room, room_in(positions.of[index], sign))
    if change > 0:
        booked = traded_by_legs(ledger) if report.leg else tally(ledger).reported + ledger.inferred
        room = min(room, max(MAX_QUANTITY - booked, 0))
    if magnitude(change) <= room:
        return change
    flag(book, report, "overfill", "it is booked only as far as a position of 2 x 10^10 lots")
    return room if change > 0 else -room
