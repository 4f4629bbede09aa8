# A ledger's fills, each under a name, and the one function by which they move positions.

cdef enum:
    MAX_EXEC_ID_BYTES = 256
    UNHASHED_FILLS = 4  # most orders have no more, and walking them saves a cache miss

cdef enum:
    # FillImage.flags. Stored: never renumber.
    WAS_ATTACK = 1
    MOVES_LAST = 2
    ALREADY_COUNTED = 4  # in a snapshot, where the totals are stored whole
    HAS_PRICE = 8  # with that: version 1 kept none there
    MADE_ELSEWHERE = 16  # the risk desk booked it
    IS_NO_TRADE = 32  # but a change to one, a leg or another name
    IS_USUAL = 64  # see reports/usual.pxi. No LEDGER record follows
    IS_LAST = 128  # with that: it has filled the order
    IS_EXECUTION = 256  # it is news of trading, which guards count
    IS_OFF_BOOK = 1024

cdef enum:
    # FillFacts.marks. Stored: never renumber.
    AMENDED = 1
    UNSURE = 2  # it has no ExecID of its own, or was amended twice: a status may take it back
    OVERTAKEN = 4  # by an amendment, whose figures it has. It counts once its own report comes
    UNSENT = 8  # its client has not had its report
    PAIRED = 16  # both its hold and its release have come
    NAMES_HOLD = 32  # it came as a release, with the ExecID of a hold that may yet come
    KEEPS_QUANTITY = 64  # with OVERTAKEN: only its price was amended

# No FIX value holds a delimiter, so this is no venue's ExecID.
cdef const char* INFERRED = b"\x01inferred"


cdef struct FillFacts:
    uint32_t digest  # of its report; 0 if that is not known
    uint32_t trade  # of its TradeID and CumQty, or 0
    char exec_type
    uint8_t marks
    uint16_t leg  # from 1; 0 for the order's own
    int32_t run
    uint64_t link  # shared by a strategy's fill and its legs


cdef struct Fill:
    int64_t quantity  # as it now stands, in 10^-8 of a lot; a leg's in lots of its strategy
    int64_t price  # NO_PRICE if it is not known, or is an earlier day's
    wide value
    Fill* original  # of an amendment or a release: the fill that it is about
    Fill* next
    FillFacts facts
    Owners owners


cdef struct FillImage:
    # The payload of a FILL record, followed by its name and that of any original.
    uint64_t order_id
    int64_t lots
    int64_t price
    wide value
    uint32_t instrument
    uint16_t trader
    uint16_t name_size
    uint8_t side
    uint8_t family
    uint16_t flags
    uint32_t fraction  # of a lot, beyond `lots`, in 10^-8
    FillFacts facts  # versions 1 to 3 lack the rest
    Owners owners
    uint32_t quoted  # the `underlying_key` of a quote that has traded, or 0
    uint32_t quote  # the low half of its id
    wide excess  # of its value over that at its own price


cdef inline Slice name_of(const Fill* fill) noexcept nogil:
    return after(key_text(fill, sizeof(Fill)), sizeof(uint64_t))


cdef inline Slice fill_key(Book* book, const Ledger* ledger, int leg, Slice name) noexcept nogil:
    """Both sides of a trade may share an ExecID, and so may its legs."""
    key = cleared(&book.fill_key)
    (<uint64_t*>extend(key, sizeof(uint64_t)))[0] = <size_t>ledger + leg
    put_slice(key, name)
    return contents(key)


cdef inline Fill* find_fill(Book* book, const Ledger* ledger, int leg, Slice name) noexcept nogil:
    name, fill = last_bytes(name, MAX_EXEC_ID_BYTES), ledger.fills if name.size else NULL
    for _ in range(UNHASHED_FILLS):
        if fill == NULL or fill.facts.leg == leg and same(name_of(fill), name):
            return fill
        fill = fill.next
    return <Fill*>lookup(&book.fills, 0, fill_key(book, ledger, leg, name))


cdef inline Fill* add_fill(Book* book, Ledger* ledger, int leg, Slice name) noexcept nogil:
    """The list has the first few in order, and then the rest from the latest back."""
    cdef Key key = Key(fill_key(book, ledger, leg, last_bytes(name, MAX_EXEC_ID_BYTES)), 0, 0)
    cdef size_t before = 0
    link = &ledger.fills
    while link[0] != NULL and before < UNHASHED_FILLS:
        link, before = &link[0].next, before + 1
    if before < UNHASHED_FILLS:
        fill = <Fill*>table_append(&book.fills, &key)
    else:
        fill = <Fill*>find_or_add(&book.fills, 0, key.text)
    fill.price, fill.next, link[0] = NO_PRICE, link[0], fill
    return fill


cdef inline bint is_counted(const Fill* fill) noexcept nogil:
    return fill.original == NULL and not fill.facts.marks & OVERTAKEN


cdef Fill* next_trade(const Ledger* ledger, int leg, const Fill* fill) noexcept nogil:
    """Each fill of that leg that the venue has told of, starting from NULL."""
    following = fill.next if fill != NULL else ledger.fills
    while following != NULL and not (
        following.facts.leg == leg and is_counted(following)
        and not equals(name_of(following), INFERRED)
    ):
        following = following.next
    return following


cdef inline int64_t quantity_of(const FillImage* fill) noexcept nogil:
    return fill.lots * ONE + fill.fraction


cdef inline void set_quantity(FillImage* fill, int64_t quantity) noexcept nogil:
    fill.lots, fill.fraction = quantity // ONE, quantity % ONE


