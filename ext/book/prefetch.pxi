# In a large book, each thing that an order reads is a cache miss, and each leads to the next.
# Taking one step for all the orders of a read lets their waits overlap. It changes no result, so
# it may guess: whatever follows "55=" is taken for a symbol.

cdef enum:
    CACHE_LINE_BYTES = 64
    INSTRUMENTS_IN_CACHE = 1000
    PREFETCH_FROM_BYTES = 512  # a few orders
    PREFETCHED_SHARES = 4  # they follow their Derived in memory
    PREFETCHED_ORDERS = 512


cdef inline void prefetch_bytes(const void* start, size_t size) noexcept nogil:
    for line in range(size // CACHE_LINE_BYTES + 2):
        prefetch(<const char*>start + line * CACHE_LINE_BYTES)


cdef size_t guess_symbols(Slice data, Key* symbols) noexcept nogil:
    cdef const char* at = data.at
    cdef const char* end = data.at + data.size
    cdef size_t count = 0
    while count < PREFETCHED_ORDERS:
        field = <const char*>memmem(at, end - at, b"\x0155=", 4)
        if field == NULL or (at := <const char*>memchr(field + 4, SOH, end - field - 4)) == NULL:
            break
        symbols[count] = make_key(0, Slice(field + 4, at - field - 4))
        count += 1
    return count


cdef inline Key position_key(const Party* party, const Instrument* instrument) noexcept nogil:
    return make_key(party.index, index_text(&instrument.prices.instrument))


cdef void prefetch_positions(
    const Book* book, const Party* party, Instrument** instruments, size_t count
) noexcept nogil:
    cdef Key[PREFETCHED_ORDERS] keys
    for index in range(count):
        keys[index] = position_key(party, instruments[index])
        table_prefetch(&book.positions, &keys[index])
    for index in range(count):
        if (position := table_guess(&book.positions, &keys[index])) != NULL:
            prefetch_bytes(position, sizeof(Position))
    for index in range(count if party.has_limits else 0):
        start = <char*>&instruments[index].symbol
        prefetch_bytes(start, <char*>&instruments[index].static_range - start)
        held = <const Position*>table_guess(&book.positions, &keys[index])
        if held != NULL and held.derived != NULL:
            prefetch_bytes(held.derived, sizeof(Derived) + PREFETCHED_SHARES * sizeof(Share))


cdef void prefetch_orders(const Book* book, const Client* client, Slice data) noexcept nogil:
    cdef Key[PREFETCHED_ORDERS] symbols
    cdef (Instrument*)[PREFETCHED_ORDERS] instruments
    cdef size_t known = 0, count = guess_symbols(data, symbols)
    for index in range(count):
        table_prefetch(&book.symbols, &symbols[index])
    for index in range(count):
        prefetch(table_guess(&book.symbols, &symbols[index]))
    for index in range(count):
        if (found := <Instrument**>table_find(&book.symbols, &symbols[index])) != NULL:
            instruments[known] = instrument = found[0]
            prefetch_bytes(instrument, <char*>&instrument.symbol - <char*>instrument)
            known += 1
    prefetch_positions(book, client.member, instruments, known)
    if client.only_operator != NULL:
        prefetch_positions(book, client.only_operator, instruments, known)


cdef inline void look_ahead(Book* book, uint16_t session, Slice data) noexcept nogil:
    if data.size >= PREFETCH_FROM_BYTES and book.instruments.count > INSTRUMENTS_IN_CACHE:
        if client_at(book, session).member != NULL:
            prefetch_orders(book, client_at(book, session), data)


cdef inline void prefetch_end(const Chunks* chunks, size_t used) noexcept nogil:
    """Where the next piece will go."""
    if used // CHUNK_BYTES < chunk_count(chunks):
        prefetch_bytes(chunk_at(chunks, used // CHUNK_BYTES) + used % CHUNK_BYTES, CACHE_LINE_BYTES)


cdef void prefetch_table(const Table* table, size_t turn) noexcept nogil:
    """Its end, and a different part of its index at each turn."""
    prefetch_end(&table.entries, table.entries_end)
    prefetch(table.directory.at)
    if (count := table.pages.size // sizeof(Page)):
        page = <const Page*>table.pages.at + turn % count
        prefetch_bytes(page.slots, PAGE_SLOTS * sizeof(Slot))


cdef void prefetch_party(const Party* party) noexcept nogil:
    prefetch_bytes(party, <const char*>&party.verdicts - <const char*>party)
    prefetch(party.attacks)
    prefetch_bytes(&party.verdicts[<int>ACCEPTED], 0)
    prefetch_bytes(party.max_lots, sizeof(party.max_lots))
    prefetch(party.header.at)
    prefetch(party.messages.amounts.pairs.at)


cdef void prefetch_position(Book* book, Party* party, const Instrument* instrument) noexcept nogil:
    key = position_key(party, instrument)
    if (position := table_find(&book.positions, &key)) != NULL:
        prefetch_bytes(position, sizeof(Position))


cdef void prefetch_next_order(
    Book* book, Party* trader, const Instrument* instrument, size_t turn
) noexcept nogil:
    """What an order like the last one, and its fill, would touch."""
    prefetch_table(&book.ids.by_client_id if turn % 2 else &book.venue_names, turn // 2)
    prefetch_end(&book.fills.entries, book.fills.entries_end)
    prefetch_end(&book.ledgers.chunks, book.ledgers.used)
    prefetch_end(&book.ids.by_id.chunks, book.ids.by_id.count * sizeof(IdEntry*))
    prefetch(book.ids.runs.pairs.at)
    prefetch_bytes(book.free_orders, sizeof(Order))
    if trader != NULL:
        prefetch_party(trader)
        prefetch_party(trader.member)
    if trader != NULL and instrument != NULL:
        prefetch(find_instrument(book, instrument.symbol))
        prefetch_bytes(instrument, sizeof(Instrument))
        prefetch_bytes(instrument.rules, sizeof(Rules))
        prefetch_bytes(instrument.tape, sizeof(Tape))
        prefetch_position(book, trader, instrument)
        prefetch_position(book, trader.member, instrument)
