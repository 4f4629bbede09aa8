# The best few entries of one side of a venue's book, best first.
#
# A rank is a bid's price or an offer's negated, so that higher is better on both sides. NO_PRICE,
# the lowest, holds the place of a level that the feed has not told.

cdef enum:
    MAX_RUNGS = 32
    MAX_LOST_IDS = 512


cdef struct Rung:
    int64_t rank
    uint64_t id  # 0 if it has none


cdef struct Ladder:
    Array* ids
    uint32_t instrument
    int64_t count
    int64_t horizon  # the venue may have entries up to this rank that are not here
    Buffer lost  # their ids, oldest first: a change with nothing else may bring one to the top
    Rung[MAX_RUNGS] rungs


cdef struct Depth:
    uint16_t feed  # whose entries these are, as in Prices
    Ladder[2] sides


cdef inline int64_t best_rank(const Ladder* ladder) noexcept nogil:
    if ladder.count and ladder.rungs[0].rank >= ladder.horizon:
        return ladder.rungs[0].rank
    return NO_PRICE


cdef void remove_rungs(Ladder* ladder, int64_t begin, int64_t end) noexcept nogil:
    end = min(end, ladder.count)
    if 0 <= begin < end:
        for index in range(begin, end):
            count_md_entry_id(ladder.ids, ladder.rungs[index].id, ladder.instrument, -1)
        memmove(&ladder.rungs[begin], ladder.rungs + end, (ladder.count - end) * sizeof(Rung))
        ladder.count -= end - begin


cdef int64_t lost_named(const Ladder* ladder, uint64_t id) noexcept nogil:
    for index in range(ladder.lost.size // sizeof(uint64_t)):
        if (<uint64_t*>ladder.lost.at)[index] == id:
            return index
    return -1


cdef void drop_lost(Ladder* ladder, int64_t index) noexcept nogil:
    if index >= 0:
        id = <uint64_t*>ladder.lost.at + index
        count_md_entry_id(ladder.ids, id[0], ladder.instrument, -1)
        ladder.lost.size -= sizeof(uint64_t)
        memmove(id, id + 1, ladder.lost.size - index * sizeof(uint64_t))


cdef void note_lost(Ladder* ladder, Rung rung) noexcept nogil:
    """The venue may still have it, so nothing worse can be taken for the best."""
    ladder.horizon = max(ladder.horizon, rung.rank)
    if rung.id:
        if ladder.lost.size == MAX_LOST_IDS * sizeof(uint64_t):
            drop_lost(ladder, 0)
        (<uint64_t*>extend(&ladder.lost, sizeof(uint64_t)))[0] = rung.id
        count_md_entry_id(ladder.ids, rung.id, ladder.instrument, 1)


cdef void lose_rung(Ladder* ladder, int64_t index) noexcept nogil:
    note_lost(ladder, ladder.rungs[index])
    remove_rungs(ladder, index, index + 1)


cdef void insert_rung(Ladder* ladder, int64_t index, Rung rung) noexcept nogil:
    if index >= MAX_RUNGS:
        note_lost(ladder, rung)
        return
    if ladder.count == MAX_RUNGS:
        lose_rung(ladder, MAX_RUNGS - 1)
    for unknown in range(max(ladder.count, 0), index):
        ladder.rungs[unknown] = Rung(NO_PRICE, 0)
    ladder.count = max(ladder.count, index)
    memmove(ladder.rungs + index + 1, &ladder.rungs[index], (ladder.count - index) * sizeof(Rung))
    ladder.rungs[index] = rung
    ladder.count += 1
    count_md_entry_id(ladder.ids, rung.id, ladder.instrument, 1)


cdef void clear_ladder(Ladder* ladder) noexcept nogil:
    remove_rungs(ladder, 0, MAX_RUNGS)
    while ladder.lost.size:
        drop_lost(ladder, ladder.lost.size // sizeof(uint64_t) - 1)
    ladder.horizon = NO_PRICE


cdef int64_t rung_named(const Ladder* ladder, uint64_t id) noexcept nogil:
    for index in range(ladder.count if id else 0):
        if ladder.rungs[index].id == id:
            return index
    return -1


cdef inline bint has_entry(const Ladder* ladder, uint64_t id) noexcept nogil:
    return rung_named(ladder, id) >= 0 or lost_named(ladder, id) >= 0


cdef int64_t place_for(const Ladder* ladder, int64_t rank, int64_t level) noexcept nogil:
    """Behind all that is better. With no level to say otherwise, an untold one may be."""
    cdef int64_t index = max(level - 1, 0)
    while index < ladder.count and (
        ladder.rungs[index].rank > rank or not level and ladder.rungs[index].rank == NO_PRICE
    ):
        index += 1
    return index


cdef void hand_over(Depth* depth, uint16_t feed) noexcept nogil:
    """Empties it, for that feed to fill."""
    clear_ladder(&depth.sides[0])
    clear_ladder(&depth.sides[1])
    depth.feed = feed


cdef void free_depth(Depth* depth) noexcept nogil:
    for side in range(2 if depth != NULL else 0):
        free_buffer(&depth.sides[side].lost)
    free(depth)
