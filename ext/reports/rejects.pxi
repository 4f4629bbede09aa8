# Reject, BusinessMessageReject and OrderCancelReject.

cdef void handle_reject(CoreState* core, Session* venue, const Message* reject) noexcept nogil:
    """Reject and BusinessMessageReject name what they refuse by its sequence number."""
    cdef const Ticket* ticket = NULL
    cdef const Record* record = NULL
    if not has(reject, RefMsgType) or id_tag_of(type_of(get(reject, RefMsgType))):
        record = fetch_by_seq_num(&core.wire, venue, parse_count(get(reject, RefSeqNum)))
    type = (<const Sent*>(record + 1)).type if record != NULL else type_of(get(reject, RefMsgType))
    if record != NULL:
        ticket = ticket_of_sent(core, venue, type, payload_after(record, sizeof(Sent)))
    elif reject.type == BusinessMessageReject:
        ticket = ticket_named(core, venue, get(reject, BusinessRejectRefID))
    if reject.type == BusinessMessageReject:
        notify(&core.wire, venue, "rejected_by_peer", get(reject, Text))
    if ticket == NULL or type == OrderStatusRequest:
        return
    # An order remembers only its latest cancel, but each of a client's is owed an answer.
    if ticket.image.kind != FOR_CANCEL and not is_awaited(&core.book, ticket):
        return
    why = cleared(&core.book.scratch)
    put(why, "the venue rejected the message: ")
    put_slice(why, or_else(get(reject, Text), "no reason given"))
    reason = VENUE_UNAVAILABLE if get_char(reject, BusinessRejectReason) == c'4' else INVALID_ORDER
    report_failure(core, ticket, reason, contents(why))


cdef bint apply_cancel_reject(
    Book* book, const Message* reject, const Ticket* ticket
) noexcept nogil:
    """Returns whether the report is to be passed on, as do its neighbours."""
    if ticket.image.kind != FOR_ORDER and awaits(order_of(book, ticket), ticket.image.id):
        withdraw_request(book, ticket)
    order = order_of(book, ticket)
    cdef bint seems_gone = (
        get_char(reject, OrdStatus) in b"248C" or get_char(reject, CxlRejReason) in b"01"
    )
    if order != NULL and seems_gone and not order.image.is_in_doubt:
        doubt(book, order)
    return ticket.image.kind != FOR_OWN_CANCEL
