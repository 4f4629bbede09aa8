# Types that the gateway does not know, but that a venue's `pass_message_types` lets through.

cdef Session* venue_passing(CoreState* core, const Party* trader, uint16_t type) noexcept nogil:
    for market in range(2):
        index = trader.venue[market]
        if index != NO_VENUE and passes_type(venue_at(&core.book, index), type):
            return session_at(&core.wire, index)
    return NULL


cdef const char* obstacle_to_passing(CoreState* core) noexcept nogil:
    request, message = &core.request, core.request.message
    if request.venue.state != ONLINE or request.venue.connection.is_congested:
        return "VENUE_UNAVAILABLE: the venue is not logged on, or not keeping up"
    if core.journal.space_is_low or request.client.ids >= core.book.settings.max_ids:
        return "GATEWAY_UNAVAILABLE: the journal's disk is full, or bounds.max_ids is reached"
    for index in range(message.body, message.end):
        field, value = message.fields + index, value_at(message, index)
        if field.tag in (OrderQty, Price, LastQty, LastPx) or BidPx <= field.tag <= OfferSize:
            return "INVALID_ORDER: a message with a size or a price cannot pass unchecked"
        if field.traits & SECRET or memchr(value.at, SOH, value.size) != NULL:
            return "INVALID_ORDER: a message with a secret or a delimiter in it cannot pass"
    return NULL


cdef bint pass_on(CoreState* core, Session* session, Message* message) noexcept nogil:
    """Returns False if no venue of its operator passes its type."""
    request = &core.request
    request.message, request.session = message, session
    request.client = client_at(&core.book, session.index)
    request.trader = trader = find_operator(core, operator_name(message, body_of(message)))
    if trader == NULL:  # a foreign one among its parties is taken out
        request.trader = trader = find_operator(core, get(message, SenderSubID))
    if trader == NULL or (venue := venue_passing(core, trader, message.type)) == NULL:
        return False
    request.venue = venue
    if (obstacle := obstacle_to_passing(core)) != NULL:
        reject_business(core, session, message, 4 if obstacle[0] != c'I' else 0, literal(obstacle))
        return True
    image = IdEntryImage(
        0, 0, 0, session.index, venue.index, trader.index, BUY, FOR_NOTHING, BOOK_ORDER, UNLISTED,
        False, False, 0, as_owner(request.client.customer),
    )
    first = min(message.body + 1, message.end)
    file_passed(&core.book, image, raw_fields(message, message.body, first))
    draft = begin_forwarding(core)
    for index in range(message.body, message.end):
        if not message.fields[index].traits & TRAILER:
            put_slice(draft, raw_fields(message, index, index + 1))
    correct_draft(core, NULL)
    send_to_venue(core, venue, message.type, venue.version, NULL)
    return True
