# The firm's limits on a party. Each is filled from the key of its name in gateway/config/schema.py.

cdef struct FirmLimits:
    # NO_MONEY_LIMIT or NO_LIMIT where none is set. A percentage is scaled like a price.
    wide max_order_value
    wide max_exposure
    wide max_margin
    wide max_loss
    int64_t max_order_lots
    int64_t collar_percent
    int64_t max_position
    int64_t max_open_orders
    int64_t max_messages_per_second
    int64_t max_repeated_orders
    int64_t repeat_interval_ms
    int64_t max_price_age_seconds
    int64_t block_collar_percent
    bint prevent_self_trade
    bint sum_unanswered_quotes


cdef struct ProductLimits:
    wide max_order_value
    wide max_exposure
    int64_t max_order_lots
    int64_t max_position


cdef struct ProductRow:
    # One of a party's `products`. Its scope's texts are in Book.texts, or empty for any.
    Slice symbol
    Slice underlying
    Slice kind
    Slice label
    ProductLimits limits
    # Over the scope, with a put's sign reversed.
    int64_t net
    int64_t[2] working
    wide exposure
