# Whether a client is past a throttle, for the requests that no throttle refuses.

cdef inline int64_t throttle_of(const Book* book, const Party* party) noexcept nogil:
    if party == NULL or not party.has_limits or book.settings.shadowed >> <int>THROTTLE & 1:
        return NO_LIMIT
    return party.limits.max_messages_per_second


cdef int64_t lowest_throttle_of_client(Book* book, uint16_t index) noexcept nogil:
    """For its messages that name no party. It walks them all."""
    lowest = throttle_of(book, client_at(book, index).customer)
    for number in range(book.parties.count):
        party = party_at(book, number)
        if party.kind in (FIRM, MEMBER, OPERATOR) and throttle_of(book, party) < lowest:
            if serves(book, index, party):
                lowest = throttle_of(book, party)
    return lowest


cdef int64_t lowest_throttle_of_request(CoreState* core) noexcept nogil:
    cdef Parties parties
    cdef int64_t lowest = NO_LIMIT
    list_request_parties(&core.book, &core.request, &parties)
    for index in range(parties.count):
        lowest = min(lowest, throttle_of(&core.book, parties.of[index]))
    return lowest


cdef bint has_used_up_throttle(CoreState* core) noexcept nogil:
    """Of one of the request's parties."""
    cdef Parties parties
    list_request_parties(&core.book, &core.request, &parties)
    for index in range(parties.count):
        party = parties.of[index]
        if window_total(&party.messages, now_of(&core.book)) >= throttle_of(&core.book, party):
            return True
    return False
