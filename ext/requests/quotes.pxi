# Quote and MassQuote. A quote replaces the operator's previous one on its instrument, whole.
# A mass quote passes or fails as one, unless its client has on_bad_quote = "withdraw".

cdef enum:
    WITHDRAWN = 0  # the lots of a proposal that only withdraws the previous quote


cdef bint add_quote_side(
    CoreState* core, Span entry, int side, Slice price, Slice size
) noexcept nogil:
    request, verdict = &core.request, &core.verdict
    symbol = get_in(request.message, entry, Symbol)
    proposal = add_proposal(core, QUOTE_SIDE, symbol, side)
    proposal.id_field = entry.begin
    if proposal.instrument != NULL:
        proposal.order = quote_sides(
            &core.book, request.session.index, request.trader.index,
            proposal.instrument.prices.instrument,
        )[side]
    if proposal.order != NULL and proposal.order.version_count == MAX_VERSIONS:
        if not can_merge_versions(&core.book, proposal.order):
            refuse(verdict, GATEWAY_UNAVAILABLE, "16 quotes of different parties await an answer")
    read_account(core, proposal, get(request.message, Account))
    return (
        admit_proposal(core, proposal, symbol)
        and read_lots(verdict, proposal, size)
        and read_price(verdict, proposal, price, &proposal.terms.price)
    )


cdef bint read_quote(CoreState* core, Span entry, const Instrument* instrument) noexcept nogil:
    request, verdict = &core.request, &core.verdict
    message, first = request.message, proposal_count(request)
    cdef int32_t[3] order_tags = [OrderQty, Price, StopPx]
    if instrument == NULL and (id := lone_security_id(message, entry)):
        symbol_for(core, value_at(message, id))  # which says why it has none
    for tag in order_tags:
        if index_in(message, entry, tag):
            return refuse_number(verdict, INVALID_ORDER, "a quote takes no tag {value}", tag)
    if get_in(message, entry, QuoteEntryID).size > MAX_CLIENT_ID_BYTES:
        return refuse(verdict, INVALID_ORDER, "tag 299 is longer than 128 bytes")
    for side in range(2):
        price = get_in(message, entry, BidPx + side)
        size = get_in(message, entry, BidSize + side)
        if price.size and not size.size:
            size = get(message, DefBidSize + side)
        if (price.size or size.size) and parse_lots(size) != WITHDRAWN:
            if not add_quote_side(core, entry, side, price, size):
                return False
    if proposal_count(request) == first + 2:
        if proposal_at(request, first).terms.price >= proposal_at(request, first + 1).terms.price:
            return refuse(verdict, INVALID_ORDER, "the bid in {symbol} is not below the offer")

    if instrument == NULL:
        return refuse_unlisted(verdict, get_in(message, entry, Symbol))
    choose_venue(core, request.trader.venue[instrument.product == CASH])
    return check_agreement(verdict, message, entry, instrument, 0)


cdef void check_sides(CoreState* core, size_t first) noexcept nogil:
    """Each is checked with all before it held for the moment."""
    request = &core.request
    for index in range(first, proposal_count(request)):
        if index and not (before := proposal_at(request, index - 1)).is_held:
            hold_proposal(&core.book, before, True)
        check_terms(&core.book, &core.verdict, proposal_at(request, index), request.session.index)


cdef void release_sides(CoreState* core, size_t first) noexcept nogil:
    for index in range(first, proposal_count(&core.request)):
        if proposal_at(&core.request, index).is_held:
            hold_proposal(&core.book, proposal_at(&core.request, index), False)


cdef int64_t new_side_count(const Request* request) noexcept nogil:
    cdef int64_t count = 0
    for index in range(proposal_count(request)):
        count += proposal_at(request, index).order == NULL
    return count


