# New orders, replaces, cancels and status requests. Each has a `judge_`, which changes nothing,
# and a `book_`, which runs if the verdict is ACCEPTED.

cdef inline bint read_order_price(
    Verdict* verdict, const Message* message, const Proposal* proposal, int32_t tag, bint is_used,
    int64_t* price,
) noexcept nogil:
    if is_used and not has(message, tag):
        return refuse_number(verdict, INVALID_ORDER, "this OrdType (40) needs tag {value}", tag)
    if is_used:
        return read_price(verdict, proposal, get(message, tag), price)
    if has(message, tag) and parse_price(get(message, tag)) != 0:
        return refuse_number(verdict, INVALID_ORDER, "this OrdType (40) takes no tag {value}", tag)
    return True


cdef inline bint read_order(CoreState* core, Proposal* proposal) noexcept nogil:
    verdict, message, terms = &core.verdict, core.request.message, &proposal.terms
    terms.ord_type = type = get_char(message, OrdType)
    terms.time_in_force = get_char(message, TimeInForce) or DAY
    if not MARKET <= type <= STOP_LIMIT:
        return refuse(
            verdict, INVALID_ORDER, "OrdType (40) is not market, limit, stop or stop limit"
        )
    if terms.time_in_force not in (
        DAY, GOOD_TILL_CANCEL, AT_THE_OPENING, IMMEDIATE_OR_CANCEL, FILL_OR_KILL, GOOD_TILL_DATE,
        AT_THE_CLOSE,
    ):
        return refuse(verdict, INVALID_ORDER, "TimeInForce (59) is not supported")
    if message.type == NewOrderMultileg and not proposal.instrument.leg_count:
        return refuse(verdict, INVALID_ORDER, "{symbol} is not a listed strategy")
    read_account(core, proposal, get(message, Account))
    has_limit, has_trigger = type in (LIMIT, STOP_LIMIT), type in (STOP, STOP_LIMIT)
    return (
        read_side(verdict, proposal, get_char(message, Side))
        and read_lots(verdict, proposal, get(message, OrderQty))
        and read_order_price(verdict, message, proposal, Price, has_limit, &terms.price)
        and read_order_price(verdict, message, proposal, StopPx, has_trigger, &terms.stop_price)
        and check_parties(core, body_of(message))
        and check_agreement(verdict, message, body_of(message), proposal.instrument, terms.lots)
    )


cdef void check_replayed_order(CoreState* core, const Proposal* proposal, Slice id) noexcept nogil:
    """A client may use an id again on a new day, but not to send yesterday's order once more."""
    book, request, terms = &core.book, &core.request, &proposal.terms
    key = client_key(request.session.index, EARLIER_ORDER_IDS, id)
    id_entry = <const IdEntry*>table_find(&book.ids.by_client_id, &key)
    made_ms = parse_timestamp_ms(get(request.message, TransactTime))
    if not (id_entry and id_entry.ledger and NO_TIME < made_ms < book.settings.day_starts_ms):
        return
    image, last = &id_entry.image, &id_entry.ledger.last_version
    cdef bint was_changed = last.id != image.id or id_entry.ledger.flags & IS_IRREGULAR
    if image.instrument == proposal.instrument.prices.instrument and image.side == proposal.side:
        # The venue may have given a market order a price.
        if was_changed or last.lots == terms.lots and terms.price in (last.price, NO_PRICE):
            request.named = id_entry if proposal.kind == BOOK_ORDER else NULL
            refuse_for(
                &core.verdict, DUPLICATE_ORDER, "{detail} is an order of the day before", key.text
            )


cdef inline void judge_new_order(CoreState* core) noexcept nogil:
    message = core.request.message
    if not identify_operator(core, body_of(message), NULL):
        return
    core.request.owners = identify_owners(core, body_of(message), NULL)
    check_rate(core)
    symbol = get(message, Symbol)
    proposal = add_proposal(core, BOOK_ORDER, symbol, BUY)
    if admit_proposal(core, proposal, symbol) and read_order(core, proposal):
        check_proposals(core)
        if is_set(message, PossResend):
            check_replayed_order(core, proposal, core.request.key.text)


