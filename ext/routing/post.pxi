# Sending the draft on, in the FIX version of whoever gets it.

cdef void post_translated(
    Engine* engine, Session* session, uint16_t type, Version version, Slice prefix
) noexcept nogil:
    body = cleared(&engine.translated)
    put_field(body, OnBehalfOfCompID, prefix)
    if session.version == version:
        put_slice(body, contents(&engine.wire.draft))
    else:
        scan_body(&engine.rescanned, type, contents(&engine.wire.draft))
        translate_report(body, &engine.rescanned, session.version)
        if type == QuoteStatusReport and session.version == FIX42:
            type = MassQuoteAcknowledgement
    if version_has(session.version, type):
        send_or_hold(&engine.wire, session, type, contents(body))


cdef inline void post_to_client(
    Engine* engine, Session* session, const Party* member, uint16_t type, Version version
) noexcept nogil:
    """The member's drop copies get it too, with the client named in OnBehalfOfCompID."""
    if session.version == version:
        send_or_hold(&engine.wire, session, type, contents(&engine.wire.draft))
    else:
        post_translated(engine, session, type, version, Slice(NULL, 0))
    if member != NULL:
        for index in range(member.drop_copies.size // sizeof(uint16_t)):
            copy = session_at(&engine.wire, (<uint16_t*>member.drop_copies.at)[index])
            if <int64_t>queue_size(&copy.mailbox) < engine.book.settings.max_ids:
                post_translated(engine, copy, type, version, contents(&session.peer_id))
            else:
                notify(&engine.wire, copy, "report_lost", literal("too many copies wait for it"))


cdef inline Buffer* begin_for_venue(
    Engine* engine, const Session* venue, const Party* trader
) noexcept nogil:
    draft = cleared(&engine.wire.draft)
    put_slice(draft, contents(&trader.header))
    put_slice(draft, contents(&venue.target_sub_id))
    return draft


cdef inline void post_to_venue(
    Engine* engine, Session* session, uint16_t type, Version version
) noexcept nogil:
    body = &engine.wire.draft
    if session.version != version:
        scan_body(&engine.rescanned, type, contents(body))
        body = cleared(&engine.translated)
        translate_request(body, &engine.rescanned, session.version)
    send(&engine.wire, session, type, contents(body))
    venue = venue_at(&engine.book, session.index)
    if venue.max_messages_per_second:
        window_add(&venue.messages, now_of(&engine.book), 1)


cdef inline bint is_withheld(const Request* request, uint32_t index) noexcept nogil:
    """Clients share the venue's session, so one of its ids could reach someone else's order."""
    field = request.message.fields + index
    if not field.traits & VENUE_ID:
        return True
    if field.tag == SecondaryOrderID or request.message.type == TradeCaptureReport:
        return request.named != NULL
    order_id = value_at(request.message, index)
    return request.order == NULL or not same(order_id, venue_id_of(request.order))


cdef inline void forward_request(Engine* engine) noexcept nogil:
    """The body goes byte for byte, but for its ids."""
    request = &engine.request
    message = request.message
    draft = begin_for_venue(engine, request.venue, request.trader)
    if has(message, MessageEncoding):
        echo_field(draft, message, MessageEncoding)
    cdef uint32_t copied = message.body
    fields = message.fields
    for index in range(message.body, message.end):
        if likely(not fields[index].traits & (IDENTIFIER | TRAILER | VENUE_ID | SECRET)):
            continue
        if (id := (<uint64_t*>request.venue_ids.at)[index]):
            put_slice(draft, raw_to_value(message, copied, index))
            put_id(draft, id)
            put_char(draft, SOH)
        elif is_withheld(request, index):
            put_slice(draft, raw_fields(message, copied, index))
        else:
            continue
        copied = index + 1
    put_slice(draft, raw_fields(message, copied, message.end))
    post_to_venue(engine, request.venue, message.type, request.session.version)


cdef inline const Ticket* ticket_named(
    const Engine* engine, const Session* venue, Slice id
) noexcept nogil:
    ticket = find_ticket(&engine.book.tickets, parse_id(id))
    return ticket if ticket != NULL and ticket.image.venue == venue.index else NULL


cdef inline void forward_report(
    Engine* engine, const Session* venue, const Message* report, const Ticket* owner
) noexcept nogil:
    """The body goes byte for byte, with the client's ids put back."""
    draft = cleared(&engine.wire.draft)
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
            ticket = ticket_named(engine, venue, value)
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
    member = party_at(&engine.book, owner.image.trader).member
    client = session_at(&engine.wire, owner.image.client)
    post_to_client(engine, client, member, report.type, venue.version)
