# A venue's refusals. Each refuses a request, which ends an order only if it was the order's first.

cdef uint64_t request_refused(
    const Order* order, const IdEntry* id_entry, char type
) noexcept nogil:
    """The one named, or where that is the order itself, its oldest of that CxlRejResponseTo."""
    if id_entry.image.kind == FOR_CANCEL:  # even if a later one is awaited in its place
        return id_entry.image.id
    if id_entry.image.kind != FOR_ORDER and awaits(order, id_entry.image.id):
        return id_entry.image.id
    if order == NULL or id_entry.image.id > order.versions.id:
        return 0
    if id_entry.image.kind not in (FOR_ORDER, FOR_REPLACE):
        return 0
    cancel = order.image.cancel_id if type != c'2' else 0
    replace = order.versions[1].id if order.version_count > 1 and type != c'1' else 0
    return min(cancel, replace) or max(cancel, replace)


cdef bint has_words(Slice text, const char* lower_case) noexcept nogil:
    cdef size_t start, at, size = strlen(lower_case)
    for start in range(text.size + 1 - size if text.size >= size else 0):
        at = 0
        while at < size and text.at[start + at] | 0x20 == lower_case[at]:
            at += 1
        if at == size:
            return True
    return False


cdef bint says_unknown_order(const Message* message) noexcept nogil:
    if message.type == BusinessMessageReject:
        return parse_count(get(message, BusinessRejectReason)) == 1  # Unknown ID
    if has(message, OrdRejReason) and parse_count(get(message, OrdRejReason)) not in (0, 99):
        return parse_count(get(message, OrdRejReason)) == 5
    text = get(message, Text)
    return (
        has_words(text, "unknown order") or has_words(text, "order not found")
        or has_words(text, "no such order")
    )


cdef void doubt_guessed_owners(Book* book, const Report* report) noexcept nogil:
    """The venue denies a replace that was taken on a guess. Its owners went with that guess."""
    if report.id_entry.image.kind != FOR_REPLACE:
        return
    cdef const IdEntry* first = first_id_entry(book, report.id_entry)
    if first == NULL or first.ledger == NULL or not first.ledger.flags & HAS_MOVED:
        return
    cdef uint16_t flags = first.ledger.last_version.flags
    if first.order != NULL and has_current_version(first.order):
        flags = first.order.versions.flags
    if flags & UNNAMED and report.id_entry.image.id == current_version_id(first, first.ledger):
        flag(book, report, "mismatch", "the venue does not say which account it now has")


cdef void take_back_guess(Order* order, OrderVersion* version) noexcept nogil:
    """Its terms stand, under the order's first id and so with the first owners."""
    version.id, version.flags, order.is_moving = order.image.id, version.flags & ~UNNAMED, True


cdef void lose_version(CoreState* core, Report* report, const IdEntry* id_entry) noexcept nogil:
    """The venue does not know the order by that id. It ends once it has no other to live under."""
    book, order, first = &core.book, report.order, report.first
    version = find_version(order, id_entry.image.id)
    cdef bint was_live = version.flags & CONFIRMED
    if version.flags & UNNAMED:
        take_back_guess(order, version)
    else:
        report_failure(core, id_entry, VENUE_UNAVAILABLE, literal("the venue does not have it"))
    if report.ledger.flags & MAY_LACK_REPORTS and (was_live or id_entry == first):
        flag(book, report, "mismatch", "the venue has lost it, and reports of it may be lost too")
    if first.order != NULL:
        await_status(book, first.order)
    elif was_live:
        suspect_quotes(book, report.venue)


