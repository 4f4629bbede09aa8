# The firm's limits on a party. Each is filled from the key of its name in gateway/config/schema.py.

cdef struct FirmLimits:
    # NO_MONEY_LIMIT or NO_LIMIT where none is set. A percentage is scaled like a price.
    wide max_order_value
    wide max_exposure
    int64_t max_position
    int64_t max_open_orders
    int64_t max_messages_per_second
    int64_t max_repeated_orders
    int64_t repeat_interval_ms
    int64_t max_price_age_seconds
    int64_t block_collar_percent
    bint prevent_self_trade
