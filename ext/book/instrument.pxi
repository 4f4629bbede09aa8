# An instrument, its prices, and the bands that follow from them.

cdef enum:
    MAX_LEGS = 8
    MAX_TIERS = 8
    MAX_FAMILIES = 32
    NO_FAMILY = MAX_FAMILIES - 1

cdef enum:
    BUY
    SELL
    BOTH_SIDES = 3  # as bits


cdef enum Phase:
    # Stored: never renumber.
    CONTINUOUS
    AUCTION
    HALTED
    CLOSED

PHASES = ("continuous", "auction", "halted", "closed")


cdef enum Product:
    FUTURE
    OPTION
    CURRENCY_PAIR
    STRATEGY
    CASH


cdef struct Width:
    bint applies
    int64_t percent
    int64_t minimum


cdef struct Rules:
    # The exchange's limits, shared by the instruments of one row.
    uint8_t family
    int64_t hft_lots
    wide max_nominal
    Width price_filter
    Width fluctuation
    Width dynamic_range
    size_t tier_count
    Pair[MAX_TIERS] static_tiers  # (highest static price, percent)
    bint static_is_overridden  # the fluctuation limit or the static range
    wide block_nominal
    Slice no_rule
    Slice family_name
    Slice source
    Slice block_source


cdef struct Band:
    int64_t low
    int64_t high
    int64_t reference
    int64_t percent  # 0 where a fixed width applies


cdef struct Prices:
    # The payload of a PRICES record.
    int64_t last
    int64_t auction
    int64_t[2] best  # bid and ask
    int64_t priced_at_ns
    uint32_t instrument
    uint16_t book_feed  # the session that gave bid and ask, plus one; 0 for the admin API
    uint16_t phase_feed
    uint32_t phase
    uint16_t is_fast_market
    uint16_t is_exempt  # from its market's halt, since a person set its phase


cdef struct Published:
    # The payload of a PUBLISHED_LIMITS record.
    int64_t[2] limits  # the high one binds a buy and the low one a sell; NO_PRICE if not given
    uint32_t instrument
    uint32_t feed  # the session that gave them, plus one; 0 if none has


cdef enum:
    DELTA
    VEGA
    GREEK_COUNT


cdef struct PostedGreeks:
    # The payload of a GREEKS record.
    int64_t[2] values  # NO_PRICE where the file's stands
    int64_t[2] displaced  # the file's, when each was posted
    uint64_t instrument


cdef struct Holder:
    # A position, in an outright or in a strategy on it, that counts toward a limit on a greek.
    Position* position
    Holder* next


cdef struct Leg:
    Instrument* instrument
    int64_t ratio


cdef struct Dependent:
    # A strategy whose profit follows a leg's last, because one of its legs has no close.
    Instrument* strategy
    Dependent* next


cdef struct Watch:
    # The positions in an instrument that count toward a limit on loss.
    Position* first
    Queue* to_revalue  # the book's, while there are any and it is not in there already
    Dependent* dependents


cdef struct Instrument:
    # What an order reads comes first, to share cache lines.
    const Rules* rules  # NULL once it is no longer in the instrument file
    Product product
    uint8_t tick_band
    uint8_t leg_count
    uint8_t has_expired
    uint8_t is_market_halted
    uint8_t published_sides  # a bit for each side whose published limit is in force
    int64_t tick
    int64_t euros_per_point  # multiplier × eur_rate
    int64_t last  # as the checks use it: the last trade, else the static price
    Band price_filter
    Band fluctuation
    Prices prices
    # Then what the firm's limits read.
    Slice symbol  # empty for an unused index
    wide margin  # of a lot, or -1 if it is not known
    int64_t close
    int64_t multiplier
    Watch watch
    Band static_range
    Band dynamic_range
    Tape* tape  # NULL until it trades
    Depth* depth  # NULL until a feed gives a bid or an offer

    Published published
    Slice underlying
    Slice kind
    Slice security_id
    int64_t strike
    int64_t expiry  # YYYYMMDD, or 0
    char put_or_call  # as tags 201 and 1194 have them, or 0
    char exercise_style
    int64_t[2] filed_greeks  # NO_PRICE where the file has none
    PostedGreeks posted
    Holder* holders
    uint64_t stamp
    Leg[MAX_LEGS] legs


cdef inline void mark_to_revalue(Instrument* instrument) noexcept nogil:
    if instrument.watch.to_revalue != NULL:
        push(instrument.watch.to_revalue, instrument.prices.instrument, 0)
        instrument.watch.to_revalue = NULL


cdef inline uint8_t family_of(const Instrument* instrument) noexcept nogil:
    return instrument.rules.family if instrument.rules != NULL else NO_FAMILY


cdef inline int64_t direction_of(const Instrument* instrument) noexcept nogil:
    return -1 if instrument.put_or_call == c'0' else 1


cdef inline int64_t static_price(const Instrument* instrument) noexcept nogil:
    auction = instrument.prices.auction
    return instrument.close if auction == NO_PRICE else auction


cdef inline uint32_t phase_of(const Instrument* instrument) noexcept nogil:
    if instrument.is_market_halted and not instrument.prices.is_exempt:
        return HALTED
    return instrument.prices.phase


cdef inline bint is_possible_price(const Instrument* instrument, int64_t price) noexcept nogil:
    return price > 0 or price != NO_PRICE and instrument.product == STRATEGY


cdef inline Band band_around(int64_t reference, Width width) noexcept nogil:
    # Prices are whole units of 10^-8, so rounding the width down passes exactly the same ones.
    if not width.applies or reference == NO_PRICE:
        return Band(NO_PRICE, NO_LIMIT, NO_PRICE, 0)
    cdef wide share = <wide>magnitude(reference) * width.percent // (100 * ONE)
    cdef int64_t half = max(<int64_t>min(share, <wide>20 * MAX_NUMBER), width.minimum)
    percent = width.percent if share >= width.minimum else 0
    return Band(reference - half, reference + half, reference, percent)


