# Sending to a venue, under the gateway's ids and in the venue's FIX version.

cdef inline Buffer* begin_for_venue(
    CoreState* core, const Session* venue, const Party* trader, Slice passed
) noexcept nogil:
    """`passed` are the header fields that the client gave."""
    draft = cleared(&core.wire.draft)
    if venue_at(&core.book, venue.index).identity == IN_HEADER:
        put_slice(draft, contents(&trader.header))
    if passed.size:
        put_header_with(draft, contents(&venue.order_header), passed)
    else:
        put_slice(draft, contents(&venue.order_header))
    return draft


cdef inline Buffer* begin_forwarding(CoreState* core) noexcept nogil:
    request, passed = &core.request, cleared(&core.translated)
    venue = venue_at(&core.book, request.venue.index)
    if venue.passed_tags.size:
        put_passed_tags(passed, venue, request.message)
    draft = begin_for_venue(core, request.venue, request.trader, contents(passed))
    if has(request.message, MessageEncoding):
        echo_field(draft, request.message, MessageEncoding)
    return draft


cdef inline void send_to_venue(
    CoreState* core, Session* session, uint16_t type, Version version, const Party* trader,
    const Codes* codes=NULL,
) noexcept nogil:
    """Sends the draft. `trader` is NULL for a message that is about no order."""
    body, spare, venue = &core.wire.draft, &core.translated, venue_at(&core.book, session.index)
    if session.version != version:
        scan_body(&core.rescanned, type, contents(body))
        translate_request(cleared(spare), &core.rescanned, session.version)
        body, spare = spare, body
    if venue.identity == IN_PARTIES and trader != NULL:
        scan_body(&core.rescanned, type, contents(body))
        add_parties(cleared(spare), &core.rescanned, trader, &core.request)
        body, spare = spare, body
    if codes != NULL:  # after the translation, which takes the Parties out for FIX 4.2
        scan_body(&core.rescanned, type, contents(body))
        add_codes(cleared(spare), &core.rescanned, codes)
        body = spare
    send(&core.wire, session, type, contents(body))
    if venue.max_messages_per_second:
        window_add(&venue.messages, now_of(&core.book), 1)


cdef inline bint is_withheld(
    const Book* book, const Request* request, uint32_t index
) noexcept nogil:
    """Clients share the venue's session, so one of its ids could reach someone else's order."""
    field = request.message.fields + index
    if not field.traits & VENUE_ID:
        return True
    if field.tag == SecondaryOrderID or request.message.type == TradeCaptureReport:
        return request.named != NULL
    order_id = value_at(request.message, index)
    return request.order == NULL or not same(order_id, venue_id_of(book, request.order))


cdef inline void forward_request(CoreState* core) noexcept nogil:
    """The body goes byte for byte, but for its ids."""
    request = &core.request
    message = request.message
    draft = begin_forwarding(core)
    cdef size_t index, copied = message.body
    fields = message.fields
    for index in range(message.body, message.end):
        if likely(not fields[index].traits & (IDENTIFIER | TRAILER | VENUE_ID | SECRET)):
            continue
        if (id := (<uint64_t*>request.venue_ids.at)[index]):
            put_slice(draft, raw_to_value(message, copied, index))
            put_id(draft, id)
            put_char(draft, SOH)
        elif is_withheld(&core.book, request, index):
            put_slice(draft, raw_fields(message, copied, index))
        else:
            continue
        copied = index + 1
    put_slice(draft, raw_fields(message, copied, message.end))
    if message.type in (OrderCancelRequest, OrderStatusRequest):
        correct_draft(core, request.named)
    cdef const Codes* codes = NULL
    if request.has_codes:
        codes = request.codes
    send_to_venue(core, request.venue, message.type, request.session.version, request.trader, codes)


cdef inline const IdEntry* id_entry_named(
    const CoreState* core, const Session* venue, Slice id
) noexcept nogil:
    id_entry = find_id_entry(&core.book.ids, parse_id(id))
    return id_entry if id_entry != NULL and id_entry.image.venue == venue.index else NULL


cdef const IdEntry* id_entry_of_sent(
    CoreState* core, const Session* venue, uint16_t type, Slice body
) noexcept nogil:
    if not id_tag_of(type):
        return NULL
    scan_body(&core.rescanned, type, body)
    return id_entry_named(core, venue, get(&core.rescanned, id_tag_of(type)))
