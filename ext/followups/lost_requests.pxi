# With recovery by application, a venue replays its own messages but never asks for ours. So a
# request that an earlier connection left unanswered is asked about, and never sent again.

cdef void withdraw_awaited_quotes(Book* book, uint16_t venue, uint64_t from_id) noexcept nogil:
    """By their id entries, since a quote that withdraws a side leaves no trace on it."""
    cdef size_t cursor = 0
    while (id_entry := <IdEntry*>next_value(&book.ids.by_client_id, &cursor)) != NULL:
        image = &id_entry.image
        if image.id >= from_id and image.kind == FOR_QUOTE and image.venue == venue:
            for side in range(2):
                withdraw_if_awaited(book, sides_of(book, id_entry)[side], version_id(id_entry))


cdef void question_requests(Book* book, Session* session, bint with_quotes) noexcept nogil:
    """Any of those sent so far may have been lost."""
    cdef uint64_t oldest_quote = book.ids.next_id
    session.connection.first_sure_id = book.ids.next_id
    question_trades(book, session)
    for slot in range(book.orders.count if with_quotes else 0):
        order = order_at(book, slot)
        if order != NULL and order.image.venue == session.index and order.image.kind == QUOTE_SIDE:
            oldest_quote = min(oldest_quote, order.versions.id)
    if oldest_quote < book.ids.next_id:
        withdraw_awaited_quotes(book, session.index, oldest_quote)


cdef void ask_after_logon(Book* book, Session* session) noexcept nogil:
    question_requests(book, session, True)
    # A Logon names one ApplID, so nothing says that the others will be replayed.
    reconcile(book, session, PLANNED_SKIP if appl_mark_count(session) > 1 else NO_SKIP)


cdef void ask_after_reject(CoreState* core, Session* venue, const Message* reject) noexcept nogil:
    """One that may be a replay, and has no id of ours, does not say which request it refuses."""
    if may_be_replayed(venue, reject):
        if id_entry_named(core, venue, get(reject, BusinessRejectRefID)) == NULL:
            type = type_of(get(reject, RefMsgType))
            question_requests(&core.book, venue, type in (Quote, MassQuote))


cdef void refuse_overtaken_replaces(
    CoreState* core, const Session* venue, const Message* message
) noexcept nogil:
    """The replay comes first, so news of a later replace, or the order's end by a later cancel,
    shows that those in doubt were lost. A status does not, since it may be a replayed one."""
    book, first_sure_id = &core.book, venue.connection.first_sure_id
    if message.type != ExecutionReport or not first_sure_id:
        return
    later = id_entry_named(core, venue, get(message, ClOrdID))
    if later == NULL or later.image.id < first_sure_id:
        return
    cdef bint is_cancel = later.image.kind in (FOR_CANCEL, FOR_OWN_CANCEL)
    if later.image.kind != FOR_REPLACE and not (is_cancel and exec_type_of(message) == c'4'):
        return
    order = order_of(book, later)
    cdef uint64_t[MAX_VERSIONS] ids
    cdef size_t count = 0
    for index in range(1, order.version_count if order != NULL else 0):
        ids[count] = order.versions[index].id
        count += ids[count] < first_sure_id
    for index in range(count):
        lost = find_id_entry(&book.ids, ids[index])
        report_failure(core, lost, VENUE_UNAVAILABLE, literal("the venue did not get the replace"))


cdef const IdEntry* cancel_in_question(
    CoreState* core, const Session* venue, const Message* message
) noexcept nogil:
    """The latest cancel of the order whose status this is, if it is unanswered."""
    if message.type != ExecutionReport or exec_type_of(message) != c'I':
        return NULL
    order = order_of(&core.book, id_entry_named(core, venue, get(message, ClOrdID)))
    return find_id_entry(&core.book.ids, order.image.cancel_id) if order != NULL else NULL


cdef void refuse_lost_cancel(CoreState* core, const IdEntry* cancel) noexcept nogil:
    """And those before it, if the status has shown the order working, with no cancel pending."""
    order = order_of(&core.book, cancel)
    if order != NULL and not order.image.cancel_id:
        venue = session_at(&core.wire, cancel.image.venue)
        refuse_uncertain_cancels(core, venue, cancel.image.id, "the venue did not get the cancel")
