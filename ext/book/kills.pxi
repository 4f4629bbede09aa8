# Which kill covers an order.

cdef inline bint is_in_kill(const Kill* kill, const Instrument* instrument) noexcept nogil:
    return kill.instrument in (ANY, <int32_t>instrument.prices.instrument) and (
        not kill.underlying.size or kill.underlying.at == instrument.underlying.at
    )


cdef bint involves(const Kill* kill, const Instrument* instrument) noexcept nogil:
    """Trading a strategy trades its legs."""
    if instrument == NULL:
        return kill.instrument == ANY and not kill.underlying.size
    for place in range(instrument.leg_count):
        if is_in_kill(kill, instrument.legs[place].instrument):
            return True
    return is_in_kill(kill, instrument)


cdef struct Subject:
    # All that a kill looks at.
    const Party* trader
    Owners owners
    uint16_t client
    int32_t venue
    const Instrument* instrument


cdef inline bint covers(const Kill* kill, const Subject* subject) noexcept nogil:
    return (
        kill.party in (ANY, subject.trader.index, subject.trader.member.index)
        and subject.owners & kill.owner_mask == kill.owners and kill.client in (ANY, subject.client)
        and kill.venue in (ANY, subject.venue) and involves(kill, subject.instrument)
    )


cdef bint covers_order(Book* book, const Kill* kill, const Order* order) noexcept nogil:
    """In any of its versions. One from before its session had a customer is now that customer's."""
    image = &order.image
    cdef Subject subject = Subject(
        order.trader, 0, image.client, image.venue, instrument_at(book, image.instrument)
    )
    for index in range(order.version_count if order.is_moving else 1):
        subject.owners = owners_of_version(book, order, index)
        if not owner_in(subject.owners, CUSTOMER):
            subject.owners |= as_owner(client_at(book, image.client).customer)
        if covers(kill, &subject):
            return True
    return False


cdef inline size_t kill_count(const Book* book) noexcept nogil:
    return book.kills.size // sizeof(Kill)


cdef inline const Kill* kill_at(const Book* book, size_t index) noexcept nogil:
    return <const Kill*>book.kills.at + index


cdef inline const Kill* find_kill(const Book* book, const Subject* subject) noexcept nogil:
    """One that stops everything, rather than leaving it close-only."""
    for index in range(kill_count(book)):
        kill = kill_at(book, index)
        if not kill.is_close_only and covers(kill, subject):
            return kill
    return NULL


cdef inline bint is_killed(Book* book, const Order* order) noexcept nogil:
    for index in range(kill_count(book)):
        kill = kill_at(book, index)
        if not kill.is_close_only and covers_order(book, kill, order):
            return True
    return False


cdef inline bint is_measured_by(const Kill* kill, const Party* party) noexcept nogil:
    """Whether that is the party whose position a close-only kill lets be reduced."""
    return party.kind == kill.measured and (
        party.kind < CUSTOMER or owner_in(kill.owners, party.kind) in (0, party.index)
    )


cdef bint is_close_only(
    const Book* book, const Party* party, const Instrument* instrument
) noexcept nogil:
    """Whether that may be so for some of its orders."""
    for index in range(kill_count(book) if book.has_close_only_kills else 0):
        kill = kill_at(book, index)
        if kill.is_close_only and kill.party in (ANY, party.index) and involves(kill, instrument):
            return True
    return party.blocks & BLOCKED_FOR_LOSS
