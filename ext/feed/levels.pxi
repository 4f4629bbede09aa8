# Bids and offers, keyed by id, by level, by price or not at all.

cdef inline int64_t ranked(int side, int64_t price) noexcept nogil:
    """From a price to its rank, and back."""
    return price if side == BUY or price == NO_PRICE else -price


cdef Depth* depth_of(Book* book, Instrument* instrument) noexcept nogil:
    if instrument.depth == NULL:
        instrument.depth = <Depth*>checked(calloc(1, sizeof(Depth)))
        for side in range(2):
            ladder = &instrument.depth.sides[side]
            ladder.ids, ladder.instrument = &book.md_entry_ids, instrument.prices.instrument
            ladder.horizon = NO_PRICE
    return instrument.depth


cdef void empty_depth(Instrument* instrument, uint16_t feed) noexcept nogil:
    if instrument.depth != NULL:
        hand_over(instrument.depth, feed)
    note_best(instrument, BUY, NO_PRICE, feed)
    note_best(instrument, SELL, NO_PRICE, feed)


cdef int64_t find_rung(const Ladder* ladder, const MDEntry* entry, int64_t rank) noexcept nogil:
    """The one that an entry is about, or -1. A snapshot may have given it without its id."""
    index = rung_named(ladder, entry.known_as)
    if index >= 0:
        return index
    if entry.level:
        index = entry.level - 1
        if entry.action == ENTRY_NEW or index >= ladder.count:
            return -1
        if entry.id and ladder.rungs[index].id:
            return index if entry.action == ENTRY_OVERLAY and not is_in_snapshot(entry) else -1
        return index
    for index in range(ladder.count if rank != NO_PRICE else 0):
        if ladder.rungs[index].rank == rank and not (entry.id and ladder.rungs[index].id):
            return index
    return -1


cdef void lose_unnamed(Ladder* ladder, bint has_depth) noexcept nogil:
    """An update that cannot be placed may be about any entry whose id was never told."""
    cdef int64_t index
    if ladder.count == 1 and not ladder.rungs[0].id and not has_depth:
        remove_rungs(ladder, 0, 1)
    for index in range(ladder.count - 1, -1, -1):
        if not ladder.rungs[index].id and ladder.rungs[index].rank != NO_PRICE:
            lose_rung(ladder, index)


cdef void delete_range(Ladder* ladder, const MDEntry* entry, int64_t rank) noexcept nogil:
    """DeleteThru takes the best down to the entry, and DeleteFrom the entry and all behind it."""
    cdef bint is_thru = entry.action == DELETE_THRU
    index = entry.level - 1 if entry.level else find_rung(ladder, entry, rank)
    if index < 0 and rank == NO_PRICE:
        if is_thru or not entry.id:
            remove_rungs(ladder, 0, MAX_RUNGS)
        if not entry.id:
            ladder.horizon = NO_PRICE
    elif is_thru:
        remove_rungs(ladder, 0, index + 1 if index >= 0 else place_for(ladder, rank, 0))
    else:
        if 0 <= index < ladder.count or index < 0 and rank >= ladder.horizon:
            ladder.horizon = NO_PRICE
        remove_rungs(ladder, index if index >= 0 else place_for(ladder, rank, 0), MAX_RUNGS)


cdef void update_top(Ladder* ladder, const MDEntry* entry, int64_t rank, bint goes) noexcept nogil:
    if goes and NO_PRICE < rank < best_rank(ladder):  # the best before this one
        return
    if goes or field_of(entry, MDEntryPx).size:
        clear_ladder(ladder)
        if not goes:
            insert_rung(ladder, 0, Rung(rank, 0))


cdef void update_keyed(
    Ladder* ladder, const MDEntry* entry, int64_t rank, bint goes, bint has_depth
) noexcept nogil:
    cdef Rung rung = Rung(rank, entry.id)
    index = find_rung(ladder, entry, rank)
    if goes or rank != NO_PRICE:
        drop_lost(ladder, lost_named(ladder, entry.known_as))
    if index >= 0:
        rung.id = rung.id or ladder.rungs[index].id
        if not field_of(entry, MDEntryPx).size and entry.action != ENTRY_NEW:
            rung.rank = ladder.rungs[index].rank
        remove_rungs(ladder, index, index + 1)
    elif not entry.level and entry.action != ENTRY_NEW and not is_in_snapshot(entry):
        if entry.id or goes and rank == NO_PRICE:
            lose_unnamed(ladder, has_depth)
    if goes:
        return
    if entry.level == 1 and rung.rank != NO_PRICE:  # the venue's word that nothing is better
        ladder.horizon = min(ladder.horizon, rung.rank)
        if entry.id:
            remove_rungs(ladder, 0, place_for(ladder, rung.rank, 1))
    if entry.level and not entry.id:
        insert_rung(ladder, min(entry.level - 1, <int64_t>BOOK_LEVELS), rung)
        # A venue does not say when a level is pushed below those that were asked for.
        remove_rungs(ladder, BOOK_LEVELS, MAX_RUNGS)
    elif rung.rank != NO_PRICE:
        insert_rung(ladder, place_for(ladder, rung.rank, entry.level), rung)


cdef inline bint is_order_behind(const MDEntry* entry) noexcept nogil:
    """Not the first of its level, so the level stands whatever becomes of it."""
    position = parse_count(field_of(entry, MDEntryPositionNo))
    return position > 1 and field_of(entry, MDPriceLevel).size > 0


cdef void apply_level(
    Book* book, Instrument* instrument, const MDEntry* entry, int side
) noexcept nogil:
    depth, has_depth = depth_of(book, instrument), venue_at(book, entry.feed - 1).feed.has_depth
    ladder = &depth.sides[side]
    rank = ranked(side, entry.price) if is_possible_price(instrument, entry.price) else NO_PRICE
    cdef bint is_keyed = entry.known_as or entry.level or has_depth or is_in_snapshot(entry)
    cdef bint goes = entry.action == ENTRY_DELETE or (
        not entry.level and parse_rounded(field_of(entry, MDEntrySize)) == 0
    )
    if depth.feed != entry.feed:
        if depth.feed and is_keyed:  # two feeds' keys make no one book
            return
        hand_over(depth, entry.feed)
    if entry.action in (DELETE_THRU, DELETE_FROM):
        delete_range(ladder, entry, rank)
    elif not is_keyed:
        update_top(ladder, entry, rank, goes)
    elif entry.id or not is_order_behind(entry):
        update_keyed(ladder, entry, rank, goes, has_depth)
    note_best(instrument, side, ranked(side, best_rank(ladder)), entry.feed)


cdef void apply_sideless(Book* book, Instrument* instrument, const MDEntry* entry) noexcept nogil:
    """An entry with no MDEntryType is of the side that has its id, else of either."""
    depth = depth_of(book, instrument)
    for side in range(2):
        if has_entry(&depth.sides[side], entry.known_as):
            apply_level(book, instrument, entry, side)
            return
    if depth.feed not in (0, entry.feed) or entry.price == NO_PRICE and not is_deletion(entry):
        return
    for side in range(2):
        ladder = &depth.sides[side]
        if ladder.horizon != NO_PRICE and not is_deletion(entry):  # one out of sight has moved
            ladder.horizon = max(ladder.horizon, ranked(side, entry.price))
        lose_unnamed(ladder, venue_at(book, entry.feed - 1).feed.has_depth)
        note_best(instrument, side, ranked(side, best_rank(ladder)), entry.feed)
