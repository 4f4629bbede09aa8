# A request that was forwarded, but that the venue turns out not to have.

cdef uint16_t request_type_of(const IdEntry* id_entry) noexcept nogil:
    kind = id_entry.image.kind
    if kind in (FOR_CANCEL, FOR_OWN_CANCEL):
        return OrderCancelRequest
    if kind in (FOR_QUOTE, FOR_QUOTE_CANCEL, FOR_MASS_QUOTE):
        return MassQuote if kind == FOR_MASS_QUOTE else Quote
    if kind == FOR_TRADE_REPORT:
        return TradeCaptureReport
    return OrderCancelReplaceRequest if kind == FOR_REPLACE else NewOrderSingle


cdef void report_failure(
    CoreState* core, const IdEntry* id_entry, Reason reason, Slice why
) noexcept nogil:
    """Tells the client, in the gateway's words, that the venue does not have its request."""
    book = &core.book
    if id_entry.image.kind == FOR_CROSS:
        part = first_part(book, id_entry)
        while part != NULL:
            report_failure(core, part, reason, why)
            part = following_part(book, id_entry, part)
        return
    order = order_of(book, id_entry)
    text = cleared(&core.failure_text)
    put_slice(text, REASON_CODES[<int>reason])
    put(text, ": ")
    put_slice(text, why)
    cdef Refusal refusal = Refusal(
        request_type_of(id_entry), reason, contents(text), client_id_of(id_entry), Slice(NULL, 0),
        instrument_at(book, id_entry.image.instrument).symbol, fix_side(id_entry.image.side),
        id_entry, NULL, False,
    )
    if order != NULL:
        refusal.orig_id = client_id_of(find_id_entry(&book.ids, order.versions.id))
        if order.versions.id == id_entry.image.id and order.versions.flags & CONFIRMED:
            refusal.type, refusal.has_lapsed = NewOrderSingle, True
    if id_entry.image.kind != FOR_OWN_CANCEL:
        holder = holder_of(book, party_at(book, id_entry.image.trader), id_entry.image.owners)
        send_refusal(core, session_at(&core.wire, id_entry.image.client), holder, &refusal)
    withdraw_request(book, id_entry)


cdef void refuse_uncertain_cancels(
    CoreState* core, const Session* venue, uint64_t latest, const char* why
) noexcept nogil:
    """Of an order's unanswered cancels up to `latest`, those that the venue may never have got."""
    cdef uint64_t[MAX_LOST_CANCELS] ids
    count = list_unanswered_cancels(&core.book, latest, ids)
    while count:
        count -= 1
        cancel = find_id_entry(&core.book.ids, ids[count])
        if cancel != NULL and cancel.image.id < venue.connection.first_sure_id:
            report_failure(core, cancel, VENUE_UNAVAILABLE, literal(why))


cdef void suspect_quotes(Book* book, Session* venue) noexcept nogil:
    """A venue that has lost an order may have lost its quotes too, and cannot be asked."""
    connection = &venue.connection
    for slot in range(book.orders.count if connection.first_id else 0):
        order = order_at(book, slot)
        if order != NULL and order.image.kind == QUOTE_SIDE and order.image.venue == venue.index:
            if latest_version(order).id < connection.first_id:
                await_status(book, order)
    connection.first_id = 0
