# Snapshots (W) and incremental refreshes (X): each entry to its instrument and its kind.

cdef bint holds_entry(const Instrument* instrument, uint64_t id) noexcept nogil:
    if instrument.depth != NULL:
        for side in range(2):
            if has_entry(&instrument.depth.sides[side], id):
                return True
    return find_trade(instrument.tape, FEED_TRADE, id) >= 0


cdef inline bint names_instrument(const Message* message, Span span) noexcept nogil:
    return index_in(message, span, Symbol) or index_in(message, span, SecurityID)


cdef Instrument* instrument_of(Book* book, const MDEntry* entry, Instrument* before) noexcept nogil:
    """The one that it names, else the one that has its id, else that of the entry before."""
    id = entry.known_as
    if field_of(entry, Symbol).size:
        return find_instrument(book, field_of(entry, Symbol))
    if field_of(entry, SecurityID).size:
        before = NULL
    if id and entry.action != ENTRY_NEW and not (before != NULL and holds_entry(before, id)):
        found = find_md_entry_id(&book.md_entry_ids, id)
        if found != NULL and found.holders == 1:
            return instrument_at(book, found.instruments)
    return before


cdef void doubt_instrument(MDEntry* entry, const Instrument* instrument) noexcept nogil:
    """A change to an id that is not its own may be another instrument's, so it cannot be placed."""
    if entry.action == ENTRY_NEW or not entry.known_as or holds_entry(instrument, entry.known_as):
        return
    if not names_instrument(entry.message, entry.span):
        entry.action, entry.price, entry.level = ENTRY_DELETE, NO_PRICE, 0


cdef void apply_entry(
    Book* book, Instrument* instrument, const MDEntry* entry, bint sets_last
) noexcept nogil:
    if entry.type in (BID_ENTRY, OFFER_ENTRY):
        if is_real_price(entry):
            apply_level(book, instrument, entry, BUY if entry.type == BID_ENTRY else SELL)
    elif entry.type == TRADE_ENTRY:
        apply_trade(book, instrument, entry)
    elif entry.type in (OPENING_PRICE, CLEARING_PRICE):
        apply_auction(book, instrument, entry, sets_last)
    elif entry.type == EMPTY_BOOK:
        empty_depth(instrument, entry.feed)
    elif not entry.type and entry.action != ENTRY_NEW:
        if find_trade(instrument.tape, FEED_TRADE, entry.known_as) >= 0:
            apply_trade(book, instrument, entry)
        else:
            apply_sideless(book, instrument, entry)


cdef void empty_all_depths(Book* book, uint16_t feed) noexcept nogil:
    for index in range(book.instruments.count):
        instrument = instrument_at(book, index)
        if instrument.depth != NULL and instrument.depth.feed == feed:
            empty_depth(instrument, feed)
            record_feed_prices(book, instrument)


cdef inline bint is_regular_trade(const MDEntry* entry) noexcept nogil:
    return as_char(field_of(entry, MDEntryType)) == TRADE_ENTRY and is_regular(entry)


cdef void apply_snapshot(Book* book, MDEntry* entry) noexcept nogil:
    """Its types are in no order of time: a trade outranks an auction, and Q the opening."""
    cdef MDEntry other = entry[0], latest = entry[0], clearing = entry[0]
    message = entry.message
    instrument = find_instrument(book, get(message, Symbol))
    if instrument == NULL:
        venue_at(book, entry.feed - 1).feeds_unlisted = True
        return
    empty_depth(instrument, entry.feed)
    while next_entry(message, MDEntryType, &other.span):
        if is_regular_trade(&other):
            latest = other
    cdef bint has_trade = latest.span.begin != 0
    price = parse_rounded(field_of(&latest, MDEntryPx))
    cdef bint is_news = not was_reported(instrument.tape, price)
    while next_entry(message, MDEntryType, &entry.span):
        read_entry(entry)
        if entry.type == CLEARING_PRICE and is_real_price(entry) and has_traded_today(entry):
            clearing = entry[0]
        elif not is_regular_trade(entry):
            apply_entry(book, instrument, entry, not has_trade)
        elif is_news or entry.span.begin == latest.span.begin:
            add_snapshot_trade(book, instrument, entry, is_news)
    if clearing.span.begin:
        apply_entry(book, instrument, &clearing, not has_trade)
    note_limits(book, instrument, message, body_of(message), entry.feed)
    note_status(book, instrument, get(message, MDSecurityTradingStatus), entry.feed)
    note_status(book, instrument, get(message, SecurityTradingStatus), entry.feed)
    record_feed_prices(book, instrument)


cdef void apply_increments(Book* book, MDEntry* entry) noexcept nogil:
    message = entry.message
    cdef Span head = Span(message.body, message.first[MDUpdateAction] or message.end)
    instrument = find_instrument(book, get_in(message, head, Symbol))
    cdef bint is_for_one = names_instrument(message, head), has_named = is_for_one
    venue = venue_at(book, entry.feed - 1)
    shared_status = get_in(message, head, SecurityTradingStatus)
    note_limits(book, instrument, message, head, entry.feed)
    while next_entry(message, MDUpdateAction, &entry.span):
        read_entry(entry)
        named = instrument_of(book, entry, instrument)
        if not has_named:  # limits ahead of any name are those of the first instrument
            note_limits(book, named, message, head, entry.feed)
        note_limits(book, named, message, entry.span, entry.feed)
        has_named = has_named or named != NULL or names_instrument(message, entry.span)
        if named != instrument:
            note_status(book, instrument, shared_status, entry.feed)
            record_feed_prices(book, instrument)
            instrument = named
        if instrument != NULL:
            if venue.feeds_unlisted and not is_for_one:
                doubt_instrument(entry, instrument)
            apply_entry(book, instrument, entry, True)
            # After the entry, since the trade that ends an auction may carry the next phase.
            note_status(book, instrument, field_of(entry, SecurityTradingStatus), entry.feed)
        elif entry.type == EMPTY_BOOK and not has_named:
            empty_all_depths(book, entry.feed)
        elif is_for_one or names_instrument(message, entry.span):
            venue.feeds_unlisted = True
    note_status(book, instrument, shared_status, entry.feed)
    record_feed_prices(book, instrument)


cdef void apply_refresh(Book* book, const Message* message, uint16_t feed) noexcept nogil:
    cdef MDEntry entry = MDEntry(message, Span(0, 0), &book.settings, feed, 0, 0, NO_PRICE, 0, 0, 0)
    if is_in_snapshot(&entry):
        apply_snapshot(book, &entry)
    else:
        apply_increments(book, &entry)
