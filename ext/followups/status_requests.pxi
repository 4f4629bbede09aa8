# Asking a venue about orders that await their status.

cdef enum:
    IS_QUESTIONED = OWES_QUESTION | AWAITS_ANSWER
    MOST_REVIEWS = 129
    ENDED_ORDERS_ASKED = 1000  # after a reset: the latest, since each costs the venue a message


cdef void send_status_request(
    CoreState* core, Session* venue, const IdEntry* id_entry
) noexcept nogil:
    draft = begin_about(core, venue, id_entry)
    put_field(draft, OrderID, order_id_in(first_id_entry(&core.book, id_entry).ledger))
    put_id_field(draft, ClOrdID, id_entry.image.id)
    put_order_identity(&core.book, draft, id_entry)
    send_about(core, venue, OrderStatusRequest, id_entry)


cdef void ask_about_order(CoreState* core, Session* venue, Order* order) noexcept nogil:
    if (ledger := find_id_entry(&core.book.ids, order.image.id).ledger) != NULL:
        ledger.quiet_answers = 0
    send_status_request(core, venue, latest_id_entry(&core.book, order))
    if order.image.wants_cancel:  # the cancel is tried again even if this gets no answer
        order.image.awaits_status = False


cdef void ask_about_ledger(CoreState* core, Session* venue, int64_t key) noexcept nogil:
    book = &core.book
    if (first := find_id_entry(&book.ids, key >> 1)) == NULL:
        return
    ledger = first.ledger
    cdef bint is_routine = ledger.is_due == ROUTINELY
    cdef bint is_discrepant = discrepancy(book, first, ledger) != NULL and not ledger.break_id
    ledger.is_due = False
    if not (is_routine or is_discrepant) or not can_be_asked(book, first):
        return
    if not (is_discrepant or ledger.flags & IS_QUESTIONED) and first.order and first.order.waits_in:
        return  # the answer that it awaits tells as much
    id_entry = find_id_entry(&book.ids, current_version_id(first, ledger)) or first
    send_status_request(core, venue, id_entry)
    ledger.quiet_answers = 0 if is_discrepant else min(ledger.quiet_answers + 1, 100)
    if is_discrepant or ledger.flags & IS_QUESTIONED:
        ledger.reviews = max(ledger.reviews, <uint8_t>1)
        review_later(book, first, ledger)
    if is_routine and ledger.flags & OWES_QUESTION:
        ledger.flags = ledger.flags & ~OWES_QUESTION | AWAITS_ANSWER
        record_ledger(book.journal, first, ledger)


cdef void ask_about_all(CoreState* core, Session* venue) noexcept nogil:
    draft = begin_draft(&core.wire, venue)
    venue.connection.mass_status_id = next_position(&core.journal)
    put_count_field(draft, MassStatusReqID, venue.connection.mass_status_id)
    put_count_field(draft, MassStatusReqType, 7)
    send_to_venue(core, venue, OrderMassStatusRequest, venue.version, NULL)


cdef void review_ledger(Book* book, const IdEntry* first, Ledger* ledger) noexcept nogil:
    """An unanswered question is put again after twice as long each time."""
    cause = discrepancy(book, first, ledger) if not ledger.flags & WAS_ANSWERED else NULL
    cdef bint can_ask = can_be_asked(book, first)
    ledger.flags &= ~IN_REVIEW
    if cause != NULL and not has_open_break(book, ledger):
        if not can_ask or ledger.reviews == PATIENT_ASKS:
            begin_break_text(book, first, cause)
            ledger.break_id = open_break_on(book, first, "unanswered" if can_ask else "mismatch")
    if can_ask and ledger.reviews < MOST_REVIEWS and (cause or ledger.flags & IS_QUESTIONED):
        if ledger.is_due:  # the venue is away
            ledger.is_due = ROUTINELY
        else:
            if not ledger.reviews & ledger.reviews - 1:
                ask_as_routine(book, first, ledger)
            ledger.reviews += ledger.reviews > 0
        review_later(book, first, ledger)
    else:
        ledger.flags, ledger.reviews = ledger.flags & ~IS_QUESTIONED, 0
    if not ledger.flags & IN_REVIEW or ledger.reviews == PATIENT_ASKS + 1:
        record_ledger(book.journal, first, ledger)