cdef bint take_failed_status(CoreState* core, Report* report) noexcept nogil:
    """Only "unknown order" says anything of the order, and it takes back no fill."""
    book, order, ledger = &core.book, report.order, report.ledger
    cdef bint is_passed_on = not is_routine(report)
    if says_unknown_order(report.message):
        doubt_guessed_owners(book, report)
    if not can_be_asked(book, report.first):
        pass
    elif not says_unknown_order(report.message):
        if not is_passed_on:
            ledger.flags |= AWAITS_ANSWER
            review_later(book, report.first, ledger)
    elif order != NULL and find_version(order, report.id_entry.image.id) != NULL:
        lose_version(core, report, report.id_entry)
        is_passed_on = False
    elif order != NULL and not order.image.awaits_status:
        await_status(book, order)
    if report.first.order == NULL and says_unknown_order(report.message):
        last = &ledger.last_version
        if last.flags & UNNAMED and last.id == report.id_entry.image.id:  # its first id is left
            last.id, last.flags = report.first.image.id, last.flags & ~UNNAMED
            ledger.flags |= OWES_QUESTION
            review_later(book, report.first, ledger)
        ledger.flags &= ~MAY_HAVE_ENDED
        if (cause := discrepancy(book, report.first, ledger)) != NULL:
            flag_for_now(book, report, "mismatch", cause)
        elif ledger.flags & (WAS_GUESSED | WAS_ANSWERED) == WAS_GUESSED:
            flag_for_now(book, report, "mismatch", "a report can be read in two ways")
        elif ledger.flags & MAY_LACK_REPORTS and order == NULL and not report.venue.resets_on_logon:
            report_lost_messages(
                book, report.venue.index, "the venue reset its numbers, and denies an ended order"
            )
        ledger.flags = ledger.flags & ~(MAY_LACK_REPORTS | AWAITS_ANSWER) | WAS_ANSWERED
        ledger.reviews = 0
    record_ledger(book.journal, report.first, ledger, 0, True)
    return is_passed_on


cdef void undo_guess(Book* book, Report* report) noexcept nogil:
    """A replace that is refused was not the one that a report without its id showed."""
    doubt_guessed_owners(book, report)
    order = order_of(book, report.id_entry)
    if order != NULL and order.versions.id == report.id_entry.image.id:
        if order.versions.flags & UNNAMED:
            take_back_guess(order, order.versions)
            await_status(book, order)


cdef bint refuses_question(const Report* report) noexcept nogil:
    """An order that the venue has taken and named is not rejected later without its OrderID."""
    order, ledger = report.order, report.ledger
    if order == NULL or ledger.order_id == NULL or id_in(report.message, OrderID).size:
        return False
    if not order.versions.flags & CONFIRMED or order.versions.id != report.id_entry.image.id:
        return False
    if says_unknown_order(report.message) or request_refused(order, report.id_entry, 0):
        return False
    return ledger.quiet_answers or ledger.reviews or order.image.times_asked or (
        ledger.flags & CLIENT_ASKED
    )


cdef bint take_rejection(CoreState* core, Report* report) noexcept nogil:
    """An ExecutionReport that says Rejected. Returns whether it is to be passed on."""
    book, id_entry, order = &core.book, report.id_entry, report.order
    if report.exec_type == c'I' or has(report.message, OrdStatusReqID) or refuses_question(report):
        return take_failed_status(core, report)
    cdef bint is_passed_on = id_entry.image.kind != FOR_OWN_CANCEL
    cdef bint shows_order = report.status not in (0, c'8')
    read_as(report, c'8')
    report.digest = digest_of(report)
    if is_seen_state(report):
        return is_passed_on
    if order == NULL or order.image.kind == QUOTE_SIDE:
        if not shows_order:
            withdraw(book, order, version_id(id_entry))
        if kind_of(report) == QUOTE_SIDE:
            return is_passed_on
    elif get_char(report.message, OrdRejReason) == c'6' and find_version(order, id_entry.image.id):
        if awaits(order, id_entry.image.id):  # an id is never used twice, so it has the first copy
            await_status(book, order)
        return False
    elif shows_order or id_entry.image.id != order.versions.id or not has_current_version(order):
        refused = request_refused(order, id_entry, 0)
        if refused != id_entry.image.id and refused != order.image.cancel_id:
            report.ledger.flags |= IS_IRREGULAR
        undo_guess(book, report)
        withdraw(book, order, refused)
    elif order.versions.flags & CONFIRMED and request_refused(order, id_entry, 0):
        await_status(book, order)  # it may mean the cancel or the replace
    else:
        report.ledger.status = c'8'
        withdraw(book, order, id_entry.image.id)
    report.order = report.first.order
    if not shows_order and report.cum_qty <= cum_qty_in(report.ledger):
        record_ledger(book.journal, report.first, report.ledger)
        return is_passed_on
    report.is_late = report.is_old = not shows_order  # then only its CumQty counts
    take_event(core, report)
    return is_passed_on


cdef bint denies_order(const Message* reject) noexcept nogil:
    """One that is too late to cancel may still work, and Rejected may mean only the request."""
    status, reason = get_char(reject, OrdStatus), parse_count(get(reject, CxlRejReason))
    if reason == 1 or says_unknown_order(reject):
        return True
    return reason in (-1, 0, 99) if status == c'8' else has_ended(status)