cdef inline void book_new_order(CoreState* core) noexcept nogil:
    proposal = proposal_at(&core.request, 0)
    image = id_entry_for(&core.request, FOR_ORDER, proposal)
    image.other_terms = digest_other_terms(core.request.message)
    id_entry = issue_main_id(core, image)
    book_proposal(core, proposal, id_entry, &id_entry.order)
    forward_request(core)


cdef inline const IdEntry* find_named(CoreState* core, int32_t tag) noexcept nogil:
    request = &core.request
    key = client_key(request.session.index, ORDER_IDS, get(request.message, tag))
    id_entry = <const IdEntry*>table_find(&core.book.ids.by_client_id, &key)
    if id_entry == NULL:
        key = client_key(request.session.index, EARLIER_ORDER_IDS, key.text)
        id_entry = <const IdEntry*>table_find(&core.book.ids.by_client_id, &key)
    request.named = id_entry if id_entry != NULL and id_entry.image.id else NULL
    request.order = order_of(&core.book, request.named)
    return request.named


cdef inline bint find_live_order(CoreState* core) noexcept nogil:
    request = &core.request
    find_named(core, OrigClOrdID)
    if request.order == NULL or request.named.image.kind == FOR_CANCEL:
        request.order = NULL
        return refuse_for(
            &core.verdict, UNKNOWN_ORDER, "{detail} is not a live order of this client",
            get(request.message, OrigClOrdID),
        )
    request.owners = owners_of_version(&core.book, request.order, request.order.version_count - 1)
    # A cancel that names a foreign operator among its parties loses that party.
    span = body_of(request.message) if request.message.type != OrderCancelRequest else Span(0, 0)
    return identify_operator(core, span, request.order.trader)


cdef inline const IdEntry* issue_amendment(CoreState* core, IdEntryKind kind) noexcept nogil:
    request = &core.request
    cdef IdEntryImage image = request.named.image
    image.kind, image.id_space, image.is_part = kind, ORDER_IDS, False
    image.owners = request.owners
    image.other_terms = digest_other_terms(request.message) if kind == FOR_REPLACE else 0
    send_id_as(request, request.message.first[<int>OrigClOrdID], request.named.image.id)
    return issue_main_id(core, image)


cdef inline void judge_cancel(CoreState* core) noexcept nogil:
    request = &core.request
    if find_live_order(core):
        request.trader, request.is_unstoppable = request.order.trader, True
        choose_venue(core, request.order.image.venue)
        check_spare_ids(core)


cdef inline void book_cancel(CoreState* core) noexcept nogil:
    order = core.request.order
    # Only the latest cancel outlasts a restart, so those that may have been lost are answered now.
    if order.image.cancel_id and core.request.venue.connection.first_sure_id:
        refuse_uncertain_cancels(
            core, core.request.venue, order.image.cancel_id,
            "the venue has not answered it, and a later cancel takes its place",
        )
    note_cancel(core)
    await_cancel(&core.book, order, issue_amendment(core, FOR_CANCEL).image.id)
    update_exposure(&core.book, order)
    forward_request(core)


cdef inline bint only_lowers(const Message* message, const OrderVersion* terms) noexcept nogil:
    cdef int64_t lots = parse_lots(get(message, OrderQty))
    price = parse_price(get(message, Price)) if terms.price != NO_PRICE else NO_PRICE
    stop_price = parse_price(get(message, StopPx)) if terms.stop_price != NO_PRICE else NO_PRICE
    type = get_char(message, OrdType)
    cdef bint is_same_kind = type == terms.ord_type and stop_price == terms.stop_price
    if terms.flags & TRIGGERED and type == (MARKET if terms.price == NO_PRICE else LIMIT):
        is_same_kind = True
    return (
        0 < lots < terms.lots and price == terms.price and is_same_kind
        and (get_char(message, TimeInForce) or DAY) == terms.time_in_force
    )


