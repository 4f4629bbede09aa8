# The fields by which a venue may know an order, beyond its symbol and side. The gateway's own
# cancels and status requests repeat them. See relay/routing.pxi for those of the header.

cdef inline bint is_identifying(const Field* field) noexcept nogil:
    if field.traits & PARTIES:
        return True
    if field.traits & DESCRIBES:
        return field.tag not in (Currency, ExecInst, PriceType, QtyType)
    # The account's source and type, the id's source, the exchange, and FIX 4.2's parties.
    return field.tag in (Account, 660, 581, 22, 207, 76, 109)


cdef void keep_identity(Book* book, Ticket* ticket, const Message* message) noexcept nogil:
    """Orders mostly share theirs, so each distinct text is kept once."""
    fields, end = cleared(&book.scratch), message.body
    echo_field(fields, message, OnBehalfOfCompID)
    put_passed_tags(fields, venue_at(book, ticket.image.venue), message)
    if message.type == MassQuote:
        end = message.first[<int>QuoteEntryID]
    elif ticket.image.kind in (FOR_ORDER, FOR_REPLACE, FOR_QUOTE) and not ticket.image.is_part:
        end = message.end
    for index in range(message.body, end):
        if is_identifying(message.fields + index):
            put_slice(fields, raw_fields(message, index, index + 1))
    if 0 < fields.size <= MAX_IDENTITY_BYTES:
        ticket.identity = find_or_add(&book.texts, 0, contents(fields))
        record_identity(book.journal, ticket)


cdef inline void note_identity(Book* book, Ticket* ticket, const Message* message) noexcept nogil:
    if message.traits & (PARTIES | DESCRIBES) or (
        message.first[<int>Account] | message.first[<int>OnBehalfOfCompID] | message.first[207]
        | message.first[76] | message.first[109]
        | venue_at(book, ticket.image.venue).passed_tags.size
    ):
        keep_identity(book, ticket, message)
