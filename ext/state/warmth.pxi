# Bringing back into the cache what the last request touched. It only reads.

cdef enum:
    WARM_BUFFER_BYTES = 512


cdef inline void prefetch_buffer(const Buffer* buffer) noexcept nogil:
    prefetch_bytes(buffer.at, min(buffer.capacity, <size_t>WARM_BUFFER_BYTES))


cdef void prefetch_message(const Message* message) noexcept nogil:
    prefetch_bytes(message, WARM_BUFFER_BYTES * sizeof(uint32_t) * 2)  # the tags of FIX 4.4
    prefetch_buffer(&message.delimiters)
    prefetch_bytes(message.fields, min(message.end, 64U) * sizeof(Field))


cdef void prefetch_session(Book* book, const Session* session) noexcept nogil:
    if session != NULL:
        prefetch_bytes(session, sizeof(Session))
        prefetch_buffer(&session.outbox)
        prefetch(session.begin.at)
        prefetch(session.comp_ids.at)
        prefetch(session.our_id.at)
        prefetch(session.peer_id.at)
        if session.is_venue and session.index < book.venues.count:
            prefetch_bytes(venue_at(book, session.index), sizeof(Venue))
        if session.index < book.clients.count:
            prefetch_bytes(client_at(book, session.index), sizeof(Client))


cdef void keep_warm(CoreState* core, size_t turn) noexcept nogil:
    request = &core.request
    instrument = proposal_at(request, 0).instrument if proposal_count(request) else NULL
    prefetch_bytes(core, <char*>&core.from_client - <char*>core)
    prefetch_bytes(&core.translated, <char*>&core.recent_refusals - <char*>&core.translated)
    prefetch_message(&core.from_client)
    prefetch_message(&core.from_venue)
    prefetch_buffer(&core.journal.staged)
    prefetch_buffer(&core.wire.draft)
    prefetch_buffer(&request.venue_ids)
    prefetch(core.wire.to_flush.at)
    prefetch_session(&core.book, request.session)
    prefetch_session(&core.book, request.venue)
    prefetch_next_order(&core.book, request.trader, instrument, turn)
