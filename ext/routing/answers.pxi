# What a venue's yes or no to one of our requests does to the book.

cdef inline Order** sides_of(Book* book, const Ticket* quote) noexcept nogil:
    return quote_sides(book, quote.image.client, quote.image.trader, quote.image.instrument)


cdef inline const Ticket* first_part(const Book* book, const Ticket* ticket) noexcept nogil:
    """A mass quote or block trade stands for its parts, and any other request for itself."""
    if ticket.image.kind < FOR_MASS_QUOTE:
        return ticket
    return next_part(&book.tickets, find_ticket(&book.tickets, ticket.image.order_id))


cdef inline const Ticket* following_part(
    const Book* book, const Ticket* whole, const Ticket* part
) noexcept nogil:
    return next_part(&book.tickets, part) if part != whole else NULL


cdef inline uint64_t version_id(const Ticket* ticket) noexcept nogil:
    return ticket.image.order_id if ticket.image.kind == FOR_QUOTE else ticket.image.id


cdef void confirm_quote(Book* book, const Ticket* ticket, bint has_ended) noexcept nogil:
    """Also for a quote cancel, which leaves no version of its own."""
    sides = sides_of(book, ticket)
    for side in range(2):
        if sides[side] != NULL:
            confirm(book, sides[side], version_id(ticket))
            drop_versions_before(sides[side], version_id(ticket) + has_ended)
            settle(book, sides[side])


cdef bint withdraw(Book* book, Order* order, uint64_t id) noexcept nogil:
    """The venue does not have that request. Returns whether it was still awaited or held."""
    if order == NULL:
        return False
    terms = find_version(order, id)
    cdef bint was_cancel = order.image.cancel_id == id
    if was_cancel:
        order.image.cancel_id = 0
    elif terms == NULL or terms.flags & MERGED:
        return False
    else:
        drop_versions(order, terms, 1)
    cdef bint is_unwanted = order.version_count and latest_terms(order).flags & UNWANTED
    if is_unwanted and not order.image.wants_cancel:
        want_cancel(book, order)
    else:
        settle(book, order)
    return True


cdef bint withdraw_request(Book* book, const Ticket* ticket) noexcept nogil:
    cdef bint was_held = False
    part = first_part(book, ticket)
    while part != NULL:
        if part.image.kind == FOR_QUOTE:
            for side in range(2):
                was_held |= withdraw(book, sides_of(book, part)[side], version_id(part))
        elif part.image.kind != FOR_QUOTE_CANCEL:
            was_held |= withdraw(book, order_of(book, part), part.image.id)
        part = following_part(book, ticket, part)
    return was_held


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
    Engine* engine, const Ticket* ticket, Reason reason, Slice why
) noexcept nogil:
    """Tells the client, in the gateway's words, that the venue does not have its request."""
    book = &engine.book
    if ticket.image.kind == FOR_CROSS:
        part = first_part(book, ticket)
        while part != NULL:
            report_failure(engine, part, reason, why)
            part = following_part(book, ticket, part)
        return
    order = order_of(book, ticket)
    text = cleared(&engine.verdict.text)
    put_slice(text, REASON_CODES[<int>reason])
    put(text, ": ")
    put_slice(text, why)
    cdef Refusal refusal = Refusal(
        request_type_of(ticket), reason, contents(text), client_id_of(ticket), Slice(NULL, 0),
        instrument_at(book, ticket.image.instrument).symbol, fix_side(ticket.image.side), order,
        NULL, False,
    )
    if order != NULL:
        refusal.orig_id = client_id_of(find_ticket(&book.tickets, order.versions.id))
        if order.versions.id == ticket.image.id and order.versions.flags & CONFIRMED:
            refusal.type, refusal.has_lapsed = NewOrderSingle, True
    if ticket.image.kind != FOR_OWN_CANCEL:
        member = party_at(book, ticket.image.trader).member
        send_refusal(engine, session_at(&engine.wire, ticket.image.client), member, &refusal)
    withdraw_request(book, ticket)


cdef const Ticket* ticket_of_sent(
    Engine* engine, const Session* venue, uint16_t type, Slice body
) noexcept nogil:
    if not id_tag_of(type):
        return NULL
    scan_body(&engine.rescanned, type, body)
    return ticket_named(engine, venue, get(&engine.rescanned, id_tag_of(type)))


cdef void handle_reject(Engine* engine, Session* venue, const Message* reject) noexcept nogil:
    """Reject and BusinessMessageReject name what they refuse by its sequence number."""
    cdef const Ticket* ticket = NULL
    cdef const Record* record = NULL
    if not has(reject, RefMsgType) or id_tag_of(type_of(get(reject, RefMsgType))):
        record = fetch_by_seq_num(&engine.wire, venue, parse_count(get(reject, RefSeqNum)))
    type = (<const Sent*>(record + 1)).type if record != NULL else type_of(get(reject, RefMsgType))
    if record != NULL:
        ticket = ticket_of_sent(engine, venue, type, payload_after(record, sizeof(Sent)))
    elif reject.type == BusinessMessageReject:
        ticket = ticket_named(engine, venue, get(reject, BusinessRejectRefID))
    if reject.type == BusinessMessageReject:
        notify(&engine.wire, venue, "rejected_by_peer", get(reject, Text))
    if ticket == NULL or type == OrderStatusRequest:
        return
    # An order remembers only its latest cancel, but each of a client's is owed an answer.
    if ticket.image.kind != FOR_CANCEL and not is_awaited(&engine.book, ticket):
        return
    why = cleared(&engine.book.scratch)
    put(why, "the venue rejected the message: ")
    put_slice(why, or_else(get(reject, Text), "no reason given"))
    reason = VENUE_UNAVAILABLE if get_char(reject, BusinessRejectReason) == c'4' else INVALID_ORDER
    report_failure(engine, ticket, reason, contents(why))


cdef bint is_awaited(Book* book, const Ticket* ticket) noexcept nogil:
    """A resend may be rejected long after the first copy was taken; that ends nothing."""
    part = first_part(book, ticket)
    if part == NULL or part.image.kind == FOR_QUOTE_CANCEL:
        return part != NULL
    if part.image.kind != FOR_QUOTE:
        return awaits(order_of(book, part), part.image.id)
    while part != NULL:
        for side in range(2):
            if awaits_quote(sides_of(book, part)[side], version_id(part)):
                return True
        part = following_part(book, ticket, part)
    return False


cdef inline bint awaits(const Order* order, uint64_t id) noexcept nogil:
    if order == NULL:
        return False
    terms = find_version(order, id)
    return order.image.cancel_id == id or terms != NULL and not terms.flags & CONFIRMED


cdef inline bint awaits_quote(const Order* side, uint64_t id) noexcept nogil:
    """Withdrawing a side adds no version to it: only the older ones show that it is awaited."""
    return side != NULL and (side.versions.id < id or awaits(side, id))