cdef bint take_cancel_reject(CoreState* core, Report* report) noexcept nogil:
    """It has no CumQty, so an order that it calls ended is asked about, if the venue answers."""
    book, message, order = &core.book, report.message, order_of(&core.book, report.id_entry)
    cdef bint was_awaited = False
    undo_guess(book, report)
    if (id := request_refused(order, report.id_entry, get_char(message, CxlRejResponseTo))):
        report.id_entry = find_id_entry(&book.ids, id)
        was_awaited = withdraw(book, order, id)
    order = order_of(book, report.id_entry)
    if order != NULL and not venue_id_of(book, order).size:
        first = find_id_entry(&book.ids, order.image.id)
        if order.version_count == 1 and order.versions.id == first.image.id:
            learn_name(book, first, order.image.side, ORDER_NAME, get(message, OrderID), True)
    reason = get_char(message, CxlRejReason)
    cdef bint is_passed_on = report.id_entry.image.kind != FOR_OWN_CANCEL
    if order == NULL or not (has_ended(get_char(message, OrdStatus)) or reason in b"01"):
        return is_passed_on
    attach(book, report, report.id_entry, order.image.side)
    cdef bint is_last_word = was_awaited and denies_order(message)
    if can_be_asked(book, report.first) or not is_last_word or kind_of(report) == REPORTED_SIDE:
        if not order.image.awaits_status:
            await_status(book, order)
        return is_passed_on
    cdef const IdEntry* denied = id_entry_named(core, report.venue, get(message, OrigClOrdID))
    if denied == NULL or find_version(order, denied.image.id) == NULL:
        denied = find_id_entry(&book.ids, latest_version(order).id)
    if report.id_entry.image.kind == FOR_REPLACE or order.version_count == 1:
        flag(book, report, "mismatch", "the venue does not have it, and takes no status requests")
    lose_version(core, report, denied)
    return is_passed_on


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


cdef void take_denial(
    CoreState* core, Session* venue, const Message* reject, const IdEntry* asked_about
) noexcept nogil:
    cdef Report report
    begin_report(&report, &core.wire, venue, reject)
    attach(&core.book, &report, asked_about, asked_about.image.side)
    take_failed_status(core, &report)


cdef void handle_reject(CoreState* core, Session* venue, const Message* reject) noexcept nogil:
    """Reject and BusinessMessageReject name what they refuse by its sequence number."""
    cdef const IdEntry* id_entry = NULL
    cdef const Record* record = NULL
    dialect, named = venue_at(&core.book, venue.index), type_of(get(reject, RefMsgType))
    if not has(reject, RefMsgType) or id_tag_of(named) or passes_type(dialect, named):
        if not may_be_replayed(venue, reject):  # or its number may be an earlier connection's
            record = fetch_by_seq_num(&core.wire, venue, parse_count(get(reject, RefSeqNum)))
    type = (<const Sent*>(record + 1)).type if record != NULL else named
    if record != NULL and passes_type(dialect, type):
        pass_back_reject(core, venue, reject, type, payload_after(record, sizeof(Sent)))
    elif record != NULL:
        id_entry = id_entry_of_sent(core, venue, type, payload_after(record, sizeof(Sent)))
    elif reject.type == BusinessMessageReject:
        id_entry = id_entry_named(core, venue, get(reject, BusinessRejectRefID))
    if reject.type == BusinessMessageReject:
        notify(&core.wire, venue, "rejected_by_peer", get(reject, Text))
    if type == OrderStatusRequest and is_unsupported(reject):
        stop_asking(&core.book, dialect)
    if type == OrderMassStatusRequest and not passes_type(dialect, type):
        ask_about_unmentioned(&core.book, venue.index)
    if id_entry != NULL and type == OrderStatusRequest and reject.type == BusinessMessageReject:
        if says_unknown_order(reject) and id_entry.image.kind in (FOR_ORDER, FOR_REPLACE):
            take_denial(core, venue, reject, id_entry)
    if id_entry == NULL or type == OrderStatusRequest:
        return
    # An order awaits only its latest cancel, but each of a client's is owed an answer.
    if id_entry.image.kind != FOR_CANCEL and not is_awaited(&core.book, id_entry):
        return
    why = cleared(&core.book.scratch)
    put(why, "the venue rejected the message: ")
    put_slice(why, or_else(get(reject, Text), "no reason given"))
    reason = VENUE_UNAVAILABLE if get_char(reject, BusinessRejectReason) == c'4' else INVALID_ORDER
    report_failure(core, id_entry, reason, contents(why))