cdef bint is_reduction(const Book* book, const Message* message, const Order* order) noexcept nogil:
    """It changes the quantity and nothing else, whichever version the venue has."""
    if is_between(book, order, ACCOUNT) or is_between(book, order, ALGORITHM):
        return False
    other_terms = digest_other_terms(message)
    side = get_char(message, Side)
    if side_of(side) == order.image.side:  # or else it is refused as another order
        if side != side_as_sent(book, find_id_entry(&book.ids, order.image.id)):
            return False
    for index in range(order.version_count):
        id_entry = find_id_entry(&book.ids, order.versions[index].id)
        if id_entry.image.other_terms != other_terms:
            return False
        if not only_lowers(message, order.versions + index):
            return False
        if not keeps_identity(message, kept_fields(book, id_entry).body):
            return False
    return True


cdef bint keeps_algorithm(CoreState* core) noexcept nogil:
    request = &core.request
    claimed = claim_in(core, body_of(request.message), request.order).owners
    return owner_in(claimed, ALGORITHM) in (0, owner_in(request.owners, ALGORITHM))


cdef bint is_same_order(CoreState* core, const Proposal* proposal) noexcept nogil:
    request, verdict, order = &core.request, &core.verdict, proposal.order
    if order.image.kind != BOOK_ORDER:
        return refuse(verdict, INVALID_ORDER, "a side of a block trade cannot be replaced")
    if (
        proposal.instrument != instrument_at(&core.book, order.image.instrument)
        or side_of(get_char(request.message, Side)) != order.image.side
        or request.trader != order.trader
    ):
        return refuse(verdict, INVALID_ORDER, "a replace keeps the symbol, side and operator")
    if order.version_count == MAX_VERSIONS:
        refuse(verdict, GATEWAY_UNAVAILABLE, "15 replaces of this order await the venue's answer")
    return True


cdef void judge_replace(CoreState* core) noexcept nogil:
    request = &core.request
    if not find_live_order(core):
        return
    order, symbol = request.order, get(request.message, Symbol)
    core.verdict.proposal = proposal = add_proposal(core, BOOK_ORDER, symbol, order.image.side)
    proposal.order = order
    before = latest_version(order)
    proposal.terms.flags = before.flags & TRIGGERED
    if is_reduction(&core.book, request.message, order) and keeps_algorithm(core):
        request.is_unstoppable = True
        if is_same_order(core, proposal) and read_order(core, proposal):
            proposal.terms.lot_value = before.lot_value
            proposal.terms.flags |= before.flags & ATTACKS_BOOK
            choose_venue(core, order.image.venue)
            check_spare_ids(core)
        return
    # An operator who was taken out of the configuration may still cancel and reduce, but no more.
    if find_operator(core, contents(&request.trader.name)) != request.trader:
        refuse(&core.verdict, UNKNOWN_OPERATOR, "the order's operator is no longer configured")
    proposal.owners = request.owners = identify_owners(core, body_of(request.message), order)
    check_rate(core)
    if admit_proposal(core, proposal, symbol):
        if is_same_order(core, proposal) and read_order(core, proposal):
            check_proposals(core)


cdef void book_replace(CoreState* core) noexcept nogil:
    id_entry = issue_amendment(core, FOR_REPLACE)
    book_proposal(core, proposal_at(&core.request, 0), id_entry, NULL)
    forward_request(core)


cdef void judge_status_request(CoreState* core) noexcept nogil:
    request = &core.request
    if find_named(core, ClOrdID) == NULL:
        refuse_for(
            &core.verdict, UNKNOWN_ORDER, "{detail} is not an order of this client",
            get(request.message, ClOrdID),
        )
        return
    request.trader = party_at(&core.book, request.named.image.trader)
    request.owners = request.named.image.owners
    check_rate(core)
    choose_venue(core, request.named.image.venue)
    check_disk(core)


cdef void book_status_request(CoreState* core) noexcept nogil:
    request = &core.request
    first = first_id_entry(&core.book, request.named)
    ledger = ledger_of(&core.book, first, BUY)
    ledger.flags |= CLIENT_ASKED
    record_ledger(&core.journal, first, ledger)
    send_id_as(request, request.message.first[<int>ClOrdID], request.named.image.id)
    forward_request(core)
