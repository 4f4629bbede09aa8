# The trades that count, and the results of auctions.

cdef bint is_on_book(const MDEntry* entry) noexcept nogil:
    return (
        parse_count(field_of(entry, TrdType)) in (-1, 0, 56)  # regular, opening
        and parse_count(field_of(entry, MDOriginType)) in (-1, 0, 5, 8)  # book, auction, hybrid
    )


cdef bint is_regular(const MDEntry* entry) noexcept nogil:
    """A condition that is not known to be harmless keeps a trade from counting."""
    return (
        is_on_book(entry)
        and not count_among(
            field_of(entry, TradeCondition), " E P Q R U V Y Z b v w x AG AP AQ AW 1 ", False
        )
        and is_real_price(entry) and has_traded_today(entry)
    )


cdef inline bint cancels_trade(const MDEntry* entry) noexcept nogil:
    conditions = field_of(entry, TradeCondition)
    return is_deletion(entry) or count_among(conditions, " 0 h i j l n p q s t ", True) > 0


cdef int64_t cancelled_trade(Tape* tape, const MDEntry* entry) noexcept nogil:
    """By its id. Failing that, the feed's latest that the id and the price do not rule out."""
    named = find_trade(tape, FEED_TRADE, entry.known_as)
    if named >= 0 or entry.known_as and entry.price == NO_PRICE or not is_on_book(entry):
        return named
    for age in range(trades_kept(tape)):
        trade = trade_at(tape, age)
        if trade.source == UNCOUNTED_TRADE and not (trade.key and trade.key != entry.known_as != 0):
            size = parse_rounded(field_of(entry, MDEntrySize))
            if entry.price in (NO_PRICE, trade.first_price) and size in (NO_PRICE, trade.at_ns):
                trade.source = OTHER_SOURCE
                return age
        if trade.source == FEED_TRADE and not (trade.key and entry.known_as):
            if trade.price != NO_PRICE or trade.is_presumed:
                if entry.price in (NO_PRICE, trade.price, trade.first_price):
                    return age
    return -1


cdef void record_feed_trades(Book* book, const Instrument* instrument, size_t count) noexcept nogil:
    if not book.journal.space_is_low:
        record_trades(book.journal, instrument, count)


cdef void note_result(Book* book, Instrument* instrument, int64_t price) noexcept nogil:
    """The day's first auction gives the opening price, under whichever entry type it comes."""
    tape = tape_of(instrument)
    if tape.opening == NO_PRICE:
        tape.opening = price
    note_auction(instrument, price, now_of(book))


cdef void add_feed_trade(
    Book* book, Instrument* instrument, const MDEntry* entry, bint is_news
) noexcept nogil:
    if add_trade(instrument, entry.price, now_of(book), entry.id, FEED_TRADE):
        index_trade(book, instrument, entry.id)
        if instrument.prices.phase == AUCTION and is_news:
            note_result(book, instrument, entry.price)
        record_feed_trades(book, instrument, 1)


cdef bint was_reported(Tape* tape, int64_t price) noexcept nogil:
    """As the feed's latest trade, or since. Our own fill does not make the feed's word old."""
    for age in range(trades_kept(tape)):
        trade = trade_at(tape, age)
        if trade.source != OWN_FILL and trade.price == price:
            return True
        if trade.source == FEED_TRADE and trade.price != NO_PRICE:
            break
    return False


cdef void add_snapshot_trade(
    Book* book, Instrument* instrument, const MDEntry* entry, bint is_news
) noexcept nogil:
    """Some venues give every snapshot's trade the same id, so the price must match too."""
    cdef bint is_last = entry.price == instrument.prices.last
    cdef bint is_repeat = is_last and not is_news and not entry.id
    if (age := find_trade(instrument.tape, FEED_TRADE, entry.id)) >= 0:
        trade = trade_at(instrument.tape, age)
        is_repeat = entry.price == (trade.first_price if trade.price == NO_PRICE else trade.price)
    if not is_repeat:
        add_feed_trade(book, instrument, entry, is_news)
    elif is_last:
        instrument.prices.priced_at_ns = now_of(book)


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
            add_feed_trade(book, instrument, entry, True)
        elif is_on_book(entry) and not is_in_snapshot(entry) and instrument.tape != NULL:
            size = parse_rounded(field_of(entry, MDEntrySize))
            append_trade(
                instrument.tape,
                Trade(NO_PRICE, entry.price, size, entry.id, UNCOUNTED_TRADE, False),
            )
            record_feed_trades(book, instrument, 1)
        return
    if amend_trade_at(instrument, age, price):
        record_feed_trades(book, instrument, TAPE_TRADES)


cdef void apply_auction(
    Book* book, Instrument* instrument, const MDEntry* entry, bint sets_last
) noexcept nogil:
    if cancels_trade(entry) or not is_real_price(entry) or not has_traded_today(entry):
        return
    if not is_possible_price(instrument, entry.price):
        return
    # A snapshot repeats an auction's price long after it, when later prices stand.
    tape = tape_of(instrument)
    cdef bint is_known = entry.price == tape.opening
    if entry.type == CLEARING_PRICE:
        is_known = entry.price in (tape.clearing, instrument.prices.auction)
        tape.clearing = entry.price
    if is_known and (is_in_snapshot(entry) or entry.action != ENTRY_NEW):
        return
    if entry.type == OPENING_PRICE:  # a clearing price that follows outranks it, even a known one
        tape.opening, tape.clearing = entry.price, NO_PRICE
    note_result(book, instrument, entry.price)
    if sets_last:
        note_trade(instrument, entry.price, now_of(book))
    record_feed_trades(book, instrument, sets_last)