cdef void review_ledgers(Book* book, Venue* venue) noexcept nogil:
    reviews, due_ns = &venue.reviews, now_of(book) - book.settings.answer_ns
    while queue_size(reviews) and queue_front(reviews).key <= due_ns:
        key = pop(reviews).value
        first = find_id_entry(&book.ids, key >> 1)
        if first != NULL and first.ledger[key & 1].flags & IN_REVIEW:
            review_ledger(book, first, first.ledger + (key & 1))


cdef void chase_unanswered(Book* book, Venue* venue, int64_t asked_by_ns) noexcept nogil:
    while venue.awaiting.first != NULL and venue.awaiting.first.asked_at_ns <= asked_by_ns:
        wait_in(book, venue.awaiting.first, &venue.due)


cdef void question_trades(Book* book, Session* session) noexcept nogil:
    """A reported trade cannot be asked about. If the venue does not answer soon, a person must."""
    session.connection.first_sure_trade = book.ids.next_id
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


cdef void report_lost_numbers(
    Book* book, const Session* venue, int64_t first, int64_t last
) noexcept nogil:
    text = begin_break_text(book, NULL, "messages from MsgSeqNum ")
    put_count(text, first)
    put(text, " to ")
    put_count(text, last)
    put(text, " were missed, and can no longer be resent")
    open_break(book, "lost_messages", venue.index, NULL, NULL, contents(text))


cdef void suspect_ledger(Book* book, IdEntry* first) noexcept nogil:
    ledger = ledger_of(book, first, BUY)
    ledger.flags |= MAY_LACK_REPORTS
    record_ledger(book.journal, first, ledger)


cdef void suspect_ended_orders(Book* book, Session* session, bint tells) noexcept nogil:
    """A lost report may have cancelled a trade, or brought an order back."""
    by_id, venue = &book.ids.by_id, venue_at(book, session.index)
    cdef size_t asked = 0, index = by_id.count
    cdef bint has_traded_today = False
    while index and asked < ENDED_ORDERS_ASKED:
        index -= 1
        id_entry = (<IdEntry**>item_at(by_id, index, sizeof(IdEntry*)))[0]
        has_traded_today |= not id_entry.image.is_earlier
        if not has_traded_today:
            return
        if (
            id_entry.image.venue == session.index
            and id_entry.ledger != NULL and id_entry.order == NULL
        ):
            if id_entry.image.kind == FOR_ORDER and can_be_asked(book, id_entry):
                asked += 1
                if venue.status_on_logon != OF_NONE:
                    id_entry.ledger.flags |= OWES_QUESTION
                    review_later(book, id_entry, id_entry.ledger)
                    suspect_ledger(book, id_entry)
                    ask_as_routine(book, id_entry, id_entry.ledger)
    if tells and venue.has_unaskable:
        report_lost_messages(
            book, session.index, "a reset may have lost reports of quotes or block trades"
        )


cdef void reconcile(Book* book, Session* session, Skip skip) noexcept nogil:
    """At each logon, since a venue may have lost its book. And after a skip, what was missed can
    no longer be resent. The answer to a cancel tells as much as a status would.
    """
    venue = venue_at(book, session.index)
    session.connection.first_id = book.ids.next_id
    for slot in range(book.orders.count):
        order = order_at(book, slot)
        if order == NULL or order.image.venue != session.index:
            continue
        first = find_id_entry(&book.ids, order.image.id)
        if skip and order.image.kind in (BOOK_ORDER, CROSS_SIDE):
            if skip != PLANNED_SKIP or not order.image.awaits_status:  # as it is on a new day
                suspect_ledger(book, first)
        if order.image.wants_cancel or order.image.kind == REPORTED_SIDE:
            continue
        if skip:
            await_status(book, order)
        elif order.image.kind != QUOTE_SIDE:
            ledger = ledger_of(book, first, BUY)
            ledger.quiet_answers, ledger.is_unmentioned = 0, venue.status_on_logon == OF_ALL_AT_ONCE
            venue.owes_mass_status_request |= ledger.is_unmentioned
            if venue.status_on_logon == OF_EACH_ORDER:
                ask_as_routine(book, first, ledger)
    if skip:
        question_trades(book, session)
    if skip == CREPT_UP:
        report_lost_messages(book, session.index, "refused Logons used up numbers that went back")
    if skip >= UNPLANNED_SKIP:
        suspect_ended_orders(book, session, skip == UNPLANNED_SKIP)
    chase_unanswered(book, venue, INT64_MAX)