cdef inline Width static_width(const Rules* rules, int64_t price) noexcept nogil:
    for index in range(rules.tier_count):
        if price <= rules.static_tiers[index].key:
            return Width(True, rules.static_tiers[index].value, 0)
    return Width(False, 0, 0)


cdef void derive_bands(Instrument* instrument) noexcept nogil:
    """Runs when a price or a rule changes, so that an order only compares."""
    static, rules = static_price(instrument), instrument.rules
    instrument.last = static if instrument.prices.last == NO_PRICE else instrument.prices.last
    mark_to_revalue(instrument)
    if rules != NULL:
        instrument.price_filter = band_around(instrument.last, rules.price_filter)
        instrument.dynamic_range = band_around(instrument.last, rules.dynamic_range)
        instrument.fluctuation = band_around(static, rules.fluctuation)
        instrument.static_range = band_around(static, static_width(rules, static))
        if instrument.published_sides & (1 << BUY):  # a market order is valued at it
            instrument.static_range.high = instrument.published.limits[BUY]


cdef inline void set_last(Instrument* instrument, int64_t price) noexcept nogil:
    if price != instrument.prices.last:
        instrument.prices.last = price
        derive_bands(instrument)


cdef inline Tape* tape_of(Instrument* instrument) noexcept nogil:
    if not likely(instrument.tape != NULL):
        instrument.tape = <Tape*>checked(calloc(1, sizeof(Tape)))
        instrument.tape.earlier, instrument.tape.opening = instrument.prices.last, NO_PRICE
        instrument.tape.clearing = NO_PRICE
    return instrument.tape


cdef inline bint add_trade(
    Instrument* instrument, int64_t price, int64_t now_ns, uint64_t key, uint32_t source
) noexcept nogil:
    if is_possible_price(instrument, price) or instrument.rules == NULL and price != NO_PRICE:
        append_trade(tape_of(instrument), Trade(price, price, now_ns, key, source, False))
        instrument.prices.priced_at_ns = now_ns
        set_last(instrument, price)
        return True
    return False


cdef inline void note_trade(
    Instrument* instrument, int64_t price, int64_t now_ns, uint64_t trade_key=0
) noexcept nogil:
    """A fill of ours has a key, by which it can be amended."""
    add_trade(instrument, price, now_ns, trade_key, OWN_FILL if trade_key else OTHER_SOURCE)


cdef inline void note_auction(Instrument* instrument, int64_t price, int64_t now_ns) noexcept nogil:
    if is_possible_price(instrument, price) and price != instrument.prices.auction:
        instrument.prices.auction, instrument.prices.priced_at_ns = price, now_ns
        derive_bands(instrument)


cdef inline void note_best(
    Instrument* instrument, int side, int64_t price, uint16_t feed
) noexcept nogil:
    instrument.prices.best[side] = price if is_possible_price(instrument, price) else NO_PRICE
    instrument.prices.book_feed = feed


cdef void forget_feed(Instrument* instrument, uint16_t feed) noexcept nogil:
    """A stale book or a stale auction would let an attacking order pass as passive."""
    prices = &instrument.prices
    if instrument.depth != NULL and instrument.depth.feed == feed:
        hand_over(instrument.depth, 0)
    if prices.book_feed == feed:
        prices.best[BUY] = prices.best[SELL] = NO_PRICE
    if prices.phase_feed == feed and prices.phase == AUCTION:
        prices.phase = CONTINUOUS


# 0.0001, 0.0002, 0.0005, 0.001 and so on up to 50,000: both the ticks and the price rows of RTS 11.
cdef int64_t[27] LADDER = [
    int(first + "0" * zeros) for zeros in range(4, 13) for first in ("1", "2", "5")
]


cdef inline int64_t tick_at(const Instrument* instrument, int64_t price) noexcept nogil:
    """The tick at that price, or 0 where the instrument has none."""
    cdef int row = 0
    if not instrument.tick_band:
        return instrument.tick
    while row < 18 and price >= LADDER[row + 9]:
        row += 1
    return LADDER[max(0, row + 3 - instrument.tick_band)]


cdef inline wide outright_lot_value(const Instrument* instrument, int64_t price) noexcept nogil:
    basis = instrument.strike if instrument.product == OPTION else price
    return -1 if basis == NO_PRICE else times(magnitude(basis), instrument.euros_per_point)


cdef inline wide lot_value(const Instrument* instrument, int64_t price) noexcept nogil:
    """The nominal of one lot at that price, or -1 if a price that it needs is unknown."""
    cdef wide total = 0
    cdef const Leg* leg
    if not instrument.leg_count:
        return outright_lot_value(instrument, price)
    for index in range(instrument.leg_count):
        leg = &instrument.legs[index]
        value = outright_lot_value(leg.instrument, leg.instrument.last)
        if value < 0:
            return -1
        total += times(value, magnitude(leg.ratio))
    return total


cdef wide value_of_priced_legs(const Instrument* instrument) noexcept nogil:
    """The least that a lot is worth, where `lot_value` does not know."""
    cdef wide total = 0
    for index in range(instrument.leg_count):
        leg = instrument.legs[index]
        value = max(outright_lot_value(leg.instrument, leg.instrument.last), 0)
        total += times(value, magnitude(leg.ratio))
    return total


cdef inline wide known_lot_value(const Instrument* instrument, int64_t price) noexcept nogil:
    """For what the venue has done, which cannot be refused for lack of a price."""
    value = lot_value(instrument, price)
    return value if value >= 0 else value_of_priced_legs(instrument)