cdef inline uint64_t trade_key(uint64_t order_id, Slice exec_id) noexcept nogil:
    """By which last goes back if the fill is cancelled. It is the same in every process."""
    exec_id = last_bytes(exec_id, MAX_EXEC_ID_BYTES)
    return order_id << 32 | crc32c(exec_id.at, exec_id.size) | <uint64_t>1 << 63


cdef inline void count_in(
    Book* book, const FillImage* fill, Position* position, const Move* move, wide cost
) noexcept nogil:
    party = position.party
    position.priced += move.priced
    position.cost += cost
    position.filled_value += move.value
    if not fill.flags & ALREADY_COUNTED:
        add_traded(position, move.net)
        party.filled_value += move.value
        move_traded(book, position, party, fill.instrument, move)


cdef void count_for_guards(
    Book* book, Ledger* ledger, const FillImage* fill, const Positions* positions, const Move* move
) noexcept nogil:
    book.executions += 1
    cdef uint16_t executed_as = digest_number(0, fill.owners) + fill.quote
    cdef Execution execution = Execution(
        book.executions, ledger.execution if executed_as == ledger.executed_as else 0,
        move.value - fill.excess, magnitude(move.net),
        NO_PRICE if fill.flags & IS_OFF_BOOK else fill.price, fill.quoted, fill.side,
    )
    ledger.execution, ledger.executed_as = execution.number, executed_as
    for index in range(positions.count):
        if positions.of[index].party.guard != NULL:
            count_execution(book, positions.of[index], &execution)
    if book.guarded_firm != NULL and book.firm == NULL:
        count_execution(book, position_of(book, book.guarded_firm, fill.instrument), &execution)


cdef inline void count_fill(
    Book* book, Ledger* ledger, const FillImage* fill, const Order* order, const Fill* before,
    const Fill* after,
) noexcept nogil:
    cdef Move move
    cdef Positions found
    cdef const Positions* positions = &found
    cdef int64_t sign = 1 if fill.side == BUY else -1
    trader, quantity = party_at(book, fill.trader), after.quantity - before.quantity
    if order != NULL and order.owners == after.owners:
        positions = &order.positions
    else:
        find_positions(book, &found, trader, after.owners, fill.instrument)
    if fill.flags & WAS_ATTACK:
        attacks = attacks_of(trader, fill.family, fill.side)
        window_add(&attacks.executed, now_of(book), lots_above(quantity))
    was_priced = before.quantity if before.price != NO_PRICE else 0
    priced = after.quantity if after.price != NO_PRICE else 0
    cost = sign * (<wide>priced * after.price - <wide>was_priced * before.price)
    move.net, move.priced = sign * quantity, sign * (priced - was_priced)
    move.working[BUY], move.working[SELL], move.value = 0, 0, after.value - before.value
    for index in range(positions.count):
        count_in(book, fill, positions.of[index], &move, cost)
    if book.guards.used and fill.flags & IS_EXECUTION:
        count_for_guards(book, ledger, fill, positions, &move)


cdef inline void move_last(Book* book, const FillImage* fill, Slice exec_id) noexcept nogil:
    if fill.flags & MOVES_LAST:
        instrument = instrument_at(book, fill.instrument)
        note_trade(instrument, fill.price, now_of(book), trade_key(fill.order_id, exec_id))


cdef inline Legs* legs_of(Book* book, Ledger* ledger) noexcept nogil:
    if ledger.legs == NULL:
        ledger.legs = <Legs*>allocate(&book.ledgers, sizeof(Legs))
    return ledger.legs


cdef inline Fill* apply_fill(
    Book* book, Ledger* ledger, const FillImage* image, const Order* order, Slice name,
    Slice original,
) noexcept nogil:
    """Gives the fill of that name these figures, and moves the positions by the difference.

    With an `original` it is only another name for that one. `order` may be NULL.
    """
    cdef Fill before
    leg = image.facts.leg
    fill = find_fill(book, ledger, leg, name)
    if fill == NULL:
        fill = add_fill(book, ledger, leg, name)
        if image.facts.link and not original.size:
            legs_of(book, ledger).fill_counts[leg] += 1
    before.quantity, before.price, before.value = 0, NO_PRICE, 0
    if is_counted(fill):
        before = fill[0]
    if not (before.quantity or before.value):  # or else it stays whose it was
        fill.owners = image.owners
    fill.quantity, fill.price, fill.value = quantity_of(image), image.price, image.value
    fill.facts, fill.original = image.facts, find_fill(book, ledger, leg, original)
    if not is_counted(fill):
        return fill
    if leg:
        legs_of(book, ledger).reported[leg - 1] += fill.quantity - before.quantity
        ledger.legs.price[leg - 1] = fill.price
    elif not image.flags & ALREADY_COUNTED or fill.value or fill.price != NO_PRICE:
        count_fill(book, ledger, image, order, &before, fill)
    if equals(name, INFERRED):
        ledger.inferred = fill.quantity
    move_last(book, image, name)
    return fill


cdef inline void count_usual_fill(Ledger* ledger, const FillImage* fill) noexcept nogil:
    ledger.run.reported += quantity_of(fill)
    ledger.run.shown, ledger.status = ledger.run.reported, c'2' if fill.flags & IS_LAST else c'1'
    ledger.flags |= IS_OPEN


cdef inline void record_fill(
    Journal* journal, FillImage fill, Slice name, Slice original
) noexcept nogil:
    cdef char[2 * MAX_EXEC_ID_BYTES] both
    names, original = last_bytes(name, MAX_EXEC_ID_BYTES), last_bytes(original, MAX_EXEC_ID_BYTES)
    fill.name_size = names.size
    if original.size:
        write_slice(write_slice(both, names), original)
        names = Slice(&both[0], names.size + original.size)
    add_record(journal, FILL, 0, &fill, sizeof(fill), names)
