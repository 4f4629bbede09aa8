# Who sends a request, and where it would go.

cdef inline Party* find_operator(Engine* engine, Slice name) noexcept nogil:
    request = &engine.request
    only = request.client.only_operator
    if only != NULL:
        return only if not name.size or same(name, contents(&only.name)) else NULL
    found = <Party**>lookup(&engine.book.operators, request.session.index, name)
    return found[0] if found != NULL else NULL


cdef Slice party_with_role(const Message* message, Span* span, int64_t role) noexcept nogil:
    """The next PartyID with that role. The span is moved past it."""
    cdef Slice party_id = Slice(NULL, 0)
    while span.begin < span.end:
        tag, value = message.fields[span.begin].tag, value_at(message, span.begin)
        span.begin += 1
        if tag == PartyID:
            party_id = value
        elif tag == PartyRole and parse_count(value) == role:
            return or_else(party_id, "?")
    return Slice(NULL, 0)


cdef bint names_only(const Message* message, Span span, int64_t role, Slice name) noexcept nogil:
    party_id = party_with_role(message, &span, role)
    while party_id.size and same(party_id, name):
        party_id = party_with_role(message, &span, role)
    return not party_id.size


cdef inline bint check_parties(Engine* engine, Span span) noexcept nogil:
    """A venue may read the operator from role 11 and the member from role 13."""
    message, trader = engine.request.message, engine.request.trader
    if not has(message, PartyRole):
        return True
    if not names_only(message, span, 11, contents(&trader.name)):
        return refuse(&engine.verdict, INVALID_ORDER, "PartyRole 11 names another operator")
    if not names_only(message, span, 13, contents(&trader.member.name)):
        return refuse(&engine.verdict, INVALID_ORDER, "PartyRole 13 names another member")
    return True


cdef inline Slice operator_name(const Message* message, Span span) noexcept nogil:
    if has(message, SenderSubID) or not has(message, PartyRole):
        return get(message, SenderSubID)
    return party_with_role(message, &span, 11)


cdef inline bint identify_operator(Engine* engine, Span span, Party* owner) noexcept nogil:
    """`owner` is the operator of the order that the request is about, or NULL."""
    request = &engine.request
    name = operator_name(request.message, span)
    if owner != NULL and (not name.size or same(name, contents(&owner.name))):
        request.trader = owner
    else:
        request.trader = find_operator(engine, name)
    if request.trader != NULL:
        return True
    if not name.size:
        return refuse(
            &engine.verdict, UNKNOWN_OPERATOR, "name one in SenderSubID (50) or with PartyRole 11"
        )
    return refuse_for(
        &engine.verdict, UNKNOWN_OPERATOR, "{detail} is not an operator of this client", name
    )


cdef inline void check_rate(Engine* engine) noexcept nogil:
    trader, now_ns = engine.request.trader, now_of(&engine.book)
    check_throttle(&engine.verdict, trader, now_ns)
    check_throttle(&engine.verdict, trader.member, now_ns)


cdef void check_data_fields(
    Verdict* verdict, const Message* message, Version version
) noexcept nogil:
    """A venue that does not know a data field would read what is in it as fields of their own."""
    for index in range(message.body, message.end):
        tag, value = message.fields[index].tag, value_at(message, index)
        if is_newer_than(tag, version) and memchr(value.at, SOH, value.size) != NULL:
            refuse_number(verdict, INVALID_ORDER, "the venue's FIX version has no tag {value}", tag)


cdef inline void choose_venue(Engine* engine, int32_t index) noexcept nogil:
    request, verdict = &engine.request, &engine.verdict
    if index == NO_VENUE:
        refuse(verdict, VENUE_UNAVAILABLE, "no venue is configured for this member and market")
        return
    venue = session_at(&engine.wire, index)
    if request.venue not in (NULL, venue):
        refuse(verdict, INVALID_ORDER, "its instruments trade on different venues")
    cdef bint is_first_choice = request.venue == NULL
    request.venue = venue
    if not version_has(venue.version, request.message.type):
        refuse(verdict, INVALID_ORDER, "the venue's FIX version has no such message")
    if request.message.traits & DATA and is_first_choice:
        check_data_fields(verdict, request.message, venue.version)
    if venue.state != ONLINE:
        refuse(verdict, VENUE_UNAVAILABLE, "the venue is not logged on")
    elif venue.connection.is_congested and not request.is_unstoppable:
        refuse(verdict, VENUE_UNAVAILABLE, "the venue is not keeping up")


cdef inline void check_room(Engine* engine, int64_t new_orders, int64_t new_ids) noexcept nogil:
    client, settings, verdict = engine.request.client, &engine.book.settings, &engine.verdict
    if engine.journal.space_is_low:
        refuse(verdict, GATEWAY_UNAVAILABLE, "the journal's disk is full")
    if new_orders:
        count_at_most(
            verdict, GATEWAY_UNAVAILABLE, client.live_orders + new_orders, settings.max_live_orders,
            "live order {value} of this client {is} above {limit} (bounds.max_live_orders)",
        )
    count_at_most(
        verdict, GATEWAY_UNAVAILABLE, client.ids + new_ids, settings.max_ids,
        "id {value} of this client today {is} above {limit} (bounds.max_ids)",
    )


cdef inline void check_spare_ids(Engine* engine) noexcept nogil:
    """Past max_ids a client can still reduce and cancel every live order, but not without end."""
    settings = &engine.book.settings
    if engine.request.client.ids >= 2 * (settings.max_ids + settings.max_live_orders):
        refuse(&engine.verdict, GATEWAY_UNAVAILABLE, "no ids are left today (bounds.max_ids)")
