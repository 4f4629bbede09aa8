# Open breaks, of the venues that have on_break = "block".

cdef int64_t break_in(
    const Book* book, uint16_t venue, const Party* member, int32_t instrument
) noexcept nogil:
    return (
        blocking_break(book, ANY, member.index, instrument)
        or blocking_break(book, venue, member.index, instrument)
        or blocking_break(book, ANY, ANY, instrument)
        or blocking_break(book, venue, ANY, instrument)
    )


cdef inline void check_breaks(
    const Book* book, Verdict* verdict, const Party* member, const Instrument* instrument,
    uint16_t venue,
) noexcept nogil:
    if likely(not book.blocking_breaks.entries_end):
        return
    id = break_in(book, venue, member, instrument.prices.instrument)
    for place in range(instrument.leg_count):  # trading a strategy trades its legs
        leg = instrument.legs[place].instrument
        id = id or break_in(book, venue, member, leg.prices.instrument)
    cdef const char* wording = "break {value} is open until a person closes it"
    if id:
        refuse_number(verdict, OPEN_BREAK, wording, id)
    elif (id := break_in(book, venue, member, ANY)):
        refuse_whole(verdict, OPEN_BREAK, wording, id)
