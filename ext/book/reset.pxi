# The book's memory: giving it back, for a new trading day or for good, and taking it ahead.

cdef void reset_book(Book* book) noexcept nogil:
    """Makes a zeroed or used book an empty one, and gives its memory back."""
    for slot in range(book.orders.count):
        if (order := order_at(book, slot)) != NULL:
            order.version_count = 0
            shrink_versions(order)
            free_buffer(&order.stakes)
    for index in range(book.parties.count):
        free_party(party_at(book, index))
    for index in range(book.venues.count):
        free_queue(&venue_at(book, index).messages.amounts)
        free_queue(&venue_at(book, index).followups.amounts)
        free_queue(&venue_at(book, index).questions)
        free_queue(&venue_at(book, index).reviews)
    for index in range(book.instruments.count):
        free(instrument_at(book, index).tape)
        free_depth(instrument_at(book, index).depth)
    free_md_entry_ids(&book.md_entry_ids)
    book.halted_markets = 0
    free_array(&book.instruments)
    free_array(&book.rules)
    free_array(&book.parties)
    reset_table(&book.party_names, sizeof(Party*))
    free_buffer(&book.members)
    free_queue(&book.new_blocks)
    book.firm = book.guarded_firm = NULL
    free_arena(&book.guards)
    reset_table(&book.sweeps, sizeof(Sweep))
    free_queue(&book.breaches)
    free_queue(&book.stopped)
    free_array(&book.clients)
    free_array(&book.venues)
    free_array(&book.orders)
    book.free_orders = NULL
    reset_ids(&book.ids)
    reset_table(&book.symbols, sizeof(Instrument*))
    reset_table(&book.operators, sizeof(Party*))
    reset_table(&book.own_accounts, 0)
    reset_table(&book.positions, sizeof(Position))
    book.positions.entries.is_huge = True
    reset_table(&book.quotes, 2 * sizeof(Order*))
    reset_table(&book.cancel_links, sizeof(CancelLink))
    free_arena(&book.ledgers)
    reset_table(&book.fills, sizeof(Fill))
    reset_table(&book.venue_names, sizeof(IdEntry*))
    book.has_external_orders = False
    reset_table(&book.texts, 0)
    free_queue(&book.attackers)
    free_buffer(&book.kills)
    book.kill_walk_at = book.kill_walk_end = book.replaced_shares = 0
    free_arena(&book.derived)
    free_queue(&book.to_revalue)
    free_buffer(&book.breaks)
    reset_table(&book.blocking_breaks, sizeof(int64_t))
    free_buffer(&book.scratch)
    free_buffer(&book.fill_key)
    free_buffer(&book.fill_name)
    free_buffer(&book.shares)


cdef void forget_ended_orders(Book* book, uint64_t next_id) noexcept nogil:
    """For a book with no live order. It keeps its memory, and gives out ids from there again."""
    ids = &book.ids
    clear_table(&ids.by_client_id)
    clear_table(&book.fills)
    clear_table(&book.venue_names)
    clear_chunks(&book.ledgers.chunks, book.ledgers.used)
    book.ledgers.used = ids.by_id.count = ids.runs.pairs.size = ids.run_end = 0
    ids.next_id = next_id
    for index in range(book.clients.count):
        client_at(book, index).ids = 0
    for index in range(book.parties.count):
        party_at(book, index).filled_value = 0


cdef void provide_for_orders(Book* book) noexcept nogil:
    provide(&book.ids.by_client_id.entries)
    provide(&book.ids.by_client_id.slot_pages.chunks)
    provide(&book.ids.by_id.chunks)
    provide(&book.orders.chunks)
    provide(&book.positions.entries)
    provide(&book.ledgers.chunks)
    provide(&book.fills.entries)
    provide(&book.venue_names.entries)
    provide(&book.venue_names.slot_pages.chunks)
