# The parties that an order counts for: its operator, its member and the firm, and its owners. Those
# are the customer, account and algorithm that its request named.

cdef enum:
    PARTY_ROLE_QUALIFIER = 2376
    IS_ALGORITHM = 22


cdef inline void add_owners(Book* book, Parties* parties, Owners owners) noexcept nogil:
    for kind in range(<int>ALGORITHM, <int>CUSTOMER - 1 if owners else <int>ALGORITHM, -1):
        if owner_in(owners, kind):
            parties.of[parties.count] = party_at(book, owner_in(owners, kind))
            parties.count += 1


cdef inline void list_parties(
    Book* book, Parties* parties, Party* trader, Owners owners
) noexcept nogil:
    """The trader of an order made elsewhere may be a member."""
    parties.count = 0
    add_owners(book, parties, owners)
    parties.of[parties.count] = trader
    parties.count += trader.member != trader
    parties.of[parties.count], parties.of[parties.count + 1] = trader.member, book.firm
    parties.count += 1 + (book.firm != NULL)


cdef inline Owners owners_of_version(
    const Book* book, const Order* order, size_t index
) noexcept nogil:
    if not order.is_moving:
        return order.owners
    return find_id_entry(&book.ids, order.versions[index].id).image.owners


cdef inline uint32_t versions_without(
    const Book* book, const Order* order, const Party* party
) noexcept nogil:
    """A bit for each that does not count for that party, whose kind recovery does not yet know."""
    cdef uint32_t others = 0
    if party == order.trader or party == order.trader.member or party == book.firm:
        return 0
    for index in range(order.version_count):
        owners = owners_of_version(book, order, index)
        if party.index not in (
            owner_in(owners, CUSTOMER), owner_in(owners, ACCOUNT), owner_in(owners, ALGORITHM)
        ):
            others |= 1 << index
    return others


cdef bint is_between(const Book* book, const Order* order, PartyKind kind) noexcept nogil:
    """Whether which party of that kind it has depends on an answer that is yet to come."""
    for index in range(order.version_count if order.is_moving else 0):
        if owner_in(owners_of_version(book, order, index) ^ order.owners, kind):
            return True
    return False


cdef size_t next_of_same_owners(const Book* book, const Order* order, size_t index) noexcept nogil:
    """Among its later versions. 0 if there is none."""
    for later in range(index + 1, order.version_count):
        if owners_of_version(book, order, later) == owners_of_version(book, order, index):
            return later
    return 0


cdef bint can_merge_versions(const Book* book, const Order* order) noexcept nogil:
    for index in range(order.version_count):
        if next_of_same_owners(book, order, index):
            return True
    return False


cdef void merge_oldest_versions(const Book* book, Order* order) noexcept nogil:
    """Of the same owners, or an account would be freed early. Failing that, the first two."""
    for index in range(order.version_count):
        if later := next_of_same_owners(book, order, index):
            merge_versions(order, order.versions + index, order.versions + later)
            return
    merge_versions(order, order.versions, order.versions + 1)


cdef inline void add_version(
    const Book* book, Order* order, const OrderVersion* version, Owners owners
) noexcept nogil:
    if order.version_count == MAX_VERSIONS:
        merge_oldest_versions(book, order)
    order.is_moving |= owners != order.owners
    append_version(order, version)


cdef bint are_known_owners(const Book* book, Owners owners) noexcept nogil:
    for kind in range(<int>CUSTOMER, <int>ALGORITHM + 1):
        if owner_in(owners, kind) >= max(book.parties.count, <size_t>1):
            return False
    return not owners >> 48


cdef inline Party* declared_owner(
    const Book* book, const Party* member, PartyKind kind, Slice name
) noexcept nogil:
    party = party_called(book, member, kind, name) if name.size else NULL
    return party if party != NULL and party.is_declared else NULL


cdef Slice algorithm_in(const Message* message, Span span) noexcept nogil:
    """The executing trader that is qualified as one."""
    cdef Slice name = Slice(NULL, 0)
    cdef int64_t role = 0, qualifier = 0
    for index in range(span.begin, span.end if has(message, PartyRole) else 0):
        tag, value = message.fields[index].tag, value_at(message, index)
        if tag == PartyID:
            name, role, qualifier = value, 0, 0
        role = parse_count(value) if tag == PartyRole else role
        qualifier = parse_count(value) if tag == PARTY_ROLE_QUALIFIER else qualifier
        if role == EXECUTING_TRADER and qualifier == IS_ALGORITHM:
            return name
    return Slice(NULL, 0)


cdef Owners owners_reported(
    const Book* book, const Party* member, const Message* report
) noexcept nogil:
    """Of an order made elsewhere."""
    account = declared_owner(book, member, ACCOUNT, get(report, Account))
    algorithm = declared_owner(book, member, ALGORITHM, algorithm_in(report, body_of(report)))
    return as_owner(account.customer if account else NULL) | as_owner(account) | as_owner(algorithm)


cdef inline Party* holder_of(Book* book, const Party* trader, Owners owners) noexcept nogil:
    """Its customer, or else its member: whose drop copies see it."""
    customer = owner_in(owners, CUSTOMER)
    return party_at(book, customer) if customer else trader.member


cdef void note_stopped(Book* book, Party* party) noexcept nogil:
    if not party.is_stopped:
        party.is_stopped = True
        push(&book.stopped, party.index, 0)


cdef void block_party(Book* book, Party* party, uint32_t block) noexcept nogil:
    note_stopped(book, party)
    if not party.blocks & block:
        push(&book.new_blocks, party.index, block)
    party.blocks |= block
    record_party(book.journal, party, 0)
