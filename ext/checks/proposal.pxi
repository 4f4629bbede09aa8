# All the checks on one proposal, in one place. A new check is called from here.

cdef inline void check_market(Verdict* verdict, const Instrument* instrument) noexcept nogil:
    if instrument.has_expired:
        refuse(verdict, MARKET_CLOSED, "{symbol} has expired")
    elif phase_of(instrument) == HALTED:
        refuse(verdict, MARKET_CLOSED, "{symbol} is halted")
    elif instrument.prices.phase == CLOSED:
        refuse(verdict, MARKET_CLOSED, "the market in {symbol} is closed")


cdef inline void check_permission(
    Verdict* verdict, const Party* party, const Instrument* instrument
) noexcept nogil:
    verdict.party = party
    if is_restricted(party, instrument):
        refuse(verdict, RESTRICTED, "{party} may not trade {symbol}")
    if party.blocks & BLOCKED_FOR_REPEATS:
        refuse(verdict, REPEATED_ORDER, "{party} is blocked until a person lifts the block")


cdef inline void check_kills(
    const Book* book, Verdict* verdict, const Proposal* proposal, const Party* trader,
    uint16_t client,
) noexcept nogil:
    if book.kills.size:
        kill = find_kill(book, trader, client, venue_for(proposal, trader), proposal.instrument)
        if kill != NULL:
            refuse_number(verdict, KILL_SWITCH, "kill {value} is in force", kill.id)


cdef inline bint check_access(
    const Book* book, Verdict* verdict, const Proposal* proposal, const Party* trader,
    uint16_t client, Slice symbol,
) noexcept nogil:
    """Whether this operator may trade the instrument now. Returns False if it is unknown."""
    instrument = proposal.instrument
    verdict.proposal = proposal
    check_kills(book, verdict, proposal, trader, client)
    if not symbol.size:
        return refuse(verdict, UNKNOWN_INSTRUMENT, "Symbol (55) is missing")
    if instrument == NULL or instrument.rules == NULL:
        return refuse_unlisted(verdict, symbol)
    check_permission(verdict, trader, instrument)
    check_permission(verdict, trader.member, instrument)
    check_market(verdict, instrument)
    return True


cdef inline void check_terms(
    Book* book, Verdict* verdict, Proposal* proposal, Party* trader, uint16_t client
) noexcept nogil:
    """The limits, for terms that are well-formed. Nothing is held yet."""
    verdict.proposal = proposal
    if is_block_trade(proposal.kind):
        if not check_block_trade(book, verdict, proposal):
            return
    elif not check_book_terms(book, verdict, proposal, trader.member):
        return

    if proposal.kind == QUOTE_SIDE:
        if trader.limits.sum_unanswered_quotes or trader.member.limits.sum_unanswered_quotes:
            proposal.terms.flags |= TRADES_AT_ONCE
    proposal.more = reservation_of(proposal.order, &proposal.terms, proposal.kind)
    if proposal.order != NULL:
        proposal.more = difference(proposal.more, proposal.order.reserved)
    proposal.position = position = position_of(book, trader, proposal.instrument.prices.instrument)

    if proposal.terms.flags & ATTACKS_BOOK:
        check_attack(verdict, proposal, trader, now_of(book))
    if trader.has_limits:
        check_firm_limits(book, verdict, proposal, trader, position)
    if trader.member.has_limits:
        check_firm_limits(book, verdict, proposal, trader.member, position.member)
    if book.has_close_only_kills:
        check_close_only(book, verdict, proposal, trader, client)
    if trader.blocks | trader.member.blocks or verdict.is_tracing:
        check_loss(verdict, proposal, trader, position)
        check_loss(verdict, proposal, trader.member, position.member)
    # Last, so that a limit which can say more about it is heard first.
    value = times(proposal.terms.lot_value, proposal.terms.lots)
    if verdict.reason == ACCEPTED and value == MAX_MONEY:
        refuse(verdict, INVALID_ORDER, "its value is 10^13 euros or more")
