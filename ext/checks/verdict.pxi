# What is being judged, and the verdict. Every check runs, and each reports through `judge`, so
# the order of the reason codes, shadow mode and `gateway explain` need nothing from the checks.

cdef struct Proposal:
    # New terms for one side of one instrument.
    OrderVersion terms
    Instrument* instrument
    Order* order  # the live order that they would replace, or NULL
    uint8_t side
    uint8_t kind
    uint32_t id_field  # of its own id in the message, where it has one
    Party* trader
    Owners owners
    # Worked out by the checks.
    Positions positions
    Reservation more  # for the party that is being checked
    bint is_held


cdef struct Verdict:
    Reason reason
    Buffer text
    const Proposal* failed  # that was being checked then, if any
    Party* objector  # whose limit it was, if any
    bint is_in_entry  # a quote, or one entry of a mass quote, is being checked
    bint blames_entry  # one was when the reason was found
    uint64_t shadow_mode  # these two have a bit for each reason
    uint64_t shadowed
    Buffer shadow_texts  # each ends with a delimiter
    bint is_tracing
    Buffer trace  # likewise; each starts with + if it passed, or -
    # What a text may mention.
    Slice entry_name
    const Proposal* proposal
    const Party* party
    const Band* band
    const char* basis
    Slice detail
    wide value
    wide limit
    int decimals


cdef inline void begin_verdict(Verdict* verdict, uint64_t shadow_mode) noexcept nogil:
    verdict.reason, verdict.shadow_mode, verdict.shadowed = ACCEPTED, shadow_mode, 0
    verdict.proposal = verdict.failed = NULL
    verdict.is_in_entry = verdict.blames_entry = False
    verdict.text.size = verdict.shadow_texts.size = verdict.trace.size = 0


cdef inline bint is_shadowed(const Verdict* verdict, Reason reason) noexcept nogil:
    return verdict.shadow_mode >> <int>reason & 1


cdef inline int32_t venue_for(const Proposal* proposal, const Party* trader) noexcept nogil:
    if proposal.order != NULL:
        return proposal.order.image.venue
    return trader.venue[proposal.instrument.product == CASH] if proposal.instrument else NO_VENUE


cdef inline Subject subject_of(const Proposal* proposal, uint16_t client) noexcept nogil:
    venue = venue_for(proposal, proposal.trader)
    return Subject(proposal.trader, proposal.owners, client, venue, proposal.instrument)


cdef void put_band(Buffer* out, const Band* band, const char* basis) noexcept nogil:
    put(out, basis)
    put_char(out, c' ')
    put_decimal(out, band.reference, PRICE_DECIMALS)
    if band.percent:
        put(out, ", ")
        put_decimal(out, band.percent, PRICE_DECIMALS, 2)
        put_char(out, c'%')
    else:
        put(out, ", width ")
        put_decimal(out, band.high - band.reference, PRICE_DECIMALS)


cdef void put_placeholder(Buffer* out, const Verdict* v, Slice name, bint failed) noexcept nogil:
    if equals(name, "value"):
        put_decimal(out, v.value, v.decimals)
    elif equals(name, "limit"):
        put_decimal(out, v.limit, v.decimals)
    elif equals(name, "is"):
        put(out, "is" if failed else "is not")
    elif equals(name, "is not"):
        put(out, "is not" if failed else "is")
    elif equals(name, "side"):
        put(out, "buy" if v.proposal.side == BUY else "sell")
    elif equals(name, "band"):
        put_band(out, v.band, v.basis)
    elif equals(name, "source"):
        rules = v.proposal.instrument.rules
        put_slice(out, rules.block_source if is_block_trade(v.proposal.kind) else rules.source)
    elif equals(name, "family"):
        put_slice(out, v.proposal.instrument.rules.family_name)
    elif equals(name, "symbol"):
        put_slice(out, v.proposal.instrument.symbol)
    elif equals(name, "party"):
        put(out, PARTY_WORDS[<int>v.party.kind])
        put_slice(out, contents(&v.party.name))
    elif equals(name, "detail"):
        put_slice(out, clipped(v.detail, 200))


