# A mass quote or a block trade has a ticket for the whole, then one for each of its parts.

cdef inline Order** sides_of(Book* book, const Ticket* quote) noexcept nogil:
    return quote_sides(book, quote.image.client, quote.image.trader, quote.image.instrument)


cdef inline const Ticket* first_part(const Book* book, const Ticket* ticket) noexcept nogil:
    """A mass quote or block trade stands for its parts, and any other request for itself."""
    if ticket.image.kind < FOR_MASS_QUOTE:
        return ticket
    return next_part(&book.tickets, find_ticket(&book.tickets, ticket.image.order_id))


cdef inline const Ticket* following_part(
    const Book* book, const Ticket* whole, const Ticket* part
) noexcept nogil:
    return next_part(&book.tickets, part) if part != whole else NULL


cdef const Ticket* whole_of(const Book* book, const Ticket* ticket) noexcept nogil:
    """Or the earliest part that is still known, if the whole is from days ago."""
    while ticket.image.is_part and find_ticket(&book.tickets, ticket.image.id - 1) != NULL:
        ticket = find_ticket(&book.tickets, ticket.image.id - 1)
    return ticket


cdef inline uint64_t version_id(const Ticket* ticket) noexcept nogil:
    return ticket.image.order_id if ticket.image.kind == FOR_QUOTE else ticket.image.id


cdef const Ticket* part_on_side(Book* book, const Ticket* block_trade, int side) noexcept nogil:
    part = first_part(book, block_trade)
    if side < 0 and part != NULL and following_part(book, block_trade, part) == NULL:
        return part
    while part != NULL and part.image.side != side:
        part = following_part(book, block_trade, part)
    return part
