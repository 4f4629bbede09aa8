# The gateway's own cancels: for a kill, a mass cancel, a quote cancel or a client that has gone.

cdef enum:
    KILLED_PER_TURN = 2048


cdef IdEntry* issue_own_id(CoreState* core, const Order* order, IdEntryKind kind) noexcept nogil:
    """The venue's answer will name the order, or the request that asked for its cancel."""
    book = &core.book
    cdef const IdEntry* current = find_id_entry(&book.ids, latest_version(order).id)
    cdef IdEntryImage image = current.image
    image.kind, image.id_space, image.is_part = kind, UNLISTED, False
    name = client_id_of(order.cancel_asked_by if order.cancel_asked_by != NULL else current)
    key = client_key(image.client, UNLISTED, name)
    return issue_id(book, image, &key)


cdef inline const IdEntry* latest_id_entry(const Book* book, const Order* order) noexcept nogil:
    return find_id_entry(&book.ids, latest_version(order).id)


cdef inline Buffer* begin_about(
    CoreState* core, const Session* venue, const IdEntry* id_entry
) noexcept nogil:
    trader = party_at(&core.book, id_entry.image.trader)
    return begin_for_venue(core, venue, trader, kept_fields(&core.book, id_entry).passed)


cdef inline void send_about(
    CoreState* core, Session* venue, uint16_t type, const IdEntry* id_entry
) noexcept nogil:
    """The fields that it repeats are in its client's version."""
    version = session_at(&core.wire, id_entry.image.client).version
    trader = party_at(&core.book, id_entry.image.trader)
    if not venue_at(&core.book, venue.index).needs_short_codes:
        send_to_venue(core, venue, type, version, trader)
        return
    cdef Codes codes
    find_codes(
        core, &codes, venue.index, trader, id_entry.image.owners, NULL, Span(0, 0), id_entry, False
    )
    send_to_venue(core, venue, type, version, trader, &codes)


cdef void put_order_identity(Book* book, Buffer* draft, const IdEntry* id_entry) noexcept nogil:
    put_field(draft, Symbol, instrument_at(book, id_entry.image.instrument).symbol)
    put_slice(draft, kept_fields(book, id_entry).body)
    put_char_field(draft, Side, side_as_sent(book, id_entry))


cdef void send_own_cancel(CoreState* core, Session* venue, Order* order) noexcept nogil:
    await_cancel(&core.book, order, issue_own_id(core, order, FOR_OWN_CANCEL).image.id)
    id_entry = latest_id_entry(&core.book, order)
    draft = begin_about(core, venue, id_entry)
    put_id_field(draft, OrigClOrdID, latest_version(order).id)
    put_field(draft, OrderID, venue_id_of(&core.book, order))
    put_id_field(draft, ClOrdID, order.image.cancel_id)
    put_order_identity(&core.book, draft, id_entry)
    put_field(draft, TransactTime, timestamp(&core.wire, venue))
    put_count_field(draft, OrderQty, latest_version(order).lots)
    update_exposure(&core.book, order)
    send_about(core, venue, OrderCancelRequest, id_entry)


cdef void put_quote_parties(
    CoreState* core, const Session* venue, Buffer* draft, const IdEntry* quote
) noexcept nogil:
    """A QuoteCancel has them outside its entries, and none in FIX 4.2."""
    identity, fields = kept_fields(&core.book, quote).body, &core.rescanned
    if identity.size and venue.version != FIX42:
        scan_body(fields, QuoteCancel, identity)
        for index in range(1, fields.end):
            if fields.fields[index].traits & PARTIES or fields.fields[index].tag == Account:
                put_slice(draft, raw_fields(fields, index, index + 1))


cdef void send_quote_cancel(CoreState* core, Session* venue, Order* quote) noexcept nogil:
    book = &core.book
    id_entry = issue_own_id(core, quote, FOR_QUOTE_CANCEL)
    latest = latest_id_entry(book, quote)
    draft = begin_about(core, venue, latest)
    put_id_field(draft, QuoteID, id_entry.image.id)
    put_count_field(draft, QuoteCancelType, 1)
    put_quote_parties(core, venue, draft, latest)
    put_count_field(draft, NoQuoteEntries, 1)
    put_field(draft, Symbol, instrument_at(book, quote.image.instrument).symbol)
    send_about(core, venue, QuoteCancel, latest)
    other = (quote.handle - quote.image.side)[1 - quote.image.side]
    if other != NULL and other.waits_in != NULL:  # one cancel withdraws both sides
        wait_in(book, other, &venue_at(book, venue.index).awaiting)


cdef inline void begin_kill_walk(Book* book) noexcept nogil:
    """A later order meets the kills as it comes."""
    book.kill_walk_at, book.kill_walk_end = 0, book.orders.count


cdef bint cancel_killed(Book* book, size_t most) noexcept nogil:
    """Looks at so many more orders. Returns whether any are left."""
    for _ in range(min(most, book.kill_walk_end - book.kill_walk_at)):
        if (order := order_at(book, book.kill_walk_at)) != NULL:
            cancel_if_killed(book, order)
        book.kill_walk_at += 1
    return book.kill_walk_at < book.kill_walk_end


cdef void cancel_all_of(Book* book, const Client* client) noexcept nogil:
    order = client.orders.first
    while order != NULL:
        want_cancel(book, order)
        order = next_order(order, OF_CLIENT)
