# Whether a request has the short codes that its venue needs. relay/short_codes.pxi adds them.

cdef (const char*)[<int>CODE_COUNT] LACKS_CODE = [
    "the client's code (PartyRole 3) is missing",
    "the executor's code (PartyRole 12) is missing, and {party} has no short_code",
    "the decision maker's code (PartyRole 122) is missing",
]


cdef void check_client_code(CoreState* core, Span span, Slice own) noexcept nogil:
    message = core.request.message
    cdef Slice party_id = Slice(NULL, 0)
    for index in range(span.begin, span.end):
        tag, value = message.fields[index].tag, value_at(message, index)
        if tag == PartyID:
            party_id = value
        elif tag == ClientID or tag == PartyRole and parse_count(value) == CLIENT_ID:
            named = value if tag == ClientID else party_id
            if not same(named, own):
                refuse_for(
                    &core.verdict, SHORT_CODE,
                    "client {detail} (PartyRole 3) is not the short_code of {party}", named,
                )
                return


cdef void judge_codes_in(CoreState* core, Codes* codes, Span span, Owners owners) noexcept nogil:
    book, request, verdict = &core.book, &core.request, &core.verdict
    message = request.message
    cdef const IdEntry* earlier = request.named
    if request.order != NULL:
        earlier = find_id_entry(&book.ids, latest_version(request.order).id)
    if message.type not in (OrderCancelRequest, OrderCancelReplaceRequest, OrderStatusRequest):
        earlier = NULL
    cdef bint adds_risk = proposal_count(request) > 0 and not request.is_unstoppable
    find_codes(
        core, codes, request.venue.index, request.trader, owners, message, span, earlier, adds_risk
    )
    request.has_codes |= codes.are_wanted or codes.is_direct
    if not (codes.are_wanted and adds_risk):
        return
    if codes.is_customers:
        verdict.party, own = party_at(book, owner_in(owners, CUSTOMER)), codes.of[<int>CLIENT_CODE]
        if not own.size:
            refuse(verdict, SHORT_CODE, "{party} has no short_code")
        check_client_code(core, span, own)
        if span.begin != message.body:  # what comes before a block trade's sides is of both
            check_client_code(core, Span(message.body, message.first[<int>Side]), own)
    verdict.party = request.trader
    for index in range(<int>CODE_COUNT):
        if not codes.of[index].size:
            refuse(verdict, SHORT_CODE, LACKS_CODE[index])


cdef void judge_codes(CoreState* core) noexcept nogil:
    request = &core.request
    message = request.message
    if message.type not in (NewOrderCross, TradeCaptureReport):
        judge_codes_in(core, request.codes, body_of(message), request.owners)
        return
    cdef Span side = Span(0, 0)
    cdef size_t index = 0
    memset(request.codes, 0, sizeof(request.codes))
    while index < proposal_count(request) and next_entry(message, Side, &side):
        if not is_counterparty(request, side):
            core.verdict.proposal = proposal = proposal_at(request, index)
            judge_codes_in(core, &request.codes[proposal.side], side, proposal.owners)
            index += 1


cdef inline void check_codes(CoreState* core) noexcept nogil:
    """Last, once the venue and the customer are known."""
    request = &core.request
    if request.venue != NULL and (
        request.owners | request.other_owners
        or venue_at(&core.book, request.venue.index).needs_short_codes
    ):
        judge_codes(core)
