# The answers to messages that were passed on unchecked. They go back as they are.

cdef bint pass_back(CoreState* core, const Report* report) noexcept nogil:
    """Returns whether it is clear whose it is."""
    message, party = report.message, party_named(&core.book, report)
    member = party.member if party != NULL else NULL
    asker = asker_of(&core.book, report.venue.index, member, message)
    if asker == NULL or message.type == OTHER_TYPE:
        return False
    draft = cleared(&core.wire.draft)
    for index in range(message.body, message.end):
        if not message.fields[index].traits & (HEADER | TRAILER | EMPTY | SECRET):
            put_slice(draft, raw_fields(message, index, index + 1))
    client = session_at(&core.wire, asker.image.client)
    send_or_hold(&core.wire, client, message.type, contents(draft))
    return True


cdef void pass_back_reject(
    CoreState* core, const Session* venue, const Message* reject, uint16_t type, Slice sent
) noexcept nogil:
    """`sent` is the body that it rejects."""
    scan_body(&core.rescanned, type, sent)
    if (asker := asker_of(&core.book, venue.index, NULL, &core.rescanned)) == NULL:
        return
    draft = cleared(&core.wire.draft)
    put_field(draft, RefMsgType, Slice(<const char*>&type, 2 if type >> 8 else 1))
    reason = max(parse_count(get(reject, BusinessRejectReason)), 0)
    put_count_field(draft, BusinessRejectReason, reason)
    put_field(draft, Text, or_else(get(reject, Text), "the venue rejected the message"))
    client = session_at(&core.wire, asker.image.client)
    send_or_hold(&core.wire, client, BusinessMessageReject, contents(draft))
