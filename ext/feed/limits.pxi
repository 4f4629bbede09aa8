# LowLimitPrice and HighLimitPrice, in whichever message they come.

cdef void note_limits(
    Book* book, Instrument* instrument, const Message* message, Span span, uint16_t feed
) noexcept nogil:
    if instrument == NULL or not venue_at(book, feed - 1).feed.publishes_limits:
        return
    low = parse_rounded(get_in(message, span, LowLimitPrice))
    high = parse_rounded(get_in(message, span, HighLimitPrice))
    if high == NO_PRICE:
        if low == NO_PRICE:
            return
    elif low > high or low == high == 0 or not is_possible_price(instrument, high):
        return  # zeros are how some venues say that they have none

    published = &instrument.published
    if published.feed:  # a side that is not given stands
        low = published.limits[SELL] if low == NO_PRICE else low
        high = published.limits[BUY] if high == NO_PRICE else high
    if published.feed == feed and published.limits[SELL] == low and published.limits[BUY] == high:
        return
    published.limits[SELL], published.limits[BUY] = low, high
    published.instrument, published.feed = instrument.prices.instrument, feed
    derive_published(book, instrument)
    if not book.journal.space_is_low:
        record_published(book.journal, instrument)


cdef bint apply_definitions(Book* book, const Message* message, uint16_t feed) noexcept nogil:
    """Returns False unless it is reference data from a venue whose limits count."""
    cdef Span span = Span(0, 0)
    if message.type not in (
        SecurityDefinition, SecurityDefinitionUpdateReport, SecurityList, SecurityListUpdateReport
    ) or not venue_at(book, feed - 1).feed.publishes_limits:
        return False
    while next_entry(message, Symbol, &span):
        instrument = find_instrument(book, get_in(message, span, Symbol))
        is_list = message.type in (SecurityList, SecurityListUpdateReport)
        note_limits(book, instrument, message, span if is_list else body_of(message), feed)
    return True