cdef bint judge_entry(CoreState* core, BadEntry* entry) noexcept nogil:
    """Returns whether to go on. Under "withdraw", a bad entry leaves only its note behind."""
    request, verdict = &core.request, &core.verdict
    first, venue, before = proposal_count(request), request.venue, verdict[0]
    symbol = get_in(request.message, entry.fields, Symbol)
    instrument = find_instrument(&core.book, symbol)
    cdef bint is_read = False, is_twice = instrument != NULL and instrument.stamp == core.book.stamp
    verdict.is_in_entry, verdict.entry_name = True, entry_name(request.message, entry.fields)
    if instrument != NULL:
        instrument.stamp = core.book.stamp
    if is_twice:
        refuse_for(verdict, INVALID_ORDER, "{detail} is quoted twice", symbol)
    elif (is_read := read_quote(core, entry.fields, instrument)):
        check_sides(core, first)
    verdict.is_in_entry = False
    request.sets_entries_aside &= not is_twice  # no one can tell which of the two was meant
    if verdict.reason < before.reason and verdict.blames_entry:
        note_bad_entry(core, entry)
        if request.sets_entries_aside:
            release_sides(core, first)
            request.proposals.size, request.venue = first * sizeof(Proposal), venue
            verdict.reason, verdict.shadowed = ACCEPTED, before.shadowed
            verdict.shadow_texts.size = before.shadow_texts.size
            return True
    return is_read and (verdict.reason == ACCEPTED or not request.client.withdraws_bad_quotes)


cdef bint judge_entries(CoreState* core) noexcept nogil:
    request, verdict = &core.request, &core.verdict
    message = request.message
    cdef BadEntry entry = BadEntry(body_of(message), 0, 0, ACCEPTED, 0, 0, NULL)
    request.sets_entries_aside = request.client.withdraws_bad_quotes
    request.entry_count = 1
    if message.type == Quote:
        return judge_entry(core, &entry)
    if not has_plain_sets(verdict, message):
        return False
    if request.sets_entries_aside and not has_exact_counts(verdict, message):
        return False
    entry.fields = Span(0, message.body)
    cdef uint32_t searched = message.body
    while next_entry(message, QuoteEntryID, &entry.fields):
        while (found := index_in(message, Span(searched, entry.fields.begin), QuoteSetID)):
            entry.set_field, searched = found, found + 1
        searched, request.entry_count = entry.fields.begin, entry.number + 1
        if not judge_entry(core, &entry):
            return False
        entry.number += 1
    return True


cdef void judge_quotes(CoreState* core) noexcept nogil:
    request = &core.request
    if not identify_operator(core, body_of(request.message), NULL):
        return
    claim = claim_in(core, body_of(request.message), NULL)
    request.owners = claim.owners
    is_read = judge_entries(core)
    release_sides(core, 0)
    if is_read and check_parties(core, body_of(request.message)):
        count = proposal_count(request)
        request.is_unstoppable = count == 0 and not request.bad_entries.size  # it only withdraws
        if count:
            check_room(core, new_side_count(request), count)
        else:
            check_spare_ids(core)
        if request.is_unstoppable:
            return
    check_claim(core, &claim)
    check_rate(core)


cdef size_t book_quote(
    CoreState* core, const IdEntry* id_entry, Span entry, size_t next
) noexcept nogil:
    """Books the entry's sides, which start at proposal `next`. Returns where they end."""
    request, sides = &core.request, sides_of(&core.book, id_entry)
    while next < proposal_count(request) and proposal_at(request, next).id_field == entry.begin:
        proposal = proposal_at(request, next)
        if proposal.order != NULL and proposal.order.image.wants_cancel:
            latest_version(proposal.order).flags |= UNWANTED
            proposal.order.image.wants_cancel, proposal.order.cancel_asked_by = False, NULL
        book_proposal(core, proposal, id_entry, sides + proposal.side)
        next += 1
    return next


cdef IdEntryImage quote_id_entry(CoreState* core, Span entry) noexcept nogil:
    image = id_entry_for(&core.request, FOR_QUOTE, NULL)
    symbol = get_in(core.request.message, entry, Symbol)
    image.instrument = find_instrument(&core.book, symbol).prices.instrument
    image.order_kind = QUOTE_SIDE
    return image


cdef void book_quotes(CoreState* core) noexcept nogil:
    message = core.request.message
    cdef Span entry = Span(0, 0)
    cdef size_t next = 0
    cdef IdEntryImage image
    if message.type == Quote:
        main = issue_main_id(core, quote_id_entry(core, body_of(message)))
        book_quote(core, main, body_of(message), 0)
    else:
        main = issue_main_id(core, id_entry_for(&core.request, FOR_MASS_QUOTE, NULL))
        while next_entry(message, QuoteEntryID, &entry):
            image = quote_id_entry(core, entry)
            image.is_part = True
            id_entry = issue_field_id(core, image, UNLISTED, entry.begin)
            next = book_quote(core, id_entry, entry, next)
    if has(message, QuoteMsgID):  # a second name for the same quote
        issue_field_id(core, main.image, UNLISTED, message.first[<int>QuoteMsgID])
    forward_request(core)
