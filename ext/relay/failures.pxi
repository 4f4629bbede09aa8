# A request that was forwarded, but that the venue turns out not to have.

cdef uint16_t request_type_of(const Ticket* ticket) noexcept nogil:
    kind = ticket.image.kind
    if kind in (FOR_CANCEL, FOR_OWN_CANCEL):
        return OrderCancelRequest
    if kind in (FOR_QUOTE, FOR_QUOTE_CANCEL, FOR_MASS_QUOTE):
        return MassQuote if kind == FOR_MASS_QUOTE else Quote
    if kind == FOR_TRADE_REPORT:
        return TradeCaptureReport
    return OrderCancelReplaceRequest if kind == FOR_REPLACE else NewOrderSingle


cdef void report_failure(
    CoreState* core, const Ticket* ticket, Reason reason, Slice why
) noexcept nogil:
    """Tells the client, in the gateway's words, that the venue does not have its request."""
    book = &core.book
    if ticket.image.kind == FOR_CROSS:
        part = first_part(book, ticket)
        while part != NULL:
            report_failure(core, part, reason, why)
            part = following_part(book, ticket, part)
        return
    order = order_of(book, ticket)
    text = cleared(&core.failure_text)
    put_slice(text, REASON_CODES[<int>reason])
    put(text, ": ")
    put_slice(text, why)
    cdef Refusal refusal = Refusal(
        request_type_of(ticket), reason, contents(text), client_id_of(ticket), Slice(NULL, 0),
        instrument_at(book, ticket.image.instrument).symbol, fix_side(ticket.image.side), ticket,
        NULL, False,
    )
    if order != NULL:
        refusal.orig_id = client_id_of(find_ticket(&book.tickets, order.versions.id))
        if order.versions.id == ticket.image.id and order.versions.flags & CONFIRMED:
            refusal.type, refusal.has_lapsed = NewOrderSingle, True
    if ticket.image.kind != FOR_OWN_CANCEL:
        member = party_at(book, ticket.image.trader).member
        send_refusal(core, session_at(&core.wire, ticket.image.client), member, &refusal)
    withdraw_request(book, ticket)


cdef void refuse_cancels_in_doubt(
    CoreState* core, const Session* venue, uint64_t latest, const char* why
) noexcept nogil:
    """Of an order's unanswered cancels up to `latest`, those that the venue may never have got."""
    cdef uint64_t[MAX_LOST_CANCELS] ids
    count = list_unanswered_cancels(&core.book, latest, ids)
    while count:
        count -= 1
        cancel = find_ticket(&core.book.tickets, ids[count])
        if cancel != NULL and cancel.image.id < venue.connection.first_sure_id:
            report_failure(core, cancel, VENUE_UNAVAILABLE, literal(why))


cdef void suspect_quotes(Book* book, Session* venue) noexcept nogil:
    """A venue that has lost an order may have lost its quotes too, and cannot be asked."""
    connection = &venue.connection
    for slot in range(book.orders.count if connection.first_id else 0):
        order = order_at(book, slot)
        if order != NULL and order.image.kind == QUOTE_SIDE and order.image.venue == venue.index:
            if latest_terms(order).id < connection.first_id:
                doubt(book, order)
    connection.first_id = 0
