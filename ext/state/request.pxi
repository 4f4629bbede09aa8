# The client's request that is being worked on.

cdef enum:
    # The places in Codes.of.
    CLIENT_CODE
    EXECUTOR_CODE
    DECIDER_CODE
    CODE_COUNT


cdef struct Codes:
    # What the venue is told of the people behind an order, or behind a side of a block trade.
    Slice[<int>CODE_COUNT] of  # empty where it is unknown or not wanted
    char[<int>CODE_COUNT][20] digits  # of those that the configuration gave
    bint are_wanted
    bint is_customers  # so no other client's code may go with it
    bint is_direct
    bint has_moved  # to another customer, so the decision maker that it had is not kept


cdef enum Novelty:
    NO_NEW_CANCEL
    REAL_CANCEL  # of an order or a quote that was not already being cancelled
    ANSWERED_REPEAT  # of a cancel that the venue has yet to answer


cdef struct BadEntry:
    # A refused quote, or entry of a mass quote.
    Span fields
    uint32_t number  # among the message's entries, from 0
    uint32_t set_field  # its QuoteSetID
    Reason reason
    uint32_t text_at  # in the request's `bad_texts`
    uint32_t text_size
    Party* objector


cdef struct Request:
    Message* message
    Session* session
    Client* client
    Key key  # its id among the client's
    Party* trader
    Owners owners
    Owners other_owners  # of a block trade's second side
    Session* venue
    const IdEntry* named  # the earlier request that a cancel, replace or status request names
    Order* order
    Buffer proposals
    Buffer bad_entries
    Buffer bad_texts
    uint32_t entry_count  # of a quote or mass quote: how many were judged
    bint sets_entries_aside  # so a bad entry does not refuse the others
    Buffer venue_ids  # by field: the gateway's id to send in its place, or 0 to drop the field
    bint is_unstoppable  # it can only reduce risk, so no risk check applies
    bint is_ignored
    Novelty novelty
    bint has_codes
    Codes[2] codes  # by side for a block trade, or else the first


cdef struct VerdictImage:
    # The payload of a VERDICT record, followed by the refusal's text, or by the shadow findings.
    uint64_t first_id  # that the request got, if it was forwarded under a new one
    int32_t trader
    uint16_t outcome
    uint16_t obstacles
    Owners owners  # versions 1 to 3 lack these two
    Owners other_owners


cdef inline size_t proposal_count(const Request* request) noexcept nogil:
    return request.proposals.size // sizeof(Proposal)


cdef inline Proposal* proposal_at(const Request* request, size_t index) noexcept nogil:
    return <Proposal*>request.proposals.at + index


cdef inline size_t bad_entry_count(const Request* request) noexcept nogil:
    return request.bad_entries.size // sizeof(BadEntry)


cdef inline const BadEntry* bad_entry_at(const Request* request, size_t index) noexcept nogil:
    return <const BadEntry*>request.bad_entries.at + index


cdef inline Slice bad_entry_text(const Request* request, const BadEntry* bad) noexcept nogil:
    return Slice(request.bad_texts.at + bad.text_at, bad.text_size)


cdef inline void list_request_parties(
    Book* book, const Request* request, Parties* parties
) noexcept nogil:
    """Each once. Without an operator, a request counts for its client's member."""
    list_parties(book, parties, request.trader or request.client.member, request.owners)
    for kind in range(<int>CUSTOMER, <int>ALGORITHM + 1 if request.other_owners else 0):
        if owner_in(request.other_owners, kind) not in (0, owner_in(request.owners, kind)):
            parties.of[parties.count] = party_at(book, owner_in(request.other_owners, kind))
            parties.count += 1


cdef inline void send_id_as(Request* request, uint32_t field, uint64_t id) noexcept nogil:
    (<uint64_t*>request.venue_ids.at)[field] = id
