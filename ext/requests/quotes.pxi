# Quote and MassQuote. A quote replaces the operator's previous one on its instrument, whole.
# A mass quote goes on byte for byte, so it passes or fails as one.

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


cdef bint read_quote(CoreState* core, Span entry) noexcept nogil:
    request, verdict = &core.request, &core.verdict
    message, first = request.message, proposal_count(request)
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

    symbol = get_in(message, entry, Symbol)
    instrument = find_instrument(&core.book, symbol)
    if instrument == NULL:
        return refuse_unlisted(verdict, symbol)
    if instrument.stamp == core.book.stamp:
        return refuse_for(verdict, INVALID_ORDER, "{detail} is quoted twice", symbol)
    instrument.stamp = core.book.stamp
    choose_venue(core, request.trader.venue[instrument.product == CASH])
    return check_agreement(verdict, message, entry, instrument, 0)


cdef bint has_plain_preamble(Verdict* verdict, const Message* message) noexcept nogil:
    """Nothing outside the entries may say what is quoted, and the counts must add up."""
    cdef int64_t unmatched = 0
    for index in range(message.body, message.end):
        tag = message.fields[index].tag
        if tag == NoQuoteEntries:
            unmatched += parse_count(value_at(message, index))
        unmatched -= tag == QuoteEntryID
        if index < message.first[<int>QuoteEntryID] and not names_a_party(tag) and (
            traits_of(tag) & (DESCRIBES | UNCHECKABLE | OF_LEG | SECRET)
            or tag == Symbol or BidPx <= tag <= OfferSize
        ):
            return refuse_number(verdict, INVALID_ORDER, "tag {value} is outside any entry", tag)
    if unmatched or not has(message, QuoteEntryID):
        return refuse(verdict, INVALID_ORDER, "NoQuoteEntries (295) does not match the entries")
    return True


cdef bint read_quotes(CoreState* core) noexcept nogil:
    message, verdict = core.request.message, &core.verdict
    cdef Span entry = Span(0, 0)
    cdef int32_t[3] order_tags = [OrderQty, Price, StopPx]
    for tag in order_tags:
        if has(message, tag):
            return refuse_number(verdict, INVALID_ORDER, "a quote takes no tag {value}", tag)
    if message.type == Quote:
        return read_quote(core, body_of(message))
    if not has_plain_preamble(verdict, message):
        return False
    while next_entry(message, QuoteEntryID, &entry):
        if not read_quote(core, entry):
            return False
    return True


cdef void judge_quotes(CoreState* core) noexcept nogil:
    request = &core.request
    if not identify_operator(core, body_of(request.message), NULL):
        return
    claim = claim_in(core, body_of(request.message), NULL)
    request.owners = claim.owners
    if read_quotes(core) and check_parties(core, body_of(request.message)):
        request.is_unstoppable = proposal_count(request) == 0  # it only withdraws
        if request.is_unstoppable:
            check_spare_ids(core)
            return
        check_proposals(core)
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
