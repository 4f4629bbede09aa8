# Parties: groups of ids with roles, where FIX 4.2 has a field for each of three roles.

cdef enum:
    # PartyRole (452)
    EXECUTING_FIRM = 1
    CLIENT_ID = 3
    CLEARING_FIRM = 4
    ORIGINATION_TRADER = 11
    EXECUTING_TRADER = 12
    ORIGINATION_FIRM = 13
    CONTRA_FIRM = 17
    DECISION_MAKER = 122


cdef struct RoleField:
    int32_t tag
    int64_t role


cdef RoleField[3] ROLE_FIELDS = [
    RoleField(ExecBroker, EXECUTING_FIRM), RoleField(ClientID, CLIENT_ID),
    RoleField(ClearingFirm, CLEARING_FIRM),
]


cdef inline int32_t party_id_tag_of(int32_t role_tag) noexcept nogil:
    """For the role of any group of parties, the tag of its id. Otherwise 0."""
    if role_tag in (759, 784, 951, 1061, RootPartyRole, 1417, TargetPartyRole, 2257):
        return role_tag - 2
    return PartyID if role_tag == PartyRole else 524 if role_tag == 538 else (
        1019 if role_tag == 1051 else 0
    )


cdef Slice next_party(
    const Message* message, Span* span, int32_t id_tag, int32_t role_tag, int64_t role
) noexcept nogil:
    """The next id with that role. The span is moved past it."""
    cdef Slice party_id = Slice(NULL, 0)
    while span.begin < span.end:
        tag, value = message.fields[span.begin].tag, value_at(message, span.begin)
        span.begin += 1
        if tag == id_tag:
            party_id = value
        elif tag == role_tag and parse_count(value) == role:
            return or_else(party_id, "?")
    return Slice(NULL, 0)


cdef inline Slice party_with_role(const Message* message, Span* span, int64_t role) noexcept nogil:
    return next_party(message, span, PartyID, PartyRole, role)


cdef void put_party(Buffer* out, Slice name, int64_t role, char source=c'D') noexcept nogil:
    """D is a proprietary name, and P a short code."""
    put_field(out, PartyID, name)
    put_char_field(out, PartyIDSource, source)
    put_count_field(out, PartyRole, role)


cdef void put_role_field(Buffer* out, const Message* message, RoleField field) noexcept nogil:
    """Toward FIX 4.2."""
    cdef Span body = body_of(message)
    if has(message, PartyRole) and not has(message, field.tag):
        put_field(out, field.tag, party_with_role(message, &body, field.role))


cdef void put_roles_as_parties(Buffer* out, const Message* message) noexcept nogil:
    """From FIX 4.2."""
    cdef int count = 0
    for field in ROLE_FIELDS:
        count += get(message, field.tag).size > 0
    if not count or has(message, NoPartyIDs):
        return
    put_count_field(out, NoPartyIDs, count)
    for field in ROLE_FIELDS:
        if get(message, field.tag).size:
            put_party(out, get(message, field.tag), field.role)
