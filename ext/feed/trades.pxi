# The trades that count, and the results of auctions.

cdef bint is_regular(const MDEntry* entry) noexcept nogil:
    """A condition that is not known to be harmless keeps a trade from counting."""
    return (
        parse_count(field_of(entry, TrdType)) in (-1, 0, 56)  # regular, opening
        and parse_count(field_of(entry, MDOriginType)) in (-1, 0, 5, 8)  # book, auction, hybrid
        and not count_among(
            field_of(entry, TradeCondition), " E P Q R U V Y Z b v w x AG AP AQ AW 1 ", False
        )
        and is_real_price(entry)
    )


cdef inline bint cancels_trade(const MDEntry* entry) noexcept nogil:
    conditions = field_of(entry, TradeCondition)
    return is_deletion(entry) or count_among(conditions, " 0 h i j l n p q s t ", True) > 0


cdef int64_t cancelled_trade(Tape* tape, const MDEntry* entry) noexcept nogil:
    """By its id. Failing that, the feed's latest that the id and the price do not rule out."""
    named = find_trade(tape, FEED_TRADE, entry.known_as)
    if named >= 0 or entry.known_as and entry.price == NO_PRICE:
        return named
    for age in range(trades_kept(tape)):
        trade = trade_at(tape, age)
        if trade.source == FEED_TRADE and not (trade.key and entry.known_as):
            if trade.price != NO_PRICE or trade.is_presumed:
                if entry.price in (NO_PRICE, trade.price, trade.first_price):
                    return age
    return -1


cdef void record_feed_trades(Book* book, const Instrument* instrument, size_t count) noexcept nogil:
    if not book.journal.space_is_low:
        record_trades(book.journal, instrument, count)


cdef void add_feed_trade(Book* book, Instrument* instrument, const MDEntry* entry) noexcept nogil:
    if is_in_snapshot(entry) and entry.price == instrument.prices.last:
        if not entry.id or find_trade(instrument.tape, FEED_TRADE, entry.id) >= 0:
            instrument.prices.priced_at_ns = now_of(book)
            return
    cdef bint is_news = not is_in_snapshot(entry) or entry.price != instrument.prices.last
    if add_trade(instrument, entry.price, now_of(book), entry.id, FEED_TRADE):
        index_trade(book, instrument, entry.id)
        record_feed_trades(book, instrument, 1)
        if instrument.prices.phase == AUCTION and is_news:
            note_auction(instrument, entry.price, now_of(book))


cdef void apply_trade(Book* book, Instrument* instrument, const MDEntry* entry) noexcept nogil:
    cdef int64_t age, price = NO_PRICE
    if cancels_trade(entry):
        if is_in_snapshot(entry) and not entry.known_as:  # it would take another each time
            return
        age = cancelled_trade(instrument.tape, entry)
    elif entry.action == ENTRY_CHANGE and entry.known_as:
        age = find_trade(instrument.tape, FEED_TRADE, entry.known_as)
        if age >= 0 and is_regular(entry):
            trade = trade_at(instrument.tape, age)
            trade.key = entry.id or trade.key
            index_trade(book, instrument, trade.key)
            price = trade.price if entry.price == NO_PRICE else entry.price
    else:
        if is_regular(entry):
            add_feed_trade(book, instrument, entry)
        return
    if amend_trade_at(instrument, age, price):
        record_feed_trades(book, instrument, TAPE_TRADES)


cdef void apply_auction(
    Book* book, Instrument* instrument, const MDEntry* entry, bint sets_last
) noexcept nogil:
    if is_deletion(entry) or not is_real_price(entry):
        return
    if not is_possible_price(instrument, entry.price):
        return
    # A snapshot repeats an auction's price long after it, when later prices stand.
    tape = tape_of(instrument)
    known = tape.opening if entry.type == OPENING_PRICE else instrument.prices.auction
    if entry.price == known and (is_in_snapshot(entry) or entry.action != ENTRY_NEW):
        return
    if entry.type == OPENING_PRICE:
        tape.opening = entry.price
    note_auction(instrument, entry.price, now_of(book))
    if sets_last:
        note_trade(instrument, entry.price, now_of(book))
    record_feed_trades(book, instrument, sets_last)
