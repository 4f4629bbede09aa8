# What orders, quotes and block trades share: reading terms, judging them together, booking them.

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


cdef inline void read_account(Engine* engine, Proposal* proposal, Slice account) noexcept nogil:
    member = engine.request.trader.member
    if not member.has_own_accounts:
        return
    if not account.size and proposal.order != NULL and proposal.kind == BOOK_ORDER:
        proposal.terms.flags |= latest_terms(proposal.order).flags & OWN_ACCOUNT
    elif lookup(&engine.book.own_accounts, member.index, account) != NULL:
        proposal.terms.flags |= OWN_ACCOUNT


cdef inline bint admit_proposal(Engine* engine, Proposal* proposal, Slice symbol) noexcept nogil:
    request = &engine.request
    if not check_access(
        &engine.book, &engine.verdict, proposal, request.trader, request.session.index, symbol
    ):
        return False
    if proposal.order != NULL:
        choose_venue(engine, proposal.order.image.venue)
    else:
        choose_venue(engine, request.trader.member.venue[proposal.instrument.product == CASH])
    return True


cdef inline void hold_proposal(Party* trader, Proposal* proposal, bint holds) noexcept nogil:
    more = proposal.more if holds else difference(Holding(0, 0, 0, 0), proposal.more)
    hold(trader, proposal.position, proposal.instrument.rules.family, proposal.side, more)
    proposal.is_held = holds


cdef inline void check_proposals(Engine* engine) noexcept nogil:
    """They pass or fail together, so each is checked with those before it held for the moment."""
    request = &engine.request
    count = proposal_count(request)
    cdef int64_t new_orders = 0
    for index in range(count):
        proposal = proposal_at(request, index)
        new_orders += proposal.order == NULL
        check_terms(&engine.book, &engine.verdict, proposal, request.trader)
        if index + 1 < count and proposal.position != NULL:
            hold_proposal(request.trader, proposal, True)
    for index in range(count):
        if proposal_at(request, index).is_held:
            hold_proposal(request.trader, proposal_at(request, index), False)
    check_room(engine, new_orders, max(count, <size_t>1))


cdef inline TicketImage ticket_for(
    const Request* request, TicketKind kind, const Proposal* proposal
) noexcept nogil:
    cdef TicketImage image = TicketImage(
        0, 0, 0, request.session.index, request.venue.index, request.trader.index, 0, kind, 0,
        key_id_space(&request.key), False,
    )
    if proposal != NULL:
        image.instrument = proposal.instrument.prices.instrument
        image.side, image.order_kind = proposal.side, proposal.kind
    return image


cdef inline Ticket* issue_main_ticket(Engine* engine, TicketImage image) noexcept nogil:
    request = &engine.request
    ticket = issue_ticket(&engine.book, image, &request.key)
    send_id_as(request, request.message.first[id_tag_of(request.message.type)], ticket.image.id)
    return ticket


cdef Ticket* issue_field_ticket(
    Engine* engine, TicketImage image, Namespace id_space, uint32_t field
) noexcept nogil:
    """For another id of the request, in that field, or for a part that has none (field 0)."""
    request = &engine.request
    image.id_space = id_space
    key = client_key(image.client, id_space, value_at(request.message, field))
    ticket = issue_ticket(&engine.book, image, &key)
    send_id_as(request, field, ticket.image.id)
    return ticket


cdef inline void book_proposal(
    Engine* engine, Proposal* proposal, const Ticket* ticket, Order** handle
) noexcept nogil:
    """`handle` is where a new order is to be found from."""
    order = proposal.order
    if order == NULL:
        image = image_for(ticket, proposal.instrument)
        image.side = proposal.side  # a quote's ticket is for both
        order = open_order(&engine.book, &image, proposal.position, handle)
    proposal.terms.id = ticket.image.id
    add_version(order, &proposal.terms)
    settle(&engine.book, order)
