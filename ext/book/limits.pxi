# `make generate` writes this file from gateway/config/limits.py. Change that instead.
#
# NO_MONEY_LIMIT or NO_LIMIT where none is set. A percentage is scaled like a price.

cdef struct FirmLimits:
    wide max_order_value
    wide max_exposure
    wide max_margin
    wide max_loss
    wide max_turnover
    int64_t max_order_lots
    int64_t max_open_orders
    int64_t max_position
    int64_t max_messages_per_second
    int64_t max_repeated_orders
    int64_t repeat_interval_ms
    int64_t prevent_self_trade
    int64_t max_price_age_seconds
    int64_t block_collar_percent
    int64_t collar_percent
    int64_t sum_unanswered_quotes
    int64_t max_executions
    int64_t max_price_walk_percent
    int64_t window_seconds
    int64_t max_swept_lots
    int64_t sweep_window_ms
    int64_t sweep_pause_seconds


cdef struct ProductLimits:
    wide max_order_value
    wide max_exposure
    wide max_delta
    wide max_vega
    int64_t max_order_lots
    int64_t max_position
