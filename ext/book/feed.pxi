# How one venue's market data is to be read.

cdef enum:
    MAX_STATUSES = 64
    BOOK_LEVELS = 10  # as many as gateway/net/subscriptions.py asks for

cdef enum:
    # Stored: never renumber.
    MEFF_MARKET = 1
    SIBE_MARKET = 2

cdef enum:
    # What a trading status may mean, besides a Phase.
    FAST_MARKET = 4
    UNCHANGED = 5

STATUS_MEANINGS = (*PHASES, "fast_market", "unchanged")


cdef struct Feed:
    bint has_depth  # an entry with no key is keyed by its price
    bint publishes_limits
    uint64_t markets
    uint64_t halted_markets
    size_t status_count
    Pair[MAX_STATUSES] statuses  # (SecurityTradingStatus, meaning)
