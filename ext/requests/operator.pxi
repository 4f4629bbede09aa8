# Which operator sends a request, and how fast.

cdef inline Party* find_operator(CoreState* core, Slice name) noexcept nogil:
    request = &core.request
    only = request.client.only_operator
    if only != NULL:
        return only if not name.size or same(name, contents(&only.name)) else NULL
    found = <Party**>lookup(&core.book.operators, request.session.index, name)
    return found[0] if found != NULL else NULL


cdef bint check_party(CoreState* core, int64_t role, Slice party_id) noexcept nogil:
    if not is_foreign_party(&core.book, core.request.trader, role, party_id):
        return True
    return refuse_number(
        &core.verdict, INVALID_ORDER,
        "PartyRole {value} names another operator" if role == ORIGINATION_TRADER
        else "PartyRole {value} names another member",
        role,
    )


cdef bint check_party_group(CoreState* core, Span span, int32_t role_tag) noexcept nogil:
    message, id_tag = core.request.message, party_id_tag_of(role_tag)
    cdef Slice party_id = Slice(NULL, 0)
    for index in range(span.begin, span.end if has(message, role_tag) else 0):
        tag, value = message.fields[index].tag, value_at(message, index)
        if tag == id_tag:
            party_id = value
        elif tag == role_tag and not check_party(core, parse_count(value), party_id):
            return False
    return True


cdef bint check_other_parties(CoreState* core, Span span) noexcept nogil:
    message = core.request.message
    cdef int32_t[3] of_a_side = [759, 784, 951]
    cdef int32_t[7] of_the_whole = [538, 1051, 1061, RootPartyRole, 1417, TargetPartyRole, 2257]
    for tag in of_a_side:
        if not check_party_group(core, span, tag):
            return False
    for tag in of_the_whole:  # which may come after a counterparty's side
        if not check_party_group(core, body_of(message), tag):
            return False
    while (index := index_in(message, span, OrderOriginationFirmID)):
        if not check_party(core, ORIGINATION_FIRM, value_at(message, index)):
            return False
        span.begin = index + 1
    return True


cdef inline bint check_parties(CoreState* core, Span span) noexcept nogil:
    message = core.request.message
    if has(message, PartyRole) and not check_party_group(core, span, PartyRole):
        return False
    if has(message, ExecBroker):
        if not check_party(core, EXECUTING_FIRM, get_in(message, span, ExecBroker)):
            return False
    return not message.traits & UNCHECKABLE or check_other_parties(core, span)


cdef inline Slice operator_name(const Message* message, Span span) noexcept nogil:
    if has(message, SenderSubID) or not has(message, PartyRole):
        return get(message, SenderSubID)
    return party_with_role(message, &span, ORIGINATION_TRADER)


cdef inline bint identify_operator(CoreState* core, Span span, Party* owner) noexcept nogil:
    """`owner` is the operator of the order that the request is about, or NULL."""
    request = &core.request
    name = operator_name(request.message, span)
    if owner != NULL and (not name.size or same(name, contents(&owner.name))):
        request.trader = owner
    else:
        request.trader = find_operator(core, name)
    if request.trader != NULL:
        return True
    if not name.size:
        return refuse(
            &core.verdict, UNKNOWN_OPERATOR, "name one in SenderSubID (50) or with PartyRole 11"
        )
    return refuse_for(
        &core.verdict, UNKNOWN_OPERATOR, "{detail} is not an operator of this client", name
    )


cdef inline void check_rate(CoreState* core) noexcept nogil:
    cdef Parties parties
    list_request_parties(&core.book, &core.request, &parties)
    for index in range(parties.count):
        check_throttle(&core.verdict, parties.of[index], now_of(&core.book))
