# Whose a request is: its session or its account names the customer.

cdef struct Claim:
    Owners owners
    const char* fault  # why it may add no risk, or NULL
    Slice account


cdef Slice field_in(Slice fields, int32_t tag) noexcept nogil:
    while fields.size:
        field = first_field(fields)
        if tag_of(field) == tag:
            value = <const char*>memchr(field.at, c'=', field.size) + 1
            return Slice(value, field.at + field.size - 1 - value)
        fields = after(fields, field.size)
    return Slice(NULL, 0)


cdef Slice named_algorithm(const Request* request, Span span) noexcept nogil:
    message, tag = request.message, request.client.algorithm_tag
    cdef Slice name = algorithm_in(message, span)
    for index in range(span.begin, span.end if tag and not name.size else 0):
        if message.fields[index].tag == tag:
            return value_at(message, index)
    return name


cdef Claim read_claim(CoreState* core, Span own, const Order* order) noexcept nogil:
    """From its own fields, else from those before them, else from the `order` that it replaces."""
    book, request = &core.book, &core.request
    message, member, customer = request.message, request.client.member, request.client.customer
    shared = Span(0, min(own.begin, message.first[<int>Side] or own.begin))
    cdef Claim claim = Claim(0, NULL, get_in(message, own, Account))
    claim.account = claim.account if claim.account.size else get_in(message, shared, Account)
    algorithm = named_algorithm(request, own)
    algorithm = algorithm if algorithm.size else named_algorithm(request, shared)
    claim.owners = as_owner(declared_owner(book, member, ALGORITHM, algorithm))
    if order != NULL:
        latest = find_id_entry(&book.ids, latest_version(order).id)
        if not claim.account.size:
            claim.account = field_in(kept_fields(book, latest).body, Account)
        if not algorithm.size and owner_in(latest.image.owners, ALGORITHM):
            claim.owners = as_owner(party_at(book, owner_in(latest.image.owners, ALGORITHM)))

    cdef Party* account = declared_owner(book, member, ACCOUNT, claim.account)
    cdef Party* owner = account.customer if account != NULL else NULL
    if customer != NULL and owner != customer and (owner != NULL or customer.lists_accounts):
        claim.fault, account = "account {detail} is not one of {party}'s", NULL
    elif customer == NULL and owner == NULL and member.is_for_customers_only:
        claim.fault = "account {detail} is no customer's (customers_only of {party})"
    if claim.fault != NULL and not claim.account.size:
        claim.fault = "Account (1) is missing, which {party} needs"
    # What a replace leaves out stays as the venue has it, which is not yet known.
    if order != NULL and not algorithm.size and is_between(book, order, ALGORITHM):
        claim.fault = "the algorithm is missing, while a move to another one is unanswered"
    if order != NULL and not has(message, Account) and is_between(book, order, ACCOUNT):
        claim.fault = "Account (1) is missing, while a move to another account is unanswered"
    claim.owners |= as_owner(customer or owner) | as_owner(account)
    return claim


cdef inline Claim claim_in(CoreState* core, Span own, const Order* order) noexcept nogil:
    if not core.request.client.member.has_owners:
        return Claim(0, NULL, Slice(NULL, 0))
    return read_claim(core, own, order)


cdef inline void check_claim(CoreState* core, const Claim* claim) noexcept nogil:
    if claim.fault != NULL:
        core.verdict.party = core.request.client.customer or core.request.client.member
        refuse_for(&core.verdict, UNKNOWN_ACCOUNT, claim.fault, claim.account)


cdef inline Owners identify_owners(CoreState* core, Span own, const Order* order) noexcept nogil:
    claim = claim_in(core, own, order)
    check_claim(core, &claim)
    return claim.owners
