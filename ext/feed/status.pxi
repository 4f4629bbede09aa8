# Trading status.

cdef void apply_status(Book* book, const Message* message, uint16_t feed) noexcept nogil:
    instrument = find_instrument(book, get(message, Symbol))
    status = parse_count(get(message, SecurityTradingStatus))
    if instrument == NULL:
        return
    prices = &instrument.prices
    if status in (3, 17, 23):  # resume, ready to trade, fast market
        prices.phase, prices.is_fast_market = CONTINUOUS, status == 23
    elif status in (5, 21, 22):  # price indication, pre-open, opening rotation
        prices.phase = AUCTION
    elif status in (1, 2):  # opening delay, halt
        prices.phase = HALTED
    elif status in (4, 18):  # no open, end of session
        prices.phase = CLOSED
    else:
        return
    prices.phase_feed = feed
    record_feed_prices(book, instrument)
