# Fills, trade cancels and corrections: each counts once, and moves the positions.

cdef enum:
    # FillImage.flags. Stored: never renumber.
    WAS_ATTACK = 1
    MOVES_LAST = 2
    ALREADY_COUNTED = 4  # in a snapshot, where the totals are stored whole


cdef struct FillImage:
    # The payload of a FILL record, followed by its ExecID and that of any fill which it amends.
    uint64_t order_id
    int64_t lots
    int64_t price
    wide value
    uint32_t instrument
    uint16_t trader
    uint16_t exec_id_size
    uint8_t side
    uint8_t family
    uint16_t flags
    uint32_t unused


cdef struct Fill:
    int64_t lots
    wide value
    Fill* original  # of a cancel or correction: the fill that now has its figures


cdef inline Slice exec_id_key(Slice exec_id) noexcept nogil:
    size = min(exec_id.size, <size_t>256)  # ids differ at their ends
    return Slice(exec_id.at + exec_id.size - size, size)


cdef inline Key fill_key(Book* book, const FillImage* fill, Slice exec_id) noexcept nogil:
    """Both sides of a trade may share an ExecID, so the order is part of the key."""
    key = cleared(&book.scratch)
    put_slice(key, Slice(<const char*>&fill.order_id, sizeof(uint64_t)))
    put_slice(key, exec_id_key(exec_id))
    return make_key(fill.side, contents(key))


cdef inline Fill* find_fill(Book* book, const FillImage* fill, Slice exec_id) noexcept nogil:
    key = fill_key(book, fill, exec_id)
    return <Fill*>table_find(&book.fills, &key) if exec_id.size else NULL


cdef inline void count_fill(
    Book* book, const FillImage* fill, Position* position, int64_t lots, wide value
) noexcept nogil:
    trader = party_at(book, fill.trader)
    if position == NULL:
        position = position_of(book, trader, fill.instrument)
    signed_lots = lots if fill.side == BUY else -lots
    position.traded += signed_lots
    position.member.traded += signed_lots
    trader.filled_value += value
    trader.member.filled_value += value
    if fill.flags & WAS_ATTACK:
        window_add(&trader.attacks[fill.family][fill.side].executed, now_of(book), lots)
    if fill.flags & MOVES_LAST:
        note_trade(instrument_at(book, fill.instrument), fill.price, now_of(book))


cdef inline bint apply_fill(
    Book* book, const FillImage* fill, Position* position, Slice exec_id, Slice amends
) noexcept nogil:
    """Returns False, having done nothing, for one seen before. `position` may be NULL."""
    cdef Fill before = Fill(0, 0, NULL), after = Fill(fill.lots, fill.value, NULL)
    original = find_fill(book, fill, amends) if amends.size else NULL
    if original != NULL and original.original != NULL:
        original = original.original
    if exec_id.size:
        key = fill_key(book, fill, exec_id)
        if table_find(&book.fills, &key) != NULL:
            return False
        (<Fill*>table_add(&book.fills, &key))[0] = (
            after if original == NULL else Fill(0, 0, original)
        )
    if fill.flags & ALREADY_COUNTED:
        return True
    if original != NULL:
        before, original[0] = original[0], after
    count_fill(book, fill, position, after.lots - before.lots, after.value - before.value)
    return True


cdef inline void record_fill(
    Journal* journal, FillImage fill, Slice exec_id, Slice amends
) noexcept nogil:
    exec_id, amends = exec_id_key(exec_id), exec_id_key(amends)
    fill.exec_id_size = exec_id.size
    image = <FillImage*>add_record(journal, FILL, 0, sizeof(FillImage) + exec_id.size, amends)
    image[0] = fill
    copy_bytes(<char*>(image + 1), exec_id.at, exec_id.size)


cdef inline bint book_fill(
    Book* book, const FillImage* fill, Position* position, Slice exec_id, Slice amends
) noexcept nogil:
    if not apply_fill(book, fill, position, exec_id, amends):
        return False
    record_fill(book.journal, fill[0], exec_id, amends)
    return True
