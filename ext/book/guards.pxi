# What a party has traded lately, for the limits on a runaway program and on a sweep of its quotes.
#
# It follows from the fills. Recovery does not know the limits, so a GUARD record says what to keep.

cdef struct GuardImage:
    # The payload of a GUARD record. A window of 0 is not kept.
    int64_t window_ns
    int64_t sweep_window_ns
    int64_t max_swept_lots
    int64_t sweep_pause_ns
    uint16_t party
    uint16_t watches_prices
    uint16_t is_firms
    uint16_t empties  # since a person has lifted the block


cdef struct Guard:
    GuardImage image
    uint32_t generation  # of its window: a position's prices of an earlier one are stale
    bint is_overrun  # and has yet to be blocked
    int64_t forgotten_ns  # what had left an earlier window does not come back in a longer one
    int64_t paused_until_ns  # in some underlying
    uint64_t sweeps
    Steps traded  # executions and turnover


cdef struct Sweep:
    # Of one party in one underlying.
    int64_t paused_until_ns
    Steps traded  # its amount is in 10^-8 of a lot


cdef struct Execution:
    uint64_t number
    uint64_t earlier  # that of the same order's fill before, or 0
    wide turnover
    int64_t quantity
    int64_t price  # NO_PRICE for a block trade
    uint64_t quoted  # see `underlying_key`; 0 unless a quote has traded
    int side


cdef inline uint32_t underlying_key(const Instrument* instrument) noexcept nogil:
    """It is the same in every process, and is stored where the instruments are not known."""
    name = instrument.underlying if instrument.underlying.size else instrument.symbol
    return <uint32_t>digest_text(0, name) | 1


cdef inline Steps* traded_lately(const Book* book, const Party* party) noexcept nogil:
    return slide(&party.guard.traded, party.guard.image.window_ns, now_of(book))


cdef void empty_window(Guard* guard) noexcept nogil:
    memset(&guard.traded, 0, sizeof(Steps))
    guard.generation, guard.is_overrun = guard.generation + 1, False


cdef void apply_guard(Book* book, Party* party, const GuardImage* image) noexcept nogil:
    if party.guard == NULL:
        party.guard = <Guard*>allocate(&book.guards, sizeof(Guard))
    guard = party.guard
    if guard.image.window_ns:
        traded_lately(book, party)
        guard.forgotten_ns = max(guard.forgotten_ns, now_of(book) - guard.image.window_ns)
    guard.image = image[0]
    guard.image.empties = False
    book.guarded_firm = party if image.is_firms else book.guarded_firm
    if image.empties or not image.window_ns:
        empty_window(guard)


cdef inline void record_guard(Journal* journal, GuardImage image) noexcept nogil:
    add_image(journal, GUARD, 0, &image, sizeof(image))


cdef void guard_by_limits(Book* book, Party* party, bint empties=False) noexcept nogil:
    limits = &party.limits
    cdef GuardImage image = GuardImage(0, 0, 0, 0, party.index, False, party.kind == FIRM, empties)
    if party.has_limits:
        image.watches_prices = limits.max_price_walk_percent != NO_LIMIT
        if image.watches_prices or limits.max_executions != NO_LIMIT or (
            limits.max_turnover != NO_MONEY_LIMIT
        ):
            image.window_ns = limits.window_seconds * SECOND
        if limits.max_swept_lots != NO_LIMIT:
            image.max_swept_lots = limits.max_swept_lots
            image.sweep_window_ns = limits.sweep_window_ms * MILLISECOND
            image.sweep_pause_ns = limits.sweep_pause_seconds * SECOND
    if (
        memcmp(&image, &party.guard.image, sizeof(image)) if party.guard != NULL
        else image.window_ns or image.sweep_window_ns
    ):
        apply_guard(book, party, &image)
        record_guard(book.journal, image)


cdef inline void see_if_overrun(Book* book, Party* party) noexcept nogil:
    traded, limits = traded_lately(book, party), &party.limits
    if party.has_limits and not (party.guard.is_overrun or party.blocks & BLOCKED_FOR_EXECUTIONS):
        if traded.count > limits.max_executions or traded.amount > limits.max_turnover:
            party.guard.is_overrun = True
            push(&book.breaches, party.index, BLOCKED_FOR_EXECUTIONS)


