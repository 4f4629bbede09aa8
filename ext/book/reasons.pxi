# The reason codes. Of several failures, the one that comes first here is reported.
# Those after THROTTLE count toward it, and relay/replies.pxi maps a range to OrdRejReason 3.
# Journals store them as text, so renumbering is safe. The masks in Verdict have room for 64.

cpdef enum Reason:
    DUPLICATE_ORDER
    UNKNOWN_ORDER
    UNKNOWN_OPERATOR
    UNKNOWN_ACCOUNT
    KILL_SWITCH
    STALE_ORDER
    THROTTLE
    UNKNOWN_INSTRUMENT
    RESTRICTED
    OPEN_BREAK
    MARKET_CLOSED
    INVALID_ORDER
    SHORT_CODE
    TICK_SIZE
    NO_RULE
    NO_REFERENCE_PRICE
    PRICE_FILTER
    FLUCTUATION_LIMIT
    STATIC_RANGE
    DYNAMIC_RANGE
    PRICE_COLLAR
    PRICE_WALK
    VOLUME_FILTER
    NOMINAL_FILTER
    BLOCK_BELOW_LIS
    HFT_FILTER
    ORDER_SIZE
    ORDER_VALUE
    OPEN_ORDERS
    POSITION_LIMIT
    EXPOSURE_LIMIT
    DELTA_LIMIT
    VEGA_LIMIT
    MARGIN_LIMIT
    LOSS_LIMIT
    EXECUTION_THROTTLE
    QUOTE_PROTECTION
    REPEATED_ORDER
    SELF_TRADE
    VENUE_UNAVAILABLE
    GATEWAY_UNAVAILABLE
    ACCEPTED

REASONS = tuple(Reason.__members__)[:ACCEPTED]

cdef tuple ENCODED_REASONS = tuple([reason.encode() for reason in REASONS])
cdef Slice[<int>ACCEPTED] REASON_CODES
for number, code in enumerate(ENCODED_REASONS):
    REASON_CODES[number] = slice_of(code)
