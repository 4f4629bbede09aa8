# Trading status: of an instrument, and of a whole feed.

cdef inline void record_feed_prices(Book* book, const Instrument* instrument) noexcept nogil:
    if instrument != NULL and not book.journal.space_is_low:
        record_prices(book.journal, instrument)


cdef int64_t meaning_of(const Feed* feed, int64_t status) noexcept nogil:
    for index in range(feed.status_count):
        if feed.statuses[index].key == status:
            return feed.statuses[index].value
    if status in (3, 17):  # resume, ready to trade
        return CONTINUOUS
    if status in (5, 21, 22):  # price indication, pre-open, opening rotation
        return AUCTION
    if status in (1, 2):  # opening delay, halt
        return HALTED
    if status in (4, 18):  # no open, end of session
        return CLOSED
    return FAST_MARKET if status == 23 else UNCHANGED


cdef bint note_status(
    Book* book, Instrument* instrument, Slice status, uint16_t feed
) noexcept nogil:
    if instrument == NULL or not status.size:
        return False
    prices = &instrument.prices
    meaning = meaning_of(&venue_at(book, feed - 1).feed, parse_count(status))
    if meaning == UNCHANGED:
        return False
    if meaning == CONTINUOUS or meaning == FAST_MARKET:
        prices.phase, prices.is_fast_market = CONTINUOUS, meaning == FAST_MARKET
    else:
        prices.phase = meaning
    prices.phase_feed = feed
    return True


cdef void apply_status(Book* book, const Message* message, uint16_t feed) noexcept nogil:
    instrument = find_instrument(book, get(message, Symbol))
    note_limits(book, instrument, message, body_of(message), feed)
    if note_status(book, instrument, get(message, SecurityTradingStatus), feed):
        record_feed_prices(book, instrument)


cdef void apply_session_status(Book* book, const Message* message, uint16_t feed) noexcept nogil:
    """The instrument file has no segments, so the status of one cannot be placed."""
    status, session = parse_count(get(message, TradSesStatus)), feed - 1
    if status in (1, 2) and not get(message, MarketSegmentID).size:  # halted, open
        halt_markets(book, session, venue_at(book, session).feed.markets if status == 1 else 0)
        record_halt(book.journal, book, session)
