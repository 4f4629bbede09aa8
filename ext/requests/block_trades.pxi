# Block trades: NewOrderCross and TradeCaptureReport. Each side of ours is held as an order.

cdef enum Firms:
    NO_FIRM
    OTHER_FIRMS
    OUR_MEMBER  # perhaps among others


cdef Firms firms_in(
    const Request* request, Span span, int32_t role_tag, int64_t role
) noexcept nogil:
    cdef Firms found = NO_FIRM
    id_tag = party_id_tag_of(role_tag)
    while (firm := next_party(request.message, &span, id_tag, role_tag, role)).size:
        if same(firm, contents(&request.client.member.name)):
            return OUR_MEMBER
        found = OTHER_FIRMS
    return found


cdef Firms owners_in(const Request* request, Span span, int32_t role_tag) noexcept nogil:
    return max(
        firms_in(request, span, role_tag, EXECUTING_FIRM),
        firms_in(request, span, role_tag, ORIGINATION_FIRM),
    )


cdef bint is_counterparty(const Request* request, Span side) noexcept nogil:
    """Of the two sides of a reported trade, one that names a firm and never our member.

    A contra firm is also whom a side of ours traded with, so it needs the other side to be ours.
    """
    message = request.message
    if message.type != TradeCaptureReport or parse_count(get(message, NoSides)) != 2:
        return False
    if (owners := owners_in(request, side, PartyRole)) != NO_FIRM:
        return owners == OTHER_FIRMS
    first = message.first[<int>Side]
    other = Span(side.end, message.end) if side.begin == first else Span(first, side.begin)
    return (
        firms_in(request, side, PartyRole, CONTRA_FIRM) == OTHER_FIRMS
        and owners_in(request, other, PartyRole) == OUR_MEMBER
    )


cdef bint has_one_size_and_price(
    Verdict* verdict, const Message* message, const OrderVersion* terms
) noexcept nogil:
    """A block's other fields for its size and price, on either side, must say the same."""
    cdef bint is_same
    for index in range(message.body, message.end):
        tag, value = message.fields[index].tag, value_at(message, index)
        if tag in (OrderQty, LastQty):
            is_same = parse_lots(value) == terms.lots
        elif tag in (CumQty, LeavesQty, 704, 705):  # LongQty, ShortQty
            is_same = is_part_of(value, terms.lots)
        elif tag in (Price, LastPx, AvgPx, StopPx, 669, 991, 1596, 1597, 1852):
            is_same = parse_price(value) in (terms.price, 0)
        else:
            continue
        if not is_same:
            return refuse_number(
                verdict, INVALID_ORDER, "tag {value} is not the block's size or price", tag
            )
    return True


cdef bint read_block_trade_side(CoreState* core, Span side) noexcept nogil:
    message, verdict = core.request.message, &core.verdict
    cdef bint is_cross = message.type == NewOrderCross
    symbol = get(message, Symbol)
    proposal = add_proposal(core, CROSS_SIDE if is_cross else REPORTED_SIDE, symbol, BUY)
    proposal.id_field = index_in(message, side, ClOrdID)
    if proposal_count(&core.request) > 1:
        proposal.owners = core.request.other_owners
    if not admit_proposal(core, proposal, symbol):
        return False
    if is_cross and not proposal.id_field:
        return refuse(verdict, INVALID_ORDER, "a side has no ClOrdID (11)")
    if is_cross and not is_unused_side_id(core, value_at(message, proposal.id_field)):
        return False
    quantity = get_in(message, side, OrderQty) if is_cross else get(message, LastQty)
    price = get(message, Price if is_cross else LastPx)
    return (
        read_side(verdict, proposal, as_char(value_at(message, side.begin)))
        and read_lots(verdict, proposal, quantity)
        and read_price(verdict, proposal, price, &proposal.terms.price)
        and check_parties(core, side)
        and check_agreement(
            verdict, message, body_of(message), proposal.instrument, proposal.terms.lots
        )
    )


cdef bint is_unused_side_id(CoreState* core, Slice id) noexcept nogil:
    request = &core.request
    key = client_key(request.session.index, ORDER_IDS, id)
    cdef bint is_used = table_find(&core.book.ids.by_client_id, &key) != NULL
    if proposal_count(request) == 2:
        is_used |= same(id, value_at(request.message, proposal_at(request, 0).id_field))
    if is_used:
        return refuse_for(&core.verdict, DUPLICATE_ORDER, "{detail} was already used today", id)
    return True


