# Fills, trade cancels and corrections, and the positions that they move.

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
    uint32_t fraction  # of a lot, beyond `lots`, in 10^-8


cdef inline void set_quantity(FillImage* fill, int64_t quantity) noexcept nogil:
    fill.lots, fill.fraction = quantity // ONE, quantity % ONE


cdef inline uint64_t trade_key(uint64_t order_id, Slice exec_id) noexcept nogil:
    """By which last goes back if the fill is cancelled. It is the same in every process."""
    exec_id = last_bytes(exec_id, MAX_EXEC_ID_BYTES)
    return order_id << 32 | crc32c(exec_id.at, exec_id.size) | <uint64_t>1 << 63


cdef inline void count_fill(
    Book* book, const FillImage* fill, Position* position, int64_t quantity, wide value
) noexcept nogil:
    trader = party_at(book, fill.trader)
    if position == NULL:
        position = position_of(book, trader, fill.instrument)
    if fill.flags & WAS_ATTACK:
        attacks = &trader.attacks[fill.family][fill.side]
        window_add(&attacks.executed, now_of(book), lots_above(quantity))
    quantity = quantity if fill.side == BUY else -quantity
    add_traded(position, quantity)
    trader.filled_value += value
    if trader.member != trader:  # a foreign order may have no operator
        add_traded(position.member, quantity)
        trader.member.filled_value += value


cdef inline void apply_fill(
    Book* book, History* history, const FillImage* fill, Position* position, Slice exec_id,
    Slice amends,
) noexcept nogil:
    """An amendment gives the fill's new figures. `position` may be NULL."""
    quantity, value = fill.lots * ONE + fill.fraction, fill.value
    execution = original = find_fill(book, history, amends)
    if exec_id.size:
        execution = reach_execution(book, history, exec_id)
        execution.told_as |= bit_of(c'G') | bit_of(c'H') if amends.size else bit_of(c'F')
    if original == NULL:
        if execution != NULL:
            execution.quantity, execution.value = quantity, value
    else:
        execution.original = original if execution != original else NULL
        if fill.flags & ALREADY_COUNTED:
            return
        original.quantity, quantity = quantity, quantity - original.quantity
        original.value, value = value, value - original.value
    history.progress.booked += quantity
    if not fill.flags & ALREADY_COUNTED:
        count_fill(book, fill, position, quantity, value)
    if fill.flags & MOVES_LAST:
        instrument = instrument_at(book, fill.instrument)
        note_trade(instrument, fill.price, now_of(book), trade_key(fill.order_id, exec_id))


cdef inline void record_fill(
    Journal* journal, FillImage fill, Slice exec_id, Slice amends
) noexcept nogil:
    exec_id, amends = last_bytes(exec_id, MAX_EXEC_ID_BYTES), last_bytes(amends, MAX_EXEC_ID_BYTES)
    fill.exec_id_size = exec_id.size
    image = <FillImage*>add_record(journal, FILL, 0, sizeof(FillImage) + exec_id.size, amends)
    image[0] = fill
    copy_bytes(<char*>(image + 1), exec_id.at, exec_id.size)
