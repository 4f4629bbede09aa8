# Which member and operator a report names.

cdef Party* party_in_role(
    Book* book, const Message* message, const Party* member, int64_t role
) noexcept nogil:
    cdef Span entry = Span(0, 0)
    while next_entry(message, PartyID, &entry):
        if parse_count(get_in(message, entry, PartyRole)) == role:
            if (party := find_party(book, member, value_at(message, entry.begin))) != NULL:
                return party
    return NULL


cdef Party* only_party_of(Book* book, uint16_t venue) noexcept nogil:
    """The one operator whom the session serves, else its one member, else NULL."""
    cdef Party* only = NULL
    for index in range(book.parties.count):
        party = party_at(book, index)
        if is_routed_to(party, venue):
            if only != NULL and only.member != party.member:
                return NULL
            only = party if only == NULL else party.member
    return only


cdef Party* party_named(Book* book, const Report* report) noexcept nogil:
    """Its operator, else its member, else NULL."""
    message = report.message
    member = find_party(book, NULL, get(message, DeliverToCompID))
    if member == NULL:
        member = find_party(book, NULL, get(message, OnBehalfOfCompID))
    if member == NULL:
        member = party_in_role(book, message, NULL, ORIGINATION_FIRM)
    if member == NULL:
        member = party_in_role(book, message, NULL, EXECUTING_FIRM)
    if member == NULL:
        member = find_party(book, NULL, get(message, ExecBroker))  # that role in FIX 4.2
    if member == NULL:
        member = only_party_of(book, report.venue.index)
        if member == NULL or member.member != member:
            return member
    operator = find_party(book, member, get(message, TargetSubID))
    if operator == NULL:
        operator = find_party(book, member, get(message, DeliverToSubID))
    if operator == NULL:
        operator = party_in_role(book, message, member, ORIGINATION_TRADER)
    return member if operator == NULL else operator


cdef bint names_only_others(Book* book, const Message* message, const Party* own) noexcept nogil:
    """Whether it names another member of this gateway, and nowhere that one."""
    cdef bint names_other = False
    for index in range(1, message.end):
        tag, name = message.fields[index].tag, value_at(message, index)
        if tag == PartyID:
            role = parse_count(get_in(message, Span(index, message.end), PartyRole))
            tag = DeliverToCompID if role in (EXECUTING_FIRM, ORIGINATION_FIRM) else tag
        if tag in (DeliverToCompID, OnBehalfOfCompID, ExecBroker):
            if same(name, contents(&own.name)):
                return False
            names_other = names_other or find_party(book, NULL, name) != NULL
    return names_other


cdef inline bint is_of_another_member(
    Book* book, const Message* message, const IdEntry* id_entry
) noexcept nogil:
    if not (
        has(message, DeliverToCompID) | has(message, OnBehalfOfCompID) | has(message, PartyID)
        | has(message, ExecBroker)
    ):
        return False
    own = party_at(book, id_entry.image.trader).member
    if (
        id_entry.image.kind == FOR_NOTHING
        or same(get(message, DeliverToCompID), contents(&own.name))
    ):
        return False
    return names_only_others(book, message, own)
