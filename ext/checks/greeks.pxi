# The limits on delta and vega, in one row of a party's products.

cdef inline bint check_vegas_known(
    Verdict* verdict, const Proposal* proposal, const Position* position, const ProductRow* row
) noexcept nogil:
    for place in range(outright_count(proposal.instrument)):
        outright = proposed_leg(proposal, position, place).instrument
        if greek_of(outright, VEGA) == NO_PRICE and is_in_product(row, outright):
            reason = VEGA_LIMIT if is_shadowed(verdict, VEGA_LIMIT) else NO_RULE
            return refuse_for(
                verdict, reason, "{detail} has no vega (max_vega of {party})", outright.symbol
            )
    return True


cdef inline void check_greek(
    Verdict* verdict, const Proposal* proposal, const Position* position, const Share* share,
    int greek, Reason reason, const char* wording,
) noexcept nogil:
    cdef Reach total = share.row.greeks[greek]
    before, limit = figure_of(&total), greek_limit(&share.row.limits, greek)
    reach = reach_with(position, share.row, greek, proposal.side, proposal.more.lots)
    move_reach(&total, share.greeks + greek, &reach)
    if total.uncounted:
        if proposal.more.lots and not only_reduces(proposal, position):
            refuse(verdict, reason, "the figure of {party} in {detail} is too large to count")
    elif figure_of(&total) > before:
        money_at_most(verdict, reason, figure_of(&total), limit, wording)
    elif verdict.is_tracing:
        compare(
            verdict, reason, False, before, limit, MONEY_DECIMALS,
            "the {side} does not raise {value} (the limit of {party} in {detail} is {limit})",
        )


cdef void check_greeks(
    Verdict* verdict, const Proposal* proposal, const Position* position, const Share* share
) noexcept nogil:
    row = share.row
    verdict.detail = row.label
    if row.limits.max_delta != NO_MONEY_LIMIT:
        check_greek(
            verdict, proposal, position, share, DELTA, DELTA_LIMIT,
            "worst-case delta {value} {is} above {limit} (max_delta of {party} in {detail})",
        )
    if counts_greek(row, proposal.instrument, VEGA):
        if check_vegas_known(verdict, proposal, position, row):
            check_greek(
                verdict, proposal, position, share, VEGA, VEGA_LIMIT,
                "worst-case vega {value} {is} above {limit} (max_vega of {party} in {detail})",
            )
