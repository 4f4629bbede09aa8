# An instrument's latest trades, so that last can go back when one is cancelled.

cdef enum:
    TAPE_TRADES = 16
    TWIN_SECONDS = 5  # how far apart our fill and the feed's word of it may come

cdef enum:
    # Trade.source. Stored: never renumber.
    OTHER_SOURCE
    OWN_FILL
    FEED_TRADE
    UNCOUNTED_TRADE  # kept without a price, so that its cancel takes no other


cdef struct Trade:
    int64_t price  # NO_PRICE once cancelled
    int64_t first_price
    int64_t at_ns  # of an uncounted one, its size
    uint64_t key  # 0 if it has no id
    uint32_t source
    uint32_t is_presumed  # amended only because its twin was


cdef struct Tape:
    size_t count  # ever added
    int64_t earlier  # last, before the oldest that is kept
    int64_t opening  # the feed's OpeningPrice, which its snapshots repeat all day
    int64_t clearing  # and its AuctionClearingPrice. Not journaled
    Trade[TAPE_TRADES] trades
    size_t indexed_count
    uint64_t[TAPE_TRADES] indexed  # the feed's latest ids, which lead to this instrument


cdef inline size_t trades_kept(const Tape* tape) noexcept nogil:
    return min(tape.count, <size_t>TAPE_TRADES) if tape != NULL else 0


cdef inline Trade* trade_at(Tape* tape, size_t age) noexcept nogil:
    """The latest is of age 0."""
    return &tape.trades[(tape.count - 1 - age) % TAPE_TRADES]


cdef inline void append_trade(Tape* tape, Trade trade) noexcept nogil:
    slot = &tape.trades[tape.count % TAPE_TRADES]
    if tape.count >= TAPE_TRADES and slot.price != NO_PRICE:
        tape.earlier = slot.price
    slot[0] = trade
    tape.count += 1


cdef int64_t last_on(Tape* tape) noexcept nogil:
    for age in range(trades_kept(tape)):
        if trade_at(tape, age).price != NO_PRICE:
            return trade_at(tape, age).price
    return tape.earlier


cdef int64_t find_trade(Tape* tape, uint32_t source, uint64_t key) noexcept nogil:
    """Its age, or -1."""
    for age in range(trades_kept(tape) if key else 0):
        if trade_at(tape, age).key == key and trade_at(tape, age).source == source:
            return age
    return -1


cdef Trade* twin_of(Tape* tape, int64_t age) noexcept nogil:
    """Our fill and the feed's trade share no id, so it is the nearest at that price."""
    cdef int64_t distance, other
    trade = trade_at(tape, age)
    for distance in range(2, 2 * TAPE_TRADES):
        other = age + distance // 2 if distance % 2 else age - distance // 2
        if 0 <= other < <int64_t>trades_kept(tape):
            twin = trade_at(tape, other)
            if twin.source not in (trade.source, OTHER_SOURCE) and twin.price == trade.price:
                if trade.at_ns - TWIN_SECONDS * SECOND <= twin.at_ns:
                    if twin.at_ns <= trade.at_ns + TWIN_SECONDS * SECOND:
                        return twin
    return NULL


cdef bint undo_presumption(Tape* tape, const Trade* trade, int64_t price) noexcept nogil:
    """The other source told of this amendment first, and a like trade was taken for its twin."""
    for age in range(trades_kept(tape)):
        other = trade_at(tape, age)
        if other != trade and other.is_presumed and other.source == trade.source:
            if other.price == price and other.first_price == trade.price:
                other.price, other.is_presumed = other.first_price, False
                return True
    return False


cdef void reprice(Tape* tape, int64_t age, int64_t price) noexcept nogil:
    trade = trade_at(tape, age)
    if trade.price not in (price, NO_PRICE) and not undo_presumption(tape, trade, price):
        if (twin := twin_of(tape, age)) != NULL:
            twin.price, twin.is_presumed = price, True
    trade.price, trade.is_presumed = price, False
