# Emptying the book, for a new trading day or for good.

cdef void reset_book(Book* book) noexcept nogil:
    """Makes a zeroed or used book an empty one, and gives its memory back."""
    for slot in range(book.orders.count):
        if (order := order_at(book, slot)) != NULL:
            order.version_count = 0
            shrink_versions(order)
    for index in range(book.parties.count):
        free_party(party_at(book, index))
    for index in range(book.venues.count):
        free_queue(&venue_at(book, index).messages.amounts)
        free_queue(&venue_at(book, index).followups.amounts)
    for index in range(book.instruments.count):
        free(instrument_at(book, index).tape)
        free_depth(instrument_at(book, index).depth)
    free_entry_ids(&book.entry_ids)
    book.halted_markets = 0
    free_array(&book.instruments)
    free_array(&book.rules)
    free_array(&book.parties)
    free_array(&book.clients)
    free_array(&book.venues)
    free_array(&book.orders)
    book.free_orders = NULL
    reset_tickets(&book.tickets)
    reset_table(&book.symbols, sizeof(Instrument*))
    reset_table(&book.operators, sizeof(Party*))
    reset_table(&book.own_accounts, 0)
    reset_table(&book.positions, sizeof(Position))
    reset_table(&book.quotes, 2 * sizeof(Order*))
    reset_table(&book.cancel_links, sizeof(CancelLink))
    free_arena(&book.histories)
    reset_table(&book.executions, sizeof(Execution))
    reset_table(&book.venue_names, sizeof(Ticket*))
    book.has_foreign_orders = False
    reset_table(&book.texts, 0)
    free_queue(&book.attackers)
    free_buffer(&book.kills)
    free_arena(&book.derived)
    free_queue(&book.to_revalue)
    free_buffer(&book.breaks)
    reset_table(&book.blocking_breaks, sizeof(int64_t))
    free_buffer(&book.scratch)
    free_buffer(&book.execution_key)
    free_buffer(&book.shares)
