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


cdef inline bint covers(
    const Kill* kill, const Party* trader, uint16_t client, int32_t venue,
    const Instrument* instrument,
) noexcept nogil:
    return (
        kill.party in (ANY, trader.index, trader.member.index) and kill.client in (ANY, client)
        and kill.venue in (ANY, venue) and involves(kill, instrument)
    )


cdef inline size_t kill_count(const Book* book) noexcept nogil:
    return book.kills.size // sizeof(Kill)


cdef inline const Kill* kill_at(const Book* book, size_t index) noexcept nogil:
    return <const Kill*>book.kills.at + index


cdef inline const Kill* find_kill(
    const Book* book, const Party* trader, uint16_t client, int32_t venue,
    const Instrument* instrument,
) noexcept nogil:
    """One that stops everything, rather than leaving it close-only."""
    for index in range(kill_count(book)):
        kill = kill_at(book, index)
        if not kill.is_close_only and covers(kill, trader, client, venue, instrument):
            return kill
    return NULL


cdef inline bint is_about_operator(const Kill* kill, const Party* trader) noexcept nogil:
    """Whose position a close-only kill lets be reduced: the operator's, or else its member's."""
    return kill.party == trader.index


cdef bint is_close_only(
    const Book* book, const Party* party, const Instrument* instrument
) noexcept nogil:
    """Whether that may be so for some of its orders."""
    for index in range(kill_count(book) if book.has_close_only_kills else 0):
        kill = kill_at(book, index)
        if kill.is_close_only and kill.party in (ANY, party.index) and involves(kill, instrument):
            return True
    return party.blocks & BLOCKED_FOR_LOSS
