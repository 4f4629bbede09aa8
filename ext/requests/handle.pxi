# A client's application message, from start to end: judge it, journal the verdict, act on it.

cdef enum Outcome:
    # Stored: never renumber.
    WAS_ACCEPTED
    WAS_REFUSED
    WAS_IGNORED


cdef enum:
    # VerdictImage.obstacles: what stood in the way, that no other record shows.
    DISK_WAS_FULL = 1
    VENUE_WAS_AWAY = 2
    VENUE_WAS_BEHIND = 4
    GAP_WAS_STUCK = 8
    REPEAT_MET_THROTTLE = 16  # these two are why the gateway answered a repeated cancel
    REPEAT_MET_LAG = 32


cdef inline Namespace id_space_of(uint16_t type) noexcept nogil:
    tag = id_tag_of(type)
    if tag == ClOrdID:
        return UNLISTED if type == OrderStatusRequest else ORDER_IDS
    return QUOTE_IDS if tag == QuoteID else CROSS_IDS if tag == CrossID else TRADE_REPORT_IDS


cdef inline void begin_request(CoreState* core, Session* session, Message* message) noexcept nogil:
    request = &core.request
    request.message, request.session = message, session
    request.client = client_at(&core.book, session.index)
    id = get(message, id_tag_of(message.type))
    request.key = client_key(session.index, id_space_of(message.type), id)
    # The id is looked up after the other checks, which hide the wait for this memory.
    table_prefetch(&core.book.ids.by_client_id, &request.key)
    request.trader, request.venue, request.named, request.order = NULL, NULL, NULL, NULL
    request.owners, request.other_owners = as_owner(request.client.customer), 0
    request.is_unstoppable = request.is_ignored = request.has_codes = False
    request.novelty = NO_NEW_CANCEL
    request.proposals.size = request.bad_entries.size = 0
    core.verdicts += 1
    core.book.stamp += 1
    begin_verdict(&core.verdict, core.book.settings.shadowed)


cdef inline void check_ids(CoreState* core) noexcept nogil:
    request, verdict = &core.request, &core.verdict
    message, id_space = request.message, key_id_space(&request.key)
    if id_space == UNLISTED:
        return
    if table_find(&core.book.ids.by_client_id, &request.key) != NULL:
        request.is_ignored = is_set(message, PossResend) and message.type != QuoteCancel
        if id_space != QUOTE_IDS:  # quoting engines reuse theirs
            refuse_for(
                verdict, DUPLICATE_ORDER, "{detail} was already used today", request.key.text
            )
    if raw_fields(message, message.body, message.end).size > MAX_CLIENT_ID_BYTES:
        for index in range(message.body, message.end):
            field = message.fields + index
            if field.tag == QuoteEntryID and message.type == MassQuote:
                continue  # it is checked with its entry
            if field.end - field.value > MAX_CLIENT_ID_BYTES and field.traits & IDENTIFIER:
                refuse_number(
                    verdict, INVALID_ORDER, "tag {value} is longer than 128 bytes", field.tag
                )


cdef void check_age(CoreState* core) noexcept nogil:
    """Only what adds risk is too old: a late cancel or reduction is still welcome."""
    request, now_ms = &core.request, core.journal.now.wall_ns // MILLISECOND
    sent_ms = parse_timestamp_ms(get(request.message, OrigSendingTime))
    if sent_ms != NO_TIME and proposal_count(request) and not request.is_unstoppable:
        age_ms, limit_ms = now_ms - sent_ms, request.client.max_order_age_ms
        compare(
            &core.verdict, STALE_ORDER, age_ms > limit_ms, age_ms, limit_ms, 3,
            "its age of {value} s {is} above {limit} (max_order_age_seconds)",
        )


cdef inline void judge_request(CoreState* core, Session* session, Message* message) noexcept nogil:
    """Leaves the verdict in the core. It changes nothing that a later verdict depends on."""
    begin_request(core, session, message)
    type = message.type
    if has(message, SecurityID):
        add_symbols(core)
    if core.request.client.member == NULL:  # only in a replay under another configuration
        refuse(&core.verdict, UNKNOWN_OPERATOR, "this client is not configured")
    elif type in (NewOrderSingle, NewOrderMultileg):
        judge_new_order(core)
    elif type == OrderCancelRequest:
        judge_cancel(core)
    elif type == OrderCancelReplaceRequest:
        judge_replace(core)
    elif type in (Quote, MassQuote):
        judge_quotes(core)
    elif type in (NewOrderCross, TradeCaptureReport):
        judge_block_trade(core)
    elif type == OrderStatusRequest:
        judge_status_request(core)
    else:
        judge_mass_cancel(core)
    check_codes(core)
    if core.request.client.max_order_age_ms:
        check_age(core)
    check_ids(core)
    if core.request.bad_entries.size:
        settle_bad_entries(core)


cdef inline void book_request(CoreState* core) noexcept nogil:
    request = &core.request
    type, size = request.message.type, request.message.end * sizeof(uint64_t)
    memset(reserve(&request.venue_ids, size), 0, size)
    if type in (NewOrderSingle, NewOrderMultileg):
        book_new_order(core)
    elif type == OrderCancelRequest:
        book_cancel(core)
    elif type == OrderCancelReplaceRequest:
        book_replace(core)
    elif type in (Quote, MassQuote):
        book_good_entries(core)
    elif type in (NewOrderCross, TradeCaptureReport):
        book_block_trade(core)
    elif type == OrderStatusRequest:
        book_status_request(core)
    else:
        book_mass_cancel(core)


