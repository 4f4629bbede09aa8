# Telling a client that its request is refused, and remembering that for the risk desk.

cdef void refuse_request(CoreState* core) noexcept nogil:
    request, verdict = &core.request, &core.verdict
    message, session, member = request.message, request.session, request.client.member
    holder = holder_of(&core.book, member, request.owners)
    if message.type == OrderStatusRequest and verdict.reason != UNKNOWN_ORDER:
        # A rejected status would tell the client that a live order is dead.
        reject_business(core, session, message, 4, contents(&verdict.text))
        return
    cdef Refusal refusal = Refusal(
        message.type, verdict.reason, contents(&verdict.text),
        get(message, id_tag_of(message.type)), get(message, OrigClOrdID), get(message, Symbol),
        get_char(message, Side), request.named, message, False,
    )
    if verdict.reason == DUPLICATE_ORDER and message.type in (NewOrderSingle, NewOrderMultileg):
        first_use = <const IdEntry*>table_find(&core.book.ids.by_client_id, &request.key)
        refusal.named = request.named if request.named != NULL else first_use
    cdef Span side = Span(0, 0)
    if message.type != NewOrderCross or not has(message, Side):
        send_refusal(core, session, holder, &refusal)
        return
    for _ in range(2):
        if next_entry(message, Side, &side):
            refusal.id = get_in(message, side, ClOrdID)
            refusal.side = as_char(value_at(message, side.begin))
            send_refusal(core, session, holder, &refusal)
            holder = holder_of(&core.book, member, request.other_owners)


cdef void remember_refusal(CoreState* core, Slice symbol, Slice text) noexcept nogil:
    request = &core.request
    recent = &core.recent_refusals[core.refusals % RECENT_REFUSALS]
    core.refusals += 1
    recent.serial, recent.wall_ns = core.refusals, core.journal.now.wall_ns
    recent.session = request.session.index
    recent.party = request.trader.index if request.trader != NULL else request.client.member.index
    recent.owners = request.owners
    if proposal_count(request) == 2 and core.verdict.failed == proposal_at(request, 1):
        recent.owners = proposal_at(request, 1).owners
    put_slice(cleared(&recent.id), request.key.text)
    put_slice(cleared(&recent.symbol), clipped(symbol, 200))
    put_slice(cleared(&recent.text), text)
