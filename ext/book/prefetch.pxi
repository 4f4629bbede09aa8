# In a large book, each thing that an order reads is a cache miss, and each leads to the next.
# Taking one step for all the orders of a read lets their waits overlap. It changes no result, so
# it may guess: whatever follows "55=" is taken for a symbol, and after "1=" for an account.

cdef enum:
    CACHE_LINE_BYTES = 64
    INSTRUMENTS_IN_CACHE = 1000
    PARTIES_IN_CACHE = 500
    PREFETCH_FROM_BYTES = 512  # a few orders
    PREFETCHED_SHARES = 4  # they follow their Derived in memory
    PREFETCHED_ORDERS = 512


cdef inline void prefetch_bytes(const void* start, size_t size) noexcept nogil:
    for line in range(size // CACHE_LINE_BYTES + 2):
        prefetch(<const char*>start + line * CACHE_LINE_BYTES)


cdef size_t guess_values(Slice data, Slice prefix, uint32_t scope, Key* keys) noexcept nogil:
    cdef const char* at = data.at
    cdef const char* end = data.at + data.size
    cdef size_t count = 0
    while count < PREFETCHED_ORDERS:
        if (value := <const char*>memmem(at, end - at, prefix.at, prefix.size)) == NULL:
            break
        value += prefix.size
        if (at := <const char*>memchr(value, SOH, end - value)) == NULL:
            break
        keys[count] = make_key(scope, Slice(value, at - value))
        count += 1
    return count


cdef size_t guess_named(
    const Table* names, uint32_t scope, Slice data, Slice prefix, void** named, size_t size
) noexcept nogil:
    """What each value names, or NULL. The first `size` bytes of each are on their way."""
    cdef Key[PREFETCHED_ORDERS] keys
    count = guess_values(data, prefix, scope, keys)
    for index in range(count):
        table_prefetch(names, &keys[index])
    for index in range(count):
        prefetch(table_guess(names, &keys[index]))
    for index in range(count):
        found = <void**>table_find(names, &keys[index])
        named[index] = found[0] if found != NULL else NULL
        if found != NULL:
            prefetch_bytes(found[0], size)
    return count


cdef inline Key position_key(const Party* party, const Instrument* instrument) noexcept nogil:
    return make_key(party.index, index_text(&instrument.prices.instrument))


cdef void prefetch_positions(
    const Book* book, Party** parties, size_t step, Instrument** instruments, size_t count
) noexcept nogil:
    """With a step of 0 they are all one party's."""
    cdef Key[PREFETCHED_ORDERS] keys
    cdef size_t known = 0
    for index in range(count):
        if parties[index * step] != NULL and instruments[index] != NULL:
            keys[known] = position_key(parties[index * step], instruments[index])
            table_prefetch(&book.positions, &keys[known])
            known += 1
    for index in range(known):
        if (position := table_guess(&book.positions, &keys[index])) != NULL:
            prefetch_bytes(position, sizeof(Position))
    for index in range(known if not step and parties[0].has_limits else 0):
        held = <const Position*>table_guess(&book.positions, &keys[index])
        if held != NULL and held.derived != NULL:
            prefetch_bytes(held.derived, sizeof(Derived) + PREFETCHED_SHARES * sizeof(Share))
        if held != NULL and held.prices_traded != NULL:
            prefetch(held.prices_traded + BUY)
            prefetch(held.prices_traded + SELL)


cdef void prefetch_accounts(
    const Book* book, const Party* member, Slice data, Instrument** instruments, size_t orders
) noexcept nogil:
    cdef (Party*)[PREFETCHED_ORDERS] owners
    size = <const char*>&member.short_code - <const char*>member
    count = guess_named(
        &book.party_names, name_scope(member, ACCOUNT), data, literal("\x011="), <void**>&owners[0],
        size,
    )
    for _ in range(2):  # the accounts, and then their customers
        prefetch_positions(book, owners, 1, instruments, count if count == orders else 0)
        for index in range(count):
            if owners[index] != NULL:
                prefetch(&owners[index].verdicts[<int>ACCEPTED])
                owners[index] = owners[index].customer
            if owners[index] != NULL:
                prefetch_bytes(owners[index], size)


cdef void prefetch_orders(const Book* book, Client* client, Slice data) noexcept nogil:
    cdef (Instrument*)[PREFETCHED_ORDERS] instruments
    first = instrument_at(book, 0)
    end = <char*>&first.static_range if client.member.has_limits else <char*>&first.symbol
    cdef bint has_many = book.instruments.count > INSTRUMENTS_IN_CACHE
    count = guess_named(
        &book.symbols, 0, data, literal("\x0155="), <void**>&instruments[0],
        end - <char*>first if has_many else 0,
    )
    if has_many:
        prefetch_positions(book, &client.member, 0, instruments, count)
    if has_many and client.only_operator != NULL:
        prefetch_positions(book, &client.only_operator, 0, instruments, count)
    if client.member.has_owners:
        prefetch_accounts(book, client.member, data, instruments, count)


cdef inline void look_ahead(Book* book, uint16_t session, Slice data) noexcept nogil:
    if data.size >= PREFETCH_FROM_BYTES and (
        book.instruments.count > INSTRUMENTS_IN_CACHE or book.parties.count > PARTIES_IN_CACHE
    ) and book.instruments.count and client_at(book, session).member != NULL:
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
