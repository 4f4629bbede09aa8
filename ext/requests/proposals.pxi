# What orders, quotes and block trades share: reading terms, judging them together, booking them.

cdef inline Proposal* add_proposal(
    CoreState* core, uint8_t kind, Slice symbol, uint8_t side
) noexcept nogil:
    proposal = <Proposal*>extend(&core.request.proposals, sizeof(Proposal))
    proposal.terms = OrderVersion(0, NO_PRICE, NO_PRICE, 0, 0, LIMIT, DAY, 0)
    proposal.instrument = find_instrument(&core.book, symbol)
    proposal.order, proposal.positions.count = NULL, 0
    proposal.trader, proposal.owners = core.request.trader, core.request.owners
    proposal.kind, proposal.side = kind, side
    proposal.id_field = proposal.is_held = 0
    return proposal


cdef inline bint read_lots(Verdict* verdict, Proposal* proposal, Slice quantity) noexcept nogil:
    lots = parse_lots(quantity)
    if not quantity.size:
        return refuse(verdict, INVALID_ORDER, "the quantity is missing")
    if lots <= 0:
        return refuse_for(
            verdict, INVALID_ORDER, "quantity {detail} is not a whole number from 1 to 10^9",
            quantity,
        )
    proposal.terms.lots = lots
    return True


cdef inline bint read_price(
    Verdict* verdict, const Proposal* proposal, Slice text, int64_t* price
) noexcept nogil:
    if not text.size:
        return refuse(verdict, INVALID_ORDER, "the price is missing")
    if parse_decimal(text, price) != EXACT:
        return refuse_for(
            verdict, INVALID_ORDER, "price {detail} is above 10^9 or has a ninth decimal", text
        )
    if price[0] <= 0 and proposal.instrument.product != STRATEGY:
        return refuse_for(verdict, INVALID_ORDER, "price {detail} is not above zero", text)
    return True


cdef inline bint read_side(Verdict* verdict, Proposal* proposal, char letter) noexcept nogil:
    if side_of(letter) < 0:
        return refuse(verdict, INVALID_ORDER, "Side (54) is neither a buy nor a sell")
    proposal.side = side_of(letter)
    if letter in b"56":
        proposal.terms.flags |= SELLS_SHORT if letter == c'5' else SELLS_SHORT_EXEMPT
    return True


cdef inline void read_account(CoreState* core, Proposal* proposal, Slice account) noexcept nogil:
    member = core.request.trader.member
    if not member.has_own_accounts:
        return
    if not account.size and proposal.order != NULL and proposal.kind == BOOK_ORDER:
        proposal.terms.flags |= latest_version(proposal.order).flags & OWN_ACCOUNT
    elif lookup(&core.book.own_accounts, member.index, account) != NULL:
        proposal.terms.flags |= OWN_ACCOUNT


cdef inline bint admit_proposal(CoreState* core, Proposal* proposal, Slice symbol) noexcept nogil:
    request = &core.request
    if not check_access(&core.book, &core.verdict, proposal, request.session.index, symbol):
        return False
    choose_venue(core, venue_for(proposal, request.trader))
    if request.venue != NULL:
        check_breaks(
            &core.book, &core.verdict, request.trader.member, proposal.instrument,
            request.venue.index,
        )
    return True


cdef void hold_proposal(const Book* book, Proposal* proposal, bint holds) noexcept nogil:
    for index in range(proposal.positions.count):
        position = proposal.positions.of[index]
        more = more_for(book, proposal, position)
        more = more if holds else undone(more)
        add_reservation(position, proposal.side, more)
        if more.attacking_lots and position.party == proposal.trader:
            attacks = attacks_of(proposal.trader, proposal.instrument.rules.family, proposal.side)
            attacks.reserved += more.attacking_lots
    proposal.is_held = holds


cdef inline void check_proposals(CoreState* core) noexcept nogil:
    """They pass or fail together, so each is checked with those before it held for the moment."""
    request = &core.request
    count = proposal_count(request)
    cdef int64_t new_orders = 0
    for index in range(count):
        proposal = proposal_at(request, index)
        new_orders += proposal.order == NULL
        check_terms(&core.book, &core.verdict, proposal, request.session.index)
        if index + 1 < count and proposal.positions.count:
            hold_proposal(&core.book, proposal, True)
    for index in range(count):
        if proposal_at(request, index).is_held:
            hold_proposal(&core.book, proposal_at(request, index), False)
    check_room(core, new_orders, max(count, <size_t>1))


cdef inline IdEntryImage id_entry_for(
    const Request* request, IdEntryKind kind, const Proposal* proposal
) noexcept nogil:
    cdef IdEntryImage image = IdEntryImage(
        0, 0, 0, request.session.index, request.venue.index, request.trader.index, 0, kind, 0,
        key_id_space(&request.key), False, False, 0, request.owners,
    )
    if proposal != NULL:
        image.instrument = proposal.instrument.prices.instrument
        image.side, image.order_kind = proposal.side, proposal.kind
        image.owners = proposal.owners
    return image


cdef inline IdEntry* issue_main_id(CoreState* core, IdEntryImage image) noexcept nogil:
    request = &core.request
    id_entry = issue_id(&core.book, image, &request.key)
    send_id_as(request, request.message.first[id_tag_of(request.message.type)], id_entry.image.id)
    note_identity(core, id_entry)
    return id_entry


cdef IdEntry* issue_field_id(
    CoreState* core, IdEntryImage image, Namespace id_space, uint32_t field
) noexcept nogil:
    """For another id of the request, in that field, or for a part that has none (field 0)."""
    request = &core.request
    image.id_space = id_space
    key = client_key(image.client, id_space, value_at(request.message, field))
    id_entry = issue_id(&core.book, image, &key)
    send_id_as(request, field, id_entry.image.id)
    note_identity(core, id_entry)
    return id_entry


cdef inline void book_proposal(
    CoreState* core, Proposal* proposal, const IdEntry* id_entry, Order** handle
) noexcept nogil:
    """`handle` is where a new order is to be found from."""
    order = proposal.order
    if order == NULL:
        image = image_for(id_entry, proposal.instrument)
        image.side = proposal.side  # a quote's id entry is for both
        order = open_order(&core.book, &image, proposal.owners, &proposal.positions, handle)
    add_version(&core.book, order, &proposal.terms, proposal.owners)
    order.versions[order.version_count - 1].id = id_entry.image.id
    update_exposure(&core.book, order)