cdef inline void count_repeat(CoreState* core, Position* position) noexcept nogil:
    proposal, reason, party = proposal_at(&core.request, 0), core.verdict.reason, position.party
    if not can_repeat(proposal, party):
        return
    repeats = repeats_after(proposal, party, position, now_of(&core.book))
    if reason == ACCEPTED:
        position.repeats[proposal.side] = repeats
    elif reason == REPEATED_ORDER and repeats.count > party.limits.max_repeated_orders:
        position.repeats[proposal.side].count = 0
        block_party(&core.book, party, BLOCKED_FOR_REPEATS)


cdef inline void count_verdict(
    Party* party, const Verdict* verdict, size_t proposals
) noexcept nogil:
    """Cancels and status requests propose nothing, and are not counted as orders."""
    party.verdicts[<int>verdict.reason] += verdict.reason != ACCEPTED or proposals > 0
    for reason in range(<int>ACCEPTED if verdict.shadowed and verdict.reason == ACCEPTED else 0):
        party.shadowed[reason] += verdict.shadowed >> reason & 1


cdef inline void count_request(CoreState* core) noexcept nogil:
    """What the metrics, the throttle and the repeated-order control remember of a request."""
    cdef Parties parties
    request, verdict = &core.request, &core.verdict
    if request.is_ignored or request.client.member == NULL:
        return
    list_request_parties(&core.book, request, &parties)
    for index in range(parties.count):
        party = parties.of[index]
        if verdict.reason > THROTTLE and request.trader != NULL:
            if request.novelty != ANSWERED_REPEAT:  # it must not use up a throttle that is shared
                count_message(party, now_of(&core.book))
        if party.kind not in (OPERATOR, FIRM):
            count_verdict(party, verdict, proposal_count(request))
        if request.bad_entries.size:
            count_bad_entries(party, request, verdict)
    if verdict.reason != ACCEPTED and verdict.objector != NULL:
        verdict.objector.objections[<int>verdict.reason] += 1
    if proposal_count(request) == 1:
        positions = &proposal_at(request, 0).positions
        for index in range(positions.count):
            count_repeat(core, positions.of[index])


cdef inline Outcome outcome_of(const CoreState* core) noexcept nogil:
    if core.request.is_ignored:
        return WAS_IGNORED
    return WAS_ACCEPTED if core.verdict.reason == ACCEPTED else WAS_REFUSED


cdef inline void record_verdict(CoreState* core, Outcome outcome) noexcept nogil:
    request, verdict = &core.request, &core.verdict
    cdef uint16_t obstacles = DISK_WAS_FULL if core.journal.space_is_low else 0
    if request.venue != NULL:
        obstacles |= VENUE_WAS_AWAY if request.venue.state != ONLINE else 0
        obstacles |= VENUE_WAS_BEHIND if request.venue.connection.is_congested else 0
        obstacles |= GAP_WAS_STUCK if request.venue.connection.gap_is_stuck else 0
    if request.novelty == ANSWERED_REPEAT:
        obstacles |= REPEAT_MET_THROTTLE if verdict.reason == THROTTLE else REPEAT_MET_LAG
    text = contents(&verdict.shadow_texts if outcome == WAS_ACCEPTED else &verdict.text)
    cdef VerdictImage image = VerdictImage(
        core.book.ids.next_id if outcome == WAS_ACCEPTED else 0,
        request.trader.index if request.trader != NULL else ANY, outcome, obstacles,
        request.owners, request.other_owners,
    )
    if request.bad_entries.size:
        record_bad_entries(core)
    add_record(&core.journal, VERDICT, request.session.index, &image, sizeof(image), text)


cdef void conclude_refusal(CoreState* core) noexcept nogil:
    request = &core.request
    cdef bint has_room = request.client.ids < core.book.settings.max_ids
    if has_room and key_id_space(&request.key) != UNLISTED:
        if table_find(&core.book.ids.by_client_id, &request.key) == NULL:
            use_up_id(core)
    if request.bad_entries.size:
        answer_bad_entries(core)
        return
    symbol = get(request.message, Symbol) if request.message.type != MassQuote else Slice(NULL, 0)
    remember_refusal(core, symbol, contents(&core.verdict.text))
    refuse_request(core)


cdef inline void handle_request(CoreState* core, Session* session, Message* message) noexcept nogil:
    client = client_at(&core.book, session.index)
    if message.type == BusinessMessageReject:  # answering it could go on for ever
        notify(&core.wire, session, "rejected_by_peer", get(message, Text))
        return
    if not id_tag_of(message.type) and not client.is_drop_copy:
        if pass_on(core, session, message):
            return
        if inquiry_id_tag(message.type) and session.version != FIX42 and client.member != NULL:
            take_inquiry(core, session, message)
            return
    if not id_tag_of(message.type) or not version_has(session.version, message.type):
        reject_business(core, session, message, 3, literal("Unsupported Message Type"))
        return
    if client.is_drop_copy or client.member == NULL:
        reject_business(core, session, message, 3, literal("this session is read-only"))
        return

    judge_request(core, session, message)
    if message.type == OrderCancelRequest:
        judge_repeat(core)
    outcome = outcome_of(core)
    record_verdict(core, outcome)
    count_request(core)
    if outcome == WAS_REFUSED:
        conclude_refusal(core)
    elif outcome == WAS_ACCEPTED:
        book_request(core)
