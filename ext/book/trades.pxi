# Amending the trades that set last, and keeping them in the journal.

cdef struct TapeImage:
    # The payload of a TRADES record, followed by trades, oldest first.
    int64_t earlier
    int64_t opening
    uint32_t instrument
    uint32_t is_whole  # else they follow those that the tape has


cdef void record_trades(
    Journal* journal, const Instrument* instrument, size_t count
) noexcept nogil:
    """The latest `count` of them."""
    cdef Trade[TAPE_TRADES] trades
    tape = instrument.tape
    if tape == NULL:
        return
    count = min(count, trades_kept(tape))
    cdef TapeImage image = TapeImage(
        tape.earlier, tape.opening, instrument.prices.instrument, count == trades_kept(tape)
    )
    for age in range(count):
        trades[count - 1 - age] = trade_at(tape, age)[0]
    text = Slice(<const char*>&trades[0], count * sizeof(Trade))
    add_record(journal, TRADES, 0, &image, sizeof(image), text)


cdef void index_trade(Book* book, Instrument* instrument, uint64_t id) noexcept nogil:
    tape = instrument.tape
    for index in range(<size_t>TAPE_TRADES):
        if tape.indexed[index] == id or not id:
            return
    oldest = &tape.indexed[tape.indexed_count % TAPE_TRADES]
    count_md_entry_id(&book.md_entry_ids, oldest[0], instrument.prices.instrument, -1)
    count_md_entry_id(&book.md_entry_ids, id, instrument.prices.instrument, 1)
    oldest[0] = id
    tape.indexed_count += 1


cdef bint restore_trades(Book* book, const Record* record) noexcept nogil:
    image = <const TapeImage*>(record + 1)
    if (record.size - sizeof(TapeImage)) % sizeof(Trade):
        return False
    if image.instrument >= MAX_INSTRUMENTS:
        return False
    instrument = reach_instrument(book, image.instrument)
    tape = tape_of(instrument)
    if image.is_whole:
        tape.count = 0
    for index in range((record.size - sizeof(TapeImage)) // sizeof(Trade)):
        trade = <const Trade*>(image + 1) + index
        append_trade(tape, trade[0])
        if trade.source == FEED_TRADE:
            index_trade(book, instrument, trade.key)
    tape.earlier, tape.opening = image.earlier, image.opening
    return True


cdef void align_tape(Instrument* instrument) noexcept nogil:
    """A PRICES record may give a last that no TRADES record told of."""
    last = instrument.prices.last
    if instrument.tape != NULL and last_on(instrument.tape) != last:
        append_trade(instrument.tape, Trade(last, last, 0, 0, OTHER_SOURCE, False))


cdef bint amend_trade_at(Instrument* instrument, int64_t age, int64_t price) noexcept nogil:
    if age < 0 or price != NO_PRICE and not is_possible_price(instrument, price):
        return False
    reprice(instrument.tape, age, price)
    set_last(instrument, last_on(instrument.tape))
    return True


cdef void amend_trade(
    Book* book, Instrument* instrument, uint64_t trade_key, int64_t price
) noexcept nogil:
    """Corrects a fill of ours, or with NO_PRICE cancels it. Not for restoring: it journals."""
    if amend_trade_at(instrument, find_trade(instrument.tape, OWN_FILL, trade_key), price):
        record_trades(book.journal, instrument, TAPE_TRADES)
        record_prices(book.journal, instrument)
