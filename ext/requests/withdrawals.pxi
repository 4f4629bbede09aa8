# on_bad_quote = "withdraw": the good entries go on, the bad ones' old quotes are cancelled, and the
# client is told which.

cdef enum:
    MAX_REASONS_BYTES = 4000  # of an acknowledgement's Text


cdef int64_t bad_entries_in(const Request* request, size_t first, Span span) noexcept nogil:
    """From the one at `first` on."""
    cdef size_t end = first
    while end < bad_entry_count(request) and bad_entry_at(request, end).fields.begin < span.end:
        end += 1
    return end - first


cdef bint put_trimmed_set(
    Buffer* out, const Request* request, Span quote_set, size_t first_bad
) noexcept nogil:
    """Returns whether any of it is left. What is said of the whole message stays in any case."""
    message, dropped = request.message, bad_entries_in(request, first_bad, quote_set)
    kept = tags_in(message, quote_set, QuoteEntryID) - dropped
    cdef size_t next = first_bad
    cdef bint is_dropping = not kept
    for index in range(quote_set.begin, quote_set.end):
        tag = message.fields[index].tag
        if tag == QuoteEntryID:
            is_dropping = bad_entries_in(request, next, Span(index, index + 1))
            next += is_dropping
        if is_of_a_set(tag) and not kept:
            continue
        if tag == NoQuoteEntries:
            put_count_field(out, tag, kept)
        elif tag == TotNoQuoteEntries:  # which may include those of other fragments
            put_count_field(out, tag, max(parse_count(value_at(message, index)) - dropped, kept))
        elif not is_dropping or is_of_a_set(tag) or is_of_the_whole(tag) or (
            tag == request.client.algorithm_tag
        ):
            put_slice(out, raw_fields(message, index, index + 1))
    return kept > 0


cdef void trim_mass_quote(CoreState* core) noexcept nogil:
    request, message = &core.request, core.request.message
    cdef Span quote_set = Span(0, 0)
    cdef size_t next = 0, count = 0
    sets, text = cleared(&core.translated), cleared(&core.trimmed_text)
    while next_entry(message, QuoteSetID, &quote_set):
        count += put_trimmed_set(sets, request, quote_set, next)
        next += bad_entries_in(request, next, quote_set)
    counter = message.first[<int>NoQuoteSets]
    put_slice(text, raw_fields(message, 1, counter))
    put_count_field(text, NoQuoteSets, count)
    put_slice(text, raw_fields(message, counter + 1, message.first[<int>QuoteSetID]))
    put_slice(text, contents(sets))
    scan_body(&core.trimmed, MassQuote, contents(text))


cdef void move_proposals(CoreState* core) noexcept nogil:
    """To their entries in the trimmed message, where no symbol comes twice."""
    cdef Span entry = Span(0, 0)
    for index in range(proposal_count(&core.request)):
        proposal = proposal_at(&core.request, index)
        while not same(get_in(&core.trimmed, entry, Symbol), proposal.instrument.symbol):
            if not next_entry(&core.trimmed, QuoteEntryID, &entry):
                break
        proposal.id_field = entry.begin


cdef int entry_reject_reason(Reason reason) noexcept nogil:
    if reason == TICK_SIZE or PRICE_FILTER <= reason <= PRICE_WALK:
        return 8
    if reason in (KILL_SWITCH, RESTRICTED):
        return 9
    return ord_rej_reason(reason)  # its 1, 2, 3 and 99 mean the same here


cdef void put_reasons(Buffer* draft, const Request* request) noexcept nogil:
    put_tag(draft, Text)
    cdef size_t end = draft.size + MAX_REASONS_BYTES
    for index in range(bad_entry_count(request)):
        text = bad_entry_text(request, bad_entry_at(request, index))
        if index:
            put(draft, "; ")
        if draft.size + text.size > end:
            put(draft, "and ")
            put_count(draft, bad_entry_count(request) - index)
            put(draft, " more")
            break
        put_slice(draft, text)
    put_char(draft, SOH)


cdef inline bint begins_set(const Request* request, size_t index) noexcept nogil:
    bad = bad_entry_at(request, index)
    return not index or bad.set_field != (bad - 1).set_field


cdef void acknowledge_bad_entries(CoreState* core) noexcept nogil:
    """Its status is "rejected" only if no entry went on."""
    request, message, draft = &core.request, core.request.message, cleared(&core.wire.draft)
    count, reason = bad_entry_count(request), core.verdict.reason
    version = FIX50SP2 if request.session.version == FIX50SP2 else FIX44
    cdef size_t sets = 0, end
    put_field(draft, DeliverToCompID, get(message, OnBehalfOfCompID))
    echo_field(draft, message, QuoteID)
    put_count_field(draft, QuoteStatus, 0 if reason == ACCEPTED else 5)
    if reason != ACCEPTED:
        put_count_field(draft, QuoteRejectReason, 1 if reason == UNKNOWN_INSTRUMENT else 99)
    put_reasons(draft, request)
    for index in range(count):
        sets += begins_set(request, index)
    put_count_field(draft, NoQuoteSets, sets)
    for index in range(count):
        bad, end = bad_entry_at(request, index), index + 1
        if begins_set(request, index):
            while end < count and not begins_set(request, end):
                end += 1
            put_field(draft, QuoteSetID, value_at(message, bad.set_field))
            put_count_field(draft, NoQuoteEntries, end - index)
        put_field(draft, QuoteEntryID, value_at(message, bad.fields.begin))
        put_field(draft, Symbol, get_in(message, bad.fields, Symbol))
        if version == FIX50SP2:
            put_count_field(draft, QuoteEntryStatus, 5)
        put_count_field(draft, QuoteEntryRejectReason, entry_reject_reason(bad.reason))
    holder = holder_of(&core.book, request.client.member, request.owners)
    send_to_client(core, request.session, holder, MassQuoteAcknowledgement, version)


cdef void withdraw_old_quote(CoreState* core, const Instrument* instrument) noexcept nogil:
    request = &core.request
    for side in range(2 if instrument != NULL else 0):
        order = quote_sides(
            &core.book, request.session.index, request.trader.index, instrument.prices.instrument
        )[side]
        if order != NULL and not order.image.wants_cancel:
            request.novelty = REAL_CANCEL
            want_cancel(&core.book, order)


cdef void answer_bad_entries(CoreState* core) noexcept nogil:
    request = &core.request
    for index in range(bad_entry_count(request)):
        bad = bad_entry_at(request, index)
        symbol = get_in(request.message, bad.fields, Symbol)
        remember_refusal(core, symbol, bad_entry_text(request, bad))
        if request.sets_entries_aside:
            withdraw_old_quote(core, find_instrument(&core.book, symbol))
    if request.sets_entries_aside and request.message.type == MassQuote:
        acknowledge_bad_entries(core)
    else:
        refuse_request(core)


cdef void book_good_entries(CoreState* core) noexcept nogil:
    request, whole = &core.request, core.request.message
    if not request.bad_entries.size:
        book_quotes(core)
        return
    trim_mass_quote(core)
    move_proposals(core)
    request.message = &core.trimmed
    book_quotes(core)
    request.message = whole
    answer_bad_entries(core)
