# Fills, trade cancels and corrections, and the positions that they move.

cdef enum:
    # FillImage.flags. Stored: never renumber.
    WAS_ATTACK = 1
    MOVES_LAST = 2
    ALREADY_COUNTED = 4  # in a snapshot, where the totals are stored whole
    HAS_PRICE = 8  # with that: version 1 kept none there
    MADE_ELSEWHERE = 16  # the risk desk booked it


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


cdef inline int64_t quantity_of(const FillImage* fill) noexcept nogil:
    return fill.lots * ONE + fill.fraction


cdef inline void set_quantity(FillImage* fill, int64_t quantity) noexcept nogil:
    fill.lots, fill.fraction = quantity // ONE, quantity % ONE


cdef inline uint64_t trade_key(uint64_t order_id, Slice exec_id) noexcept nogil:
    """By which last goes back if the fill is cancelled. It is the same in every process."""
    exec_id = last_bytes(exec_id, MAX_EXEC_ID_BYTES)
    return order_id << 32 | crc32c(exec_id.at, exec_id.size) | <uint64_t>1 << 63


cdef inline void count_in(
    Book* book, const FillImage* fill, Party* party, Position* position, const Move* move, wide cost
) noexcept nogil:
    position.priced += move.priced
    position.cost += cost
    position.filled_value += move.value
    if not fill.flags & ALREADY_COUNTED:
        add_traded(position, move.net)
        party.filled_value += move.value
        move_traded(book, position, party, fill.instrument, move)


cdef inline void count_fill(
    Book* book, const FillImage* fill, Position* position, const Execution* before,
    const Execution* after,
) noexcept nogil:
    cdef Move move
    cdef int64_t sign = 1 if fill.side == BUY else -1
    trader, quantity = party_at(book, fill.trader), after.quantity - before.quantity
    if position == NULL:
        position = position_of(book, trader, fill.instrument)
    if fill.flags & WAS_ATTACK:
        attacks = &trader.attacks[fill.family][fill.side]
        window_add(&attacks.executed, now_of(book), lots_above(quantity))
    was_priced = before.quantity if before.price != NO_PRICE else 0
    priced = after.quantity if after.price != NO_PRICE else 0
    cost = sign * (<wide>priced * after.price - <wide>was_priced * before.price)
    move.net, move.priced = sign * quantity, sign * (priced - was_priced)
    move.working[BUY], move.working[SELL], move.value = 0, 0, after.value - before.value
    count_in(book, fill, trader, position, &move, cost)
    if trader.member != trader:  # a foreign order may have no operator
        count_in(book, fill, trader.member, position.member, &move, cost)


cdef inline void move_last(Book* book, const FillImage* fill, Slice exec_id) noexcept nogil:
    if fill.flags & MOVES_LAST:
        instrument = instrument_at(book, fill.instrument)
        note_trade(instrument, fill.price, now_of(book), trade_key(fill.order_id, exec_id))


cdef inline void apply_fill(
    Book* book, History* history, const FillImage* fill, Position* position, Slice exec_id,
    Slice amends,
) noexcept nogil:
    """An amendment gives the fill's new figures. `position` may be NULL."""
    cdef Execution before, after
    before.quantity, before.price, before.value = 0, NO_PRICE, 0
    after.quantity = quantity_of(fill)
    after.price, after.value = fill.price, fill.value
    if fill.flags & (ALREADY_COUNTED | HAS_PRICE) == ALREADY_COUNTED:
        after.price = NO_PRICE
    execution = original = find_fill(book, history, amends)
    if exec_id.size:
        execution = reach_execution(book, history, exec_id)
        execution.told_as |= bit_of(c'G') | bit_of(c'H') if amends.size else bit_of(c'F')
        execution.original = original if execution != original else NULL
    if original != NULL:
        if fill.flags & ALREADY_COUNTED:
            return
        before, execution = original[0], original
        after.price = before.price if fill.price == NO_PRICE else fill.price
    if execution != NULL:
        execution.quantity, execution.value = after.quantity, after.value
        execution.price = after.price
    history.progress.booked += after.quantity - before.quantity
    if not fill.flags & ALREADY_COUNTED or after.value or after.price != NO_PRICE:
        count_fill(book, fill, position, &before, &after)
    move_last(book, fill, exec_id)


cdef inline void record_fill(
    Journal* journal, FillImage fill, Slice exec_id, Slice amends
) noexcept nogil:
    cdef char[2 * MAX_EXEC_ID_BYTES] both
    ids, amends = last_bytes(exec_id, MAX_EXEC_ID_BYTES), last_bytes(amends, MAX_EXEC_ID_BYTES)
    fill.exec_id_size = ids.size
    if amends.size:
        write_slice(write_slice(both, ids), amends)
        ids = Slice(&both[0], ids.size + amends.size)
    add_record(journal, FILL, 0, &fill, sizeof(fill), ids)