cdef void put_finding(
    Buffer* out, const Verdict* verdict, Reason reason, bint failed, const char* wording
) noexcept nogil:
    put_slice(out, REASON_CODES[<int>reason])
    put(out, ": ")
    if verdict.is_in_entry and verdict.entry_name.size:
        put(out, "entry ")
        put_slice(out, clipped(verdict.entry_name, 200))
        put(out, ": ")
    cdef const char* end = wording + strlen(wording)
    while (opening := <const char*>memchr(wording, c'{', end - wording)) != NULL:
        put_slice(out, Slice(wording, opening - wording))
        wording = <const char*>memchr(opening, c'}', end - opening) + 1
        put_placeholder(out, verdict, Slice(opening + 1, wording - opening - 2), failed)
    put(out, wording)


cdef void judge(Verdict* verdict, Reason reason, bint failed, const char* wording) noexcept nogil:
    cdef uint64_t bit = <uint64_t>1 << <int>reason
    if verdict.is_tracing:
        put_char(&verdict.trace, c'-' if failed else c'+')
        put_finding(&verdict.trace, verdict, reason, failed, wording)
        put_char(&verdict.trace, SOH)
    if failed and verdict.shadow_mode & bit:
        if not verdict.shadowed & bit:
            put_finding(&verdict.shadow_texts, verdict, reason, failed, wording)
            put_char(&verdict.shadow_texts, SOH)
        verdict.shadowed |= bit
    elif failed and reason < verdict.reason:
        verdict.reason, verdict.failed = reason, verdict.proposal
        verdict.objector = <Party*>verdict.party if strstr(wording, "{party}") else NULL
        verdict.blames_entry = verdict.is_in_entry
        put_finding(cleared(&verdict.text), verdict, reason, failed, wording)


cdef bint refuse(Verdict* verdict, Reason reason, const char* wording) noexcept nogil:
    """Returns False, for callers that cannot go on."""
    judge(verdict, reason, True, wording)
    return False


cdef bint refuse_for(
    Verdict* verdict, Reason reason, const char* wording, Slice detail
) noexcept nogil:
    verdict.detail = detail
    return refuse(verdict, reason, wording)


cdef bint refuse_unlisted(Verdict* verdict, Slice symbol) noexcept nogil:
    return refuse_for(verdict, UNKNOWN_INSTRUMENT, "{detail} is not in the instrument file", symbol)


cdef bint refuse_number(
    Verdict* verdict, Reason reason, const char* wording, int64_t number
) noexcept nogil:
    verdict.value, verdict.decimals = number, 0
    return refuse(verdict, reason, wording)


cdef void refuse_whole(
    Verdict* verdict, Reason reason, const char* wording, int64_t number=0
) noexcept nogil:
    """For what is no fault of the mass quote's entry that happens to be checked."""
    was_in_entry, verdict.is_in_entry = verdict.is_in_entry, False
    refuse_number(verdict, reason, wording, number)
    verdict.is_in_entry = was_in_entry


cdef inline void compare(
    Verdict* verdict, Reason reason, bint failed, wide value, wide limit, int decimals,
    const char* wording,
) noexcept nogil:
    if failed or verdict.is_tracing and limit != NO_LIMIT and limit != NO_MONEY_LIMIT:
        verdict.value, verdict.limit, verdict.decimals = value, limit, decimals
        judge(verdict, reason, failed, wording)


cdef inline void count_at_most(
    Verdict* verdict, Reason reason, int64_t count, int64_t limit, const char* wording
) noexcept nogil:
    compare(verdict, reason, count > limit, count, limit, 0, wording)


cdef inline void money_at_most(
    Verdict* verdict, Reason reason, wide euros, wide limit, const char* wording
) noexcept nogil:
    compare(verdict, reason, euros > limit, euros, limit, MONEY_DECIMALS, wording)


cdef void free_verdict(Verdict* verdict) noexcept nogil:
    free_buffer(&verdict.text)
    free_buffer(&verdict.shadow_texts)
    free_buffer(&verdict.trace)