cdef bint has_block_trade_shape(Verdict* verdict, const Message* message) noexcept nogil:
    cdef Span side = Span(0, 0)
    cdef int64_t count = 0
    cdef int32_t[2] side_tags = [ClOrdID, OrderQty]
    cdef int[2] sides = [0, 0]
    while next_entry(message, Side, &side):
        count += 1
        sides[side_of(as_char(value_at(message, side.begin))) == SELL] += 1
    if count == 0 or count != parse_count(get(message, NoSides)) or max(sides[0], sides[1]) > 1:
        return refuse(
            verdict, INVALID_ORDER, "NoSides (552) must hold a buy, a sell or one of each"
        )
    for tag in side_tags:
        if 0 < message.first[tag] < message.first[<int>Side]:
            return refuse_number(verdict, INVALID_ORDER, "tag {value} is outside any side", tag)
    if message.type == NewOrderCross:
        if get_char(message, OrdType) != LIMIT or has(message, StopPx):
            return refuse(verdict, INVALID_ORDER, "a cross must be a limit order")
        # Any other kind can trade against the book, where a block's checks are not enough.
        if count != 2 or get_char(message, CrossType) not in (0, c'1'):
            return refuse(
                verdict, INVALID_ORDER, "a cross must be all or none (549=1), with two sides"
            )
    elif max(
        get_char(message, TradeReportTransType), get_char(message, TradeReportType)
    ) not in (0, c'0'):
        return refuse(verdict, INVALID_ORDER, "only a new trade can be reported (487 and 856)")
    return True


cdef void judge_block_trade(CoreState* core) noexcept nogil:
    request, verdict = &core.request, &core.verdict
    message = request.message
    cdef Span side = Span(0, 0)
    cdef Span own = body_of(message)
    while next_entry(message, Side, &side):
        if not is_counterparty(request, side):
            own = side
            break
    preamble = Span(message.body, message.first[<int>Side] or message.end)
    names_operator = preamble if operator_name(message, preamble).size else own
    if not identify_operator(core, names_operator, NULL):
        return
    request.owners = identify_owners(core, own, NULL)
    if next_entry(message, Side, &side) and not is_counterparty(request, side):
        request.other_owners = identify_owners(core, side, NULL)
    check_rate(core)
    if not (has_block_trade_shape(verdict, message) and check_parties(core, preamble)):
        return
    side = Span(0, 0)
    while next_entry(message, Side, &side):
        if not is_counterparty(request, side) and not read_block_trade_side(core, side):
            return
    count = proposal_count(request)
    if not count:
        refuse(verdict, INVALID_ORDER, "both sides name other firms than this member")
    elif proposal_at(request, 0).terms.lots != proposal_at(request, count - 1).terms.lots:
        refuse(verdict, INVALID_ORDER, "the sides have different quantities")
    elif owners_in(request, body_of(message), RootPartyRole) == OTHER_FIRMS:
        refuse(verdict, INVALID_ORDER, "the root parties name other firms than this member")
    elif has_one_size_and_price(verdict, message, &proposal_at(request, 0).terms):
        check_proposals(core)
        for index in range(count if is_set(message, PossResend) else 0):
            proposal = proposal_at(request, index)
            if proposal.kind == CROSS_SIDE:
                check_replayed_order(core, proposal, value_at(message, proposal.id_field))


cdef void book_block_trade(CoreState* core) noexcept nogil:
    request = &core.request
    message = request.message
    cdef bint is_cross = message.type == NewOrderCross
    kind = FOR_CROSS if is_cross else FOR_TRADE_REPORT
    issue_main_id(core, id_entry_for(request, kind, proposal_at(request, 0)))
    for index in range(proposal_count(request)):
        proposal = proposal_at(request, index)
        image = id_entry_for(request, FOR_ORDER, proposal)
        image.is_part = True
        id_space = ORDER_IDS if is_cross else UNLISTED
        id_entry = issue_field_id(core, image, id_space, proposal.id_field)
        book_proposal(core, proposal, id_entry, &id_entry.order)
    for field in range(message.body, message.end):  # the counterparty's
        if message.fields[field].tag == ClOrdID and not (<uint64_t*>request.venue_ids.at)[field]:
            issue_field_id(core, id_entry_for(request, FOR_NOTHING, NULL), UNLISTED, field)
    forward_request(core)
