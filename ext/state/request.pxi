# The client's request that is being worked on.

cdef struct Request:
    Message* message
    Session* session
    Client* client
    Key key  # its id among the client's
    Party* trader
    Session* venue
    const IdEntry* named  # the earlier request that a cancel, replace or status request names
    Order* order
    Buffer proposals
    Buffer venue_ids  # by field: the gateway's id to send in its place, or 0 to drop the field
    bint is_unstoppable  # it can only reduce risk, so no risk check applies
    bint is_ignored


cdef struct VerdictImage:
    # The payload of a VERDICT record, followed by the refusal's text, or by the shadow findings.
    uint64_t first_id  # that the request got, if it was forwarded under a new one
    int32_t trader
    uint16_t outcome
    uint16_t obstacles


cdef inline size_t proposal_count(const Request* request) noexcept nogil:
    return request.proposals.size // sizeof(Proposal)


cdef inline Proposal* proposal_at(const Request* request, size_t index) noexcept nogil:
    return <Proposal*>request.proposals.at + index


cdef inline void send_id_as(Request* request, uint32_t field, uint64_t id) noexcept nogil:
    (<uint64_t*>request.venue_ids.at)[field] = id
