# Prices: the top of the book, trades and auction prices.

cdef inline bint is_top_level(const Message* message, Span entry) noexcept nogil:
    level = max(
        parse_count(get_in(message, entry, MDEntryPositionNo)),
        parse_count(get_in(message, entry, MDPriceLevel)),
    )
    return level <= 1


cdef void apply_entry(
    Book* book, Instrument* instrument, const Message* message, Span entry, uint16_t feed
) noexcept nogil:
    type = as_char(get_in(message, entry, MDEntryType))
    price = parse_price(get_in(message, entry, MDEntryPx))
    cdef bint is_delete = as_char(get_in(message, entry, MDUpdateAction)) == c'2'
    if is_delete and not type:
        note_best(instrument, BUY, NO_PRICE, feed)
        note_best(instrument, SELL, NO_PRICE, feed)
    elif type in b"01":
        side = BUY if type == c'0' else SELL
        if message.type == MarketDataSnapshotFullRefresh:
            if is_better(side, price, instrument.prices.best[side]):
                note_best(instrument, side, price, feed)
        elif is_top_level(message, entry):
            note_best(instrument, side, NO_PRICE if is_delete else price, feed)
    elif is_delete:
        return
    elif type == c'2' and parse_count(get_in(message, entry, TrdType)) <= 0:  # not a block trade
        note_trade(instrument, price, now_of(book))
    elif type in b"4Q":
        note_auction(instrument, price, now_of(book))


cdef inline void record_feed_prices(Book* book, const Instrument* instrument) noexcept nogil:
    if instrument != NULL and not book.journal.space_is_low:
        record_prices(book.journal, instrument)


cdef void apply_refresh(Book* book, const Message* message, uint16_t feed) noexcept nogil:
    cdef bint is_full = message.type == MarketDataSnapshotFullRefresh
    instrument = find_instrument(book, get(message, Symbol))
    cdef Span entry = Span(0, 0)
    if is_full and instrument != NULL:
        note_best(instrument, BUY, NO_PRICE, feed)
        note_best(instrument, SELL, NO_PRICE, feed)
    while next_entry(message, MDEntryType if is_full else MDUpdateAction, &entry):
        # An entry that names no instrument is of the one before.
        symbol = get_in(message, entry, Symbol)
        if not is_full and (symbol.size or index_in(message, entry, SecurityID)):
            named = find_instrument(book, symbol)
            if named != instrument:
                record_feed_prices(book, instrument)
            instrument = named
        if instrument != NULL:
            apply_entry(book, instrument, message, entry, feed)
    record_feed_prices(book, instrument)
