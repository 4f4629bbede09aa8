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


cdef inline Slice fill_key(Book* book, const FillImage* fill, Slice exec_id) noexcept nogil:
    """Both sides of a trade may share an ExecID, so the order is part of the key."""
    key = cleared(&book.scratch)
    put_slice(key, Slice(<const char*>&fill.order_id, sizeof(uint64_t)))
    put_slice(key, exec_id_key(exec_id))
    return contents(key)


cdef inline Fill* find_fill(Book* book, const FillImage* fill, Slice exec_id) noexcept nogil:
    """An order's first fill, often its only one, hangs on its ticket. That saves a cache miss."""
    first = find_ticket(&book.tickets, fill.order_id).first_fill
    if first == NULL or not exec_id.size:
        return NULL
    key = fill_key(book, fill, exec_id)
    if key_scope(first) == fill.side and same(key_text(first, sizeof(Fill)), key):
        return first
    return <Fill*>lookup(&book.fills, fill.side, key)


cdef inline Fill* add_fill(Book* book, const FillImage* fill, Slice exec_id) noexcept nogil:
    ticket, text = find_ticket(&book.tickets, fill.order_id), fill_key(book, fill, exec_id)
    if ticket.first_fill != NULL:
        return <Fill*>find_or_add(&book.fills, fill.side, text)
    cdef Key key = Key(text, fill.side, 0)
    ticket.first_fill = <Fill*>table_append(&book.fills, &key)
    return ticket.first_fill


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
    if find_fill(book, fill, exec_id) != NULL:
        return False
    if exec_id.size:
        add_fill(book, fill, exec_id)[0] = after if original == NULL else Fill(0, 0, original)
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
