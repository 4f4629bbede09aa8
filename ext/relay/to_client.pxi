# Sending to a client and its drop copies, under its own ids and in its FIX version.

cdef void send_translated(
    CoreState* core, Session* session, uint16_t type, Version version, Slice prefix
) noexcept nogil:
    body = cleared(&core.translated)
    put_field(body, OnBehalfOfCompID, prefix)
    if session.version == version:
        put_slice(body, contents(&core.wire.draft))
    else:
        scan_body(&core.rescanned, type, contents(&core.wire.draft))
        translate_report(body, &core.rescanned, session.version)
        if type == QuoteStatusReport and session.version == FIX42:
            type = MassQuoteAcknowledgement
    if version_has(session.version, type):
        send_or_hold(&core.wire, session, type, contents(body))


cdef inline void send_to_client(
    CoreState* core, Session* session, const Party* member, uint16_t type, Version version
) noexcept nogil:
    """The member's drop copies get it too, with the client named in OnBehalfOfCompID."""
    if session.version == version:
        send_or_hold(&core.wire, session, type, contents(&core.wire.draft))
    else:
        send_translated(core, session, type, version, Slice(NULL, 0))
    if member != NULL:
        for index in range(member.drop_copies.size // sizeof(uint16_t)):
            copy = session_at(&core.wire, (<uint16_t*>member.drop_copies.at)[index])
            if <int64_t>queue_size(&copy.mailbox) < core.book.settings.max_ids:
                send_translated(core, copy, type, version, contents(&session.peer_id))
            else:
                notify(&core.wire, copy, "report_lost", literal("too many copies wait for it"))


cdef inline void forward_report(
    CoreState* core, const Session* venue, const Message* report, const Ticket* owner
) noexcept nogil:
    """The body goes byte for byte, with the client's ids put back."""
    draft = cleared(&core.wire.draft)
    if has(report, PossResend) or has(report, MessageEncoding):
        echo_field(draft, report, PossResend)
        echo_field(draft, report, MessageEncoding)
    cdef uint32_t copied = report.body
    fields = report.fields
    for index in range(report.body, report.end):
        if likely(not fields[index].traits & (IDENTIFIER | HEADER | TRAILER | EMPTY)):
            continue
        value = value_at(report, index)
        if fields[index].traits & IDENTIFIER and value.size:
            ticket = ticket_named(core, venue, value)
            if ticket == NULL or ticket.image.client != owner.image.client:
                continue  # an id of the venue's own
            value = client_id_of(ticket)
        if fields[index].traits & IDENTIFIER and value.size:
            put_slice(draft, raw_to_value(report, copied, index))
            put_slice(draft, value)
            put_char(draft, SOH)
        else:
            put_slice(draft, raw_fields(report, copied, index))
        copied = index + 1
    put_slice(draft, raw_fields(report, copied, report.end))
    member = party_at(&core.book, owner.image.trader).member
    client = session_at(&core.wire, owner.image.client)
    send_to_client(core, client, member, report.type, venue.version)