cdef inline Least* prices_traded(const Position* position, int side) noexcept nogil:
    """A sale's is negated, so that the least is its highest."""
    prices, generation = position.prices_traded + side, position.party.guard.generation
    if prices.generation != generation:
        prices.size, prices.generation = 0, generation
    least_in(prices, 0, position.party.guard.forgotten_ns)
    return prices


cdef inline int64_t walked_from(
    const Book* book, const Position* position, int side
) noexcept nogil:
    """Its lowest purchase or its highest sale in the window, or NO_PRICE."""
    if position.prices_traded == NULL:
        return NO_PRICE
    window_ns = position.party.guard.image.window_ns
    least = least_in(prices_traded(position, side), window_ns, now_of(book))
    return NO_PRICE if least == NO_LIMIT else least if side == BUY else -least


cdef inline Sweep* find_sweep(const Book* book, const Party* party, uint64_t key) noexcept nogil:
    return <Sweep*>lookup(&book.sweeps, party.index, Slice(<const char*>&key, sizeof(key)))


cdef inline bint has_paused_quotes(const Book* book, const Party* party) noexcept nogil:
    guard = party.guard
    return guard != NULL and guard.image.sweep_window_ns and guard.paused_until_ns > now_of(book)


cdef inline int64_t pause_left_ns(
    const Book* book, const Party* party, const Instrument* instrument
) noexcept nogil:
    if not has_paused_quotes(book, party):
        return 0
    sweep = find_sweep(book, party, underlying_key(instrument))
    return max(sweep.paused_until_ns - now_of(book), 0) if sweep != NULL else 0


cdef void count_swept(Book* book, Party* party, const Execution* execution) noexcept nogil:
    guard, now_ns = party.guard, now_of(book)
    key = Slice(<const char*>&execution.quoted, sizeof(execution.quoted))
    sweep = <Sweep*>find_or_add(&book.sweeps, party.index, key)
    add_to_steps(
        &sweep.traded, guard.image.sweep_window_ns, now_ns, Step(0, 0, 0, execution.quantity)
    )
    if sweep.traded.amount > <wide>guard.image.max_swept_lots * ONE:
        memset(&sweep.traded, 0, sizeof(Steps))
        if sweep.paused_until_ns <= now_ns:
            guard.sweeps += 1
            push(&book.breaches, party.index, WAS_SWEPT)
        sweep.paused_until_ns = now_ns + guard.image.sweep_pause_ns
        guard.paused_until_ns = max(guard.paused_until_ns, sweep.paused_until_ns)
        note_stopped(book, party)


cdef void count_execution(
    Book* book, Position* position, const Execution* execution
) noexcept nogil:
    party, now_ns = position.party, now_of(book)
    image = &party.guard.image
    if image.window_ns:
        uncount(traded_lately(book, party), execution.earlier)
        more = Step(0, execution.number, 1, execution.turnover)
        add_to_steps(&party.guard.traded, image.window_ns, now_ns, more)
        see_if_overrun(book, party)
    if image.watches_prices and execution.price != NO_PRICE:
        if position.prices_traded == NULL:
            position.prices_traded = <Least*>allocate(&book.guards, 2 * sizeof(Least))
        price = execution.price if execution.side == BUY else -execution.price
        add_to_least(prices_traded(position, execution.side), image.window_ns, now_ns, price)
    if image.sweep_window_ns and execution.quoted:
        count_swept(book, party, execution)


cdef void act_on_breaches(Book* book) noexcept nogil:
    """Recovery finds old ones again, which were acted on at the time."""
    while queue_size(&book.breaches):
        breach = pop(&book.breaches)
        party = party_at(book, breach.key)
        if breach.value == WAS_SWEPT and has_paused_quotes(book, party):
            push(&book.new_blocks, party.index, WAS_SWEPT)
        elif breach.value == BLOCKED_FOR_EXECUTIONS and party.guard.is_overrun:
            party.guard.is_overrun = False
            block_party(book, party, BLOCKED_FOR_EXECUTIONS)
        else:
            continue
        book.is_sweep_due, book.swept_at_ns = True, 0
