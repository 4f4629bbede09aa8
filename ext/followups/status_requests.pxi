# Asking a venue about orders whose state is in doubt.

cdef void send_status_request(CoreState* core, Session* venue, Order* order) noexcept nogil:
    draft = begin_about(core, venue, order)
    put_id_field(draft, ClOrdID, latest_terms(order).id)
    put_order_identity(core, draft, order)
    send_about(core, venue, OrderStatusRequest, order)
    if order.image.wants_cancel:  # the cancel is tried again even if this gets no answer
        order.image.is_in_doubt = False


cdef void chase_unanswered(Book* book, Venue* venue, int64_t asked_by_ns) noexcept nogil:
    while venue.awaiting.first != NULL and venue.awaiting.first.asked_at_ns <= asked_by_ns:
        wait_in(book, venue.awaiting.first, &venue.due)


cdef void question_trades(Book* book, Session* session) noexcept nogil:
    """A reported trade cannot be asked about. If the venue does not answer soon, a person must."""
    session.connection.first_sure_trade = book.tickets.next_id
    session.connection.trades_due_ns = now_of(book) + book.settings.answer_ns


cdef void report_lost_trades(Book* book, Session* session) noexcept nogil:
    connection = &session.connection
    if not 0 < connection.trades_due_ns <= now_of(book):
        return
    connection.trades_due_ns = 0
    for slot in range(book.orders.count):
        order = order_at(book, slot)
        if order != NULL and order.image.venue == session.index:
            if order.image.kind == REPORTED_SIDE and order.image.id < connection.first_sure_trade:
                report_unanswered(book, order)


cdef void reconcile(Book* book, Session* session, bint was_reset) noexcept nogil:
    """Once the numbers were reset, what we missed can no longer be resent, so we ask.

    The answer to a cancel tells as much as a status would.
    """
    if was_reset:
        question_trades(book, session)
    for slot in range(book.orders.count if was_reset else 0):
        order = order_at(book, slot)
        if order != NULL and order.image.venue == session.index:
            if not order.image.wants_cancel and order.image.kind != REPORTED_SIDE:
                doubt(book, order)
    chase_unanswered(book, venue_at(book, session.index), INT64_MAX)
