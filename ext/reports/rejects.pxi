# A venue's refusals. Each refuses a request, which ends an order only if it was the order's first.

cdef uint64_t request_refused(const Order* order, const Ticket* ticket, char type) noexcept nogil:
    """The one named, or where that is the order itself, its oldest of that CxlRejResponseTo."""
    if ticket.image.kind == FOR_CANCEL:  # even if a later one is awaited in its place
        return ticket.image.id
    if ticket.image.kind != FOR_ORDER and awaits(order, ticket.image.id):
        return ticket.image.id
    if order == NULL or ticket.image.id > order.versions.id:
        return 0
    if ticket.image.kind not in (FOR_ORDER, FOR_REPLACE):
        return 0
    cancel = order.image.cancel_id if type != c'2' else 0
    replace = order.versions[1].id if order.version_count > 1 and type != c'1' else 0
    return min(cancel, replace) or max(cancel, replace)


cdef bint says_unknown_order(const Message* message) noexcept nogil:
    if has(message, OrdRejReason) and parse_count(get(message, OrdRejReason)) not in (0, 99):
        return parse_count(get(message, OrdRejReason)) == 5
    text = get(message, Text)
    return (
        memmem(text.at, text.size, b"nknown order", 12) != NULL
        or memmem(text.at, text.size, b"nknown Order", 12) != NULL
        or memmem(text.at, text.size, b"NKNOWN ORDER", 12) != NULL
    )


cdef bint take_failed_status(CoreState* core, const Report* report) noexcept nogil:
    """Only "unknown order" says anything of the order. Otherwise it is asked about again."""
    book, ticket, order = &core.book, report.ticket, report.order
    if order == NULL or find_version(order, version_id(ticket)) == NULL:
        return True
    if not says_unknown_order(report.message):
        return True
    report_failure(core, ticket, VENUE_UNAVAILABLE, literal("the venue does not have it"))
    if (order := order_of(book, ticket)) != NULL:
        doubt(book, order)
    return False


cdef bint take_rejection(CoreState* core, Report* report) noexcept nogil:
    """An ExecutionReport that says Rejected. Returns whether it is to be passed on."""
    book, ticket, order = &core.book, report.ticket, report.order
    if report.exec_type == c'I' or has(report.message, OrdStatusReqID):
        return take_failed_status(core, report)
    cdef bint is_passed_on = ticket.image.kind != FOR_OWN_CANCEL
    if order == NULL or order.image.kind == QUOTE_SIDE:
        if report.status in (0, c'8'):
            withdraw(book, order, version_id(ticket))
        elif ticket.image.order_kind == BOOK_ORDER:
            take_report(core, report, False)
        return is_passed_on
    terms = find_version(order, ticket.image.id)
    cdef bint is_order_itself = terms == order.versions and has_current_version(order)
    if get_char(report.message, OrdRejReason) == c'6' and terms != NULL:
        if not terms.flags & CONFIRMED:  # an id is never used twice, so it has the first copy
            doubt(book, order)
        return False
    if report.status not in (0, c'8') or not is_order_itself:
        withdraw(book, order, request_refused(order, ticket, 0))
        if report.first.order != NULL and report.status not in (0, c'8'):
            take_report(core, report, False)
    elif terms.flags & CONFIRMED and request_refused(order, ticket, 0):
        doubt(book, order)  # it may mean the cancel or the replace
    else:
        report.history.progress.status = c'8'
        withdraw(book, order, ticket.image.id)
    return is_passed_on


cdef bint take_cancel_reject(Book* book, Report* report) noexcept nogil:
    """It has no CumQty, so an order that it calls ended is asked about."""
    message, order = report.message, order_of(book, report.ticket)
    if (id := request_refused(order, report.ticket, get_char(message, CxlRejResponseTo))):
        report.ticket = find_ticket(&book.tickets, id)
        withdraw(book, order, id)
    order = order_of(book, report.ticket)
    cdef bint seems_gone = (
        has_ended(get_char(message, OrdStatus)) or get_char(message, CxlRejReason) in b"01"
    )
    if order != NULL and seems_gone and not order.image.is_in_doubt:
        doubt(book, order)
    return report.ticket.image.kind != FOR_OWN_CANCEL


cdef inline bint is_unsupported(const Message* reject) noexcept nogil:
    if reject.type == BusinessMessageReject:
        return parse_count(get(reject, BusinessRejectReason)) == 3
    return parse_count(get(reject, SessionRejectReason)) == INVALID_MSG_TYPE


cdef void stop_asking(Book* book, Venue* venue) noexcept nogil:
    """What it was asked becomes due at once, and so a break."""
    if not venue.lacks_status_requests:
        venue.lacks_status_requests = True
        order = venue.awaiting.first
        while order != NULL:
            following = next_order(order, OF_VENUE)
            if order.image.times_asked and not order.image.wants_cancel:
                wait_in(book, order, &venue.due)
            order = following


cdef void handle_reject(CoreState* core, Session* venue, const Message* reject) noexcept nogil:
    """Reject and BusinessMessageReject name what they refuse by its sequence number."""
    cdef const Ticket* ticket = NULL
    cdef const Record* record = NULL
    dialect, named = venue_at(&core.book, venue.index), type_of(get(reject, RefMsgType))
    if not has(reject, RefMsgType) or id_tag_of(named) or passes_type(dialect, named):
        if not may_be_replayed(venue, reject):  # or its number may be an earlier connection's
            record = fetch_by_seq_num(&core.wire, venue, parse_count(get(reject, RefSeqNum)))
    type = (<const Sent*>(record + 1)).type if record != NULL else named
    if record != NULL and passes_type(dialect, type):
        pass_back_reject(core, venue, reject, type, payload_after(record, sizeof(Sent)))
    elif record != NULL:
        ticket = ticket_of_sent(core, venue, type, payload_after(record, sizeof(Sent)))
    elif reject.type == BusinessMessageReject:
        ticket = ticket_named(core, venue, get(reject, BusinessRejectRefID))
    if reject.type == BusinessMessageReject:
        notify(&core.wire, venue, "rejected_by_peer", get(reject, Text))
    if type == OrderStatusRequest and is_unsupported(reject):
        stop_asking(&core.book, dialect)
    if ticket == NULL or type == OrderStatusRequest:
        return
    # An order awaits only its latest cancel, but each of a client's is owed an answer.
    if ticket.image.kind != FOR_CANCEL and not is_awaited(&core.book, ticket):
        return
    why = cleared(&core.book.scratch)
    put(why, "the venue rejected the message: ")
    put_slice(why, or_else(get(reject, Text), "no reason given"))
    reason = VENUE_UNAVAILABLE if get_char(reject, BusinessRejectReason) == c'4' else INVALID_ORDER
    report_failure(core, ticket, reason, contents(why))
