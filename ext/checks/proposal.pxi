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
        refuse_whole(verdict, REPEATED_ORDER, "{party} is blocked until a person lifts the block")
    if party.blocks & BLOCKED_FOR_EXECUTIONS:
        refuse_whole(
            verdict, EXECUTION_THROTTLE,
            "{party} has passed max_executions or max_turnover, and is blocked until a person "
            "lifts the block",
        )


cdef inline void check_kills(
    const Book* book, Verdict* verdict, const Proposal* proposal, uint16_t client
) noexcept nogil:
    if book.kills.size:
        subject = subject_of(proposal, client)
        if (kill := find_kill(book, &subject)) != NULL:
            subject.instrument = NULL
            if verdict.is_in_entry and (general := find_kill(book, &subject)) != NULL:
                refuse_whole(verdict, KILL_SWITCH, "kill {value} is in force", general.id)
            else:
                refuse_number(verdict, KILL_SWITCH, "kill {value} is in force", kill.id)


cdef inline bint check_access(
    Book* book, Verdict* verdict, const Proposal* proposal, uint16_t client, Slice symbol
) noexcept nogil:
    """Whether its parties may trade the instrument now. Returns False if it is unknown."""
    cdef Parties parties
    instrument = proposal.instrument
    verdict.proposal = proposal
    check_kills(book, verdict, proposal, client)
    if not symbol.size:
        return refuse(verdict, UNKNOWN_INSTRUMENT, "Symbol (55) is missing")
    if instrument == NULL or instrument.rules == NULL:
        return refuse_unlisted(verdict, symbol)
    list_parties(book, &parties, proposal.trader, proposal.owners)
    for index in range(parties.count):
        check_permission(verdict, parties.of[index], instrument)
    check_market(verdict, instrument)
    return True


cdef inline void check_terms(
    Book* book, Verdict* verdict, Proposal* proposal, uint16_t client
) noexcept nogil:
    """The limits, for terms that are well-formed. Nothing is held yet."""
    verdict.proposal, trader, positions = proposal, proposal.trader, &proposal.positions
    if is_block_trade(proposal.kind):
        if not check_block_trade(book, verdict, proposal):
            return
    elif not check_book_terms(book, verdict, proposal, trader.member):
        return

    find_positions(book, positions, trader, proposal.owners, proposal.instrument.prices.instrument)
    for index in range(positions.count if proposal.kind == QUOTE_SIDE else 0):
        if positions.of[index].party.limits.sum_unanswered_quotes:
            proposal.terms.flags |= TRADES_AT_ONCE
    if proposal.terms.flags & ATTACKS_BOOK:
        proposal.more = more_for(book, proposal, member_position(positions))
        check_attack(verdict, proposal, trader, now_of(book))
    for index in range(positions.count):
        position = positions.of[index]
        if position.party.has_limits or position.party.blocks:
            proposal.more = more_for(book, proposal, position)
            if position.party.has_limits:
                check_firm_limits(book, verdict, proposal, position)
            if position.party.blocks or verdict.is_tracing:
                check_loss(verdict, proposal, position.party, position)
    if book.has_close_only_kills:
        check_close_only(book, verdict, proposal, client)
    # Last, so that a limit which can say more about it is heard first.
    value = times(proposal.terms.lot_value, proposal.terms.lots)
    if verdict.reason == ACCEPTED and value == MAX_MONEY:
        refuse(verdict, INVALID_ORDER, "its value is 10^13 euros or more")
