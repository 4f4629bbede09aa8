# Which entries of a mass quote were refused and why, for the journal, the metrics and the desk.
# A single quote counts as one entry.

cdef Slice entry_name(const Message* message, Span entry) noexcept nogil:
    """Empty for a single quote, whose refusal has its symbol anyway."""
    if message.type == Quote:
        return Slice(NULL, 0)
    field = lone_security_id(message, entry) or index_in(message, entry, Symbol) or entry.begin
    return value_at(message, field)


cdef void note_bad_entry(CoreState* core, BadEntry* entry) noexcept nogil:
    """Where the message fails as one, only the entry that gave its reason is kept."""
    request, text = &core.request, contents(&core.verdict.text)
    if not (request.sets_entries_aside and request.bad_entries.size):
        request.bad_entries.size = request.bad_texts.size = 0
    entry.reason, entry.objector = core.verdict.reason, core.verdict.objector
    entry.text_at, entry.text_size = request.bad_texts.size, text.size
    put_slice(&request.bad_texts, text)
    put_slice(&request.bad_entries, Slice(<const char*>entry, sizeof(BadEntry)))


cdef void settle_bad_entries(CoreState* core) noexcept nogil:
    """After all other checks. With no good entry, the first bad one gives the verdict."""
    request, verdict = &core.request, &core.verdict
    if request.is_ignored or verdict.reason != ACCEPTED and not verdict.blames_entry:
        request.bad_entries.size = 0
    elif verdict.reason == ACCEPTED and bad_entry_count(request) == request.entry_count:
        first = bad_entry_at(request, 0)
        verdict.reason, verdict.objector = first.reason, <Party*>first.objector
        put_slice(cleared(&verdict.text), bad_entry_text(request, first))


cdef void count_bad_entries(
    Party* party, const Request* request, const Verdict* verdict
) noexcept nogil:
    """A refused message has been counted for its first."""
    for index in range(<size_t>(verdict.reason != ACCEPTED), bad_entry_count(request)):
        bad = bad_entry_at(request, index)
        party.verdicts[<int>bad.reason] += party.kind not in (OPERATOR, FIRM)
        party.objections[<int>bad.reason] += party == bad.objector


cdef void record_bad_entries(CoreState* core) noexcept nogil:
    request, message = &core.request, core.request.message
    cdef int32_t[5] terms = [Symbol, BidPx, OfferPx, BidSize, OfferSize]
    cdef int64_t number
    for index in range(bad_entry_count(request) if message.type == MassQuote else 0):
        bad, fields = bad_entry_at(request, index), cleared(&core.failure_text)
        put_field(fields, Text, bad_entry_text(request, bad))
        for tag in terms:
            put_field(fields, tag, get_in(message, bad.fields, tag))
        number = bad.number
        add_record(
            &core.journal, REFUSED_ENTRY, request.session.index, &number, sizeof(number),
            contents(fields),
        )
