# The whole state of the core, and the client's request that it is working on.

cdef enum:
    RECENT_REFUSALS = 1000


cdef struct Request:
    Message* message
    Session* session
    Client* client
    Key key  # its id among the client's
    Party* trader
    Session* venue
    const Ticket* named  # the earlier request that a cancel, replace or status request names
    Order* order
    Buffer proposals
    Buffer venue_ids  # by field: the gateway's id to send in its place, or 0 to drop the field
    bint is_unstoppable  # it can only reduce risk, so no risk check applies
    bint is_ignored


cdef struct RecentRefusal:
    uint64_t serial
    int64_t wall_ns
    uint16_t session
    int32_t trader
    Buffer id
    Buffer symbol
    Buffer text


cdef struct Engine:
    Journal journal
    Wire wire
    Book book
    Verdict verdict
    Request request
    Message from_client  # one for each side, since scanning is quicker after a similar message
    Message from_venue
    Message rescanned  # a body of ours, being translated or looked into
    Buffer translated
    uint64_t verdicts
    uint64_t refusals
    int64_t room_for_refusals  # in bytes, while the journal's space is low
    uint64_t unknown_reports
    uint64_t duplicate_fills
    int64_t fed_at_ns
    RecentRefusal[RECENT_REFUSALS] recent_refusals


cdef inline size_t proposal_count(const Request* request) noexcept nogil:
    return request.proposals.size // sizeof(Proposal)


cdef inline Proposal* proposal_at(const Request* request, size_t index) noexcept nogil:
    return <Proposal*>request.proposals.at + index


cdef inline Proposal* add_proposal(
    Engine* engine, uint8_t kind, Slice symbol, uint8_t side
) noexcept nogil:
    proposal = <Proposal*>extend(&engine.request.proposals, sizeof(Proposal))
    proposal.terms = Terms(0, NO_PRICE, NO_PRICE, 0, 0, LIMIT, DAY, 0)
    proposal.instrument = find_instrument(&engine.book, symbol)
    proposal.order, proposal.position = NULL, NULL
    proposal.kind, proposal.side = kind, side
    proposal.id_field = proposal.is_held = 0
    return proposal


cdef inline void send_id_as(Request* request, uint32_t field, uint64_t id) noexcept nogil:
    (<uint64_t*>request.venue_ids.at)[field] = id


cdef inline int side_of(char side) noexcept nogil:
    """BUY, SELL (short sales included), or -1."""
    return BUY if side == c'1' else SELL if side in b"256" else -1


cdef inline char fix_side(int side) noexcept nogil:
    return c'1' if side == BUY else c'2'


cdef void free_engine(Engine* engine) noexcept nogil:
    reset_book(&engine.book)
    free_wire(&engine.wire)
    free_journal(&engine.journal)
    free_verdict(&engine.verdict)
    free_message(&engine.from_client)
    free_message(&engine.from_venue)
    free_message(&engine.rescanned)
    free_buffer(&engine.request.proposals)
    free_buffer(&engine.request.venue_ids)
    free_buffer(&engine.translated)
    for index in range(RECENT_REFUSALS):
        free_buffer(&engine.recent_refusals[index].id)
        free_buffer(&engine.recent_refusals[index].symbol)
        free_buffer(&engine.recent_refusals[index].text)
