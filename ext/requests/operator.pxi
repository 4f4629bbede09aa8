# Which operator sends a request, and how fast.

cdef inline Party* find_operator(CoreState* core, Slice name) noexcept nogil:
    request = &core.request
    only = request.client.only_operator
    if only != NULL:
        return only if not name.size or same(name, contents(&only.name)) else NULL
    found = <Party**>lookup(&core.book.operators, request.session.index, name)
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


cdef inline bint check_parties(CoreState* core, Span span) noexcept nogil:
    """A venue may read the operator from role 11 and the member from role 13."""
    message, trader = core.request.message, core.request.trader
    if not has(message, PartyRole):
        return True
    if not names_only(message, span, 11, contents(&trader.name)):
        return refuse(&core.verdict, INVALID_ORDER, "PartyRole 11 names another operator")
    if not names_only(message, span, 13, contents(&trader.member.name)):
        return refuse(&core.verdict, INVALID_ORDER, "PartyRole 13 names another member")
    return True


cdef inline Slice operator_name(const Message* message, Span span) noexcept nogil:
    if has(message, SenderSubID) or not has(message, PartyRole):
        return get(message, SenderSubID)
    return party_with_role(message, &span, 11)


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
    trader, now_ns = core.request.trader, now_of(&core.book)
    check_throttle(&core.verdict, trader, now_ns)
    check_throttle(&core.verdict, trader.member, now_ns)
