# The limits that look at positions. An order in a strategy is judged in its legs.

cdef inline Reservation more_for(
    const Book* book, const Proposal* proposal, const Position* position
) noexcept nogil:
    """What it adds for that party, which may have only some of the order's versions, or none."""
    order = proposal.order
    if order == NULL:
        return reservation_of(NULL, &proposal.terms, proposal.kind)
    others = versions_without(book, order, position.party)
    after = reservation_of(order, &proposal.terms, proposal.kind, others)
    return difference(after, stake_in(order, position).reserved)


cdef inline LegOrder proposed_leg(
    const Proposal* proposal, const Position* position, size_t place
) noexcept nogil:
    return leg_order(position, proposal.instrument, proposal.side, proposal.more.lots, place)


cdef inline void check_position(
    Verdict* verdict, const Proposal* proposal, const Party* party, const Position* position
) noexcept nogil:
    for place in range(outright_count(proposal.instrument)):
        leg = proposed_leg(proposal, position, place)
        verdict.detail = leg.instrument.symbol
        count_at_most(
            verdict, POSITION_LIMIT, worst_of(leg.position, leg.side) + leg.lots,
            party.limits.max_position,
            "worst-case position {value} in {detail} {is} above {limit} (max_position of {party})"
            if proposal.instrument.leg_count else
            "worst-case position {value} {is} above {limit} (max_position of {party})",
        )


cdef void check_product(
    Verdict* verdict, const Proposal* proposal, const Share* share
) noexcept nogil:
    cdef int side = proposal.side ^ (share.weight < 0)
    row, terms, more = share.row, &proposal.terms, &proposal.more
    verdict.detail = row.label
    count_at_most(
        verdict, ORDER_SIZE, share.size * terms.lots, row.limits.max_order_lots,
        "quantity {value} {is} above {limit} (max_order_lots of {party} in {detail})",
    )
    money_at_most(
        verdict, ORDER_VALUE, times(terms.lot_value, terms.lots), row.limits.max_order_value,
        "value {value} {is} above {limit} euros (max_order_value of {party} in {detail})",
    )
    if more.lots and share.weight:
        worst = (row.net if side == BUY else -row.net) + row.working[side]
        count_at_most(
            verdict, POSITION_LIMIT, worst + magnitude(share.weight) * more.lots,
            row.limits.max_position,
            "worst-case position {value} {is} above {limit} (max_position of {party} in {detail})",
        )
    if more.value:
        money_at_most(
            verdict, EXPOSURE_LIMIT, row.exposure + more.value, row.limits.max_exposure,
            "exposure {value} {is} above {limit} euros (max_exposure of {party} in {detail})",
        )


cdef void check_margin(
    Verdict* verdict, const Proposal* proposal, const Party* party, const Position* position
) noexcept nogil:
    cdef wide more = 0
    for place in range(outright_count(proposal.instrument)):
        leg = proposed_leg(proposal, position, place)
        if leg.instrument.margin < 0:
            reason = MARGIN_LIMIT if is_shadowed(verdict, MARGIN_LIMIT) else NO_RULE
            refuse_for(
                verdict, reason, "{detail} has no margin in its file (max_margin of {party})",
                leg.instrument.symbol,
            )
            return
        bought = leg.lots if leg.side == BUY else 0
        more += margin_for(leg.position, bought, leg.lots - bought) - leg.position.derived.margin
    if more > 0:
        money_at_most(
            verdict, MARGIN_LIMIT, party.margin + more, party.limits.max_margin,
            "margin {value} {is} above {limit} euros (max_margin of {party})",
        )


cdef bint only_reduces(const Proposal* proposal, const Position* position) noexcept nogil:
    for place in range(outright_count(proposal.instrument)):
        leg = proposed_leg(proposal, position, place)
        if worst_of(leg.position, leg.side) + leg.lots > 0:
            return False
    return True


cdef void check_loss(
    Verdict* verdict, const Proposal* proposal, const Party* party, const Position* position
) noexcept nogil:
    verdict.party = party
    if party.blocks & BLOCKED_FOR_LOSS:
        judge(
            verdict, LOSS_LIMIT, not only_reduces(proposal, position),
            "the {side} {is not} one that only reduces a position, and {party} is close-only "
            "until a person lifts the block (max_loss)",
        )
    else:
        compare(
            verdict, LOSS_LIMIT, False, max(-party.profit, 0), party.limits.max_loss,
            MONEY_DECIMALS, "loss {value} {is} above {limit} euros (max_loss of {party})",
        )


cdef void check_close_only(
    const Book* book, Verdict* verdict, Proposal* proposal, uint16_t client
) noexcept nogil:
    subject, positions = subject_of(proposal, client), &proposal.positions
    for index in range(kill_count(book)):
        kill = kill_at(book, index)
        if kill.is_close_only and covers(kill, &subject):
            position = member_position(positions)
            for place in range(positions.count):
                if is_measured_by(kill, positions.of[place].party):
                    position = positions.of[place]
            proposal.more = more_for(book, proposal, position)
            if not only_reduces(proposal, position):
                refuse_number(verdict, KILL_SWITCH, "kill {value} is close-only", kill.id)
