# Which venue a request would go to, and whether that venue can take it.

cdef void check_data_fields(
    Verdict* verdict, const Message* message, Version version
) noexcept nogil:
    """A venue that does not know a data field would read what is in it as fields of their own."""
    for index in range(message.body, message.end):
        tag, value = message.fields[index].tag, value_at(message, index)
        if is_newer_than(tag, version) and memchr(value.at, SOH, value.size) != NULL:
            refuse_whole(verdict, INVALID_ORDER, "the venue's FIX version has no tag {value}", tag)


cdef inline void choose_venue(CoreState* core, int32_t index) noexcept nogil:
    request, verdict = &core.request, &core.verdict
    if index == NO_VENUE:
        refuse(verdict, VENUE_UNAVAILABLE, "no venue is configured for this operator and market")
        return
    venue = session_at(&core.wire, index)
    if request.venue not in (NULL, venue):
        refuse(verdict, INVALID_ORDER, "its instruments trade on different venues")
    cdef bint is_first_choice = request.venue == NULL
    request.venue = venue
    if not version_has(venue.version, request.message.type):
        refuse_whole(verdict, INVALID_ORDER, "the venue's FIX version has no such message")
    if request.message.traits & DATA and is_first_choice:
        check_data_fields(verdict, request.message, venue.version)
    if venue.state != ONLINE:
        refuse_whole(verdict, VENUE_UNAVAILABLE, "the venue is not logged on")
    elif venue.connection.is_congested and not request.is_unstoppable:
        refuse_whole(verdict, VENUE_UNAVAILABLE, "the venue is not keeping up")
    elif venue.connection.gap_is_stuck and not request.is_unstoppable:
        refuse_whole(verdict, VENUE_UNAVAILABLE, "the venue does not resend what was missed")
