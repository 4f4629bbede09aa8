# QuoteStatusReport and MassQuoteAcknowledgement.

cdef void withdraw_refused_entries(
    CoreState* core, const Session* venue, const Message* report
) noexcept nogil:
    """Stamps their instruments too: there, the quote before stays as it is."""
    book = &core.book
    cdef Span entry = Span(0, 0)
    book.stamp += 1
    while next_entry(report, QuoteEntryID, &entry):
        ticket = ticket_named(core, venue, value_at(report, entry.begin))
        if ticket != NULL and (
            index_in(report, entry, QuoteEntryRejectReason)
            or as_char(get_in(report, entry, QuoteEntryStatus)) == c'5'
        ):
            instrument_at(book, ticket.image.instrument).stamp = book.stamp
            withdraw_request(book, ticket)


cdef bint apply_quote_status(
    CoreState* core, const Session* venue, const Message* report, const Ticket* ticket
) noexcept nogil:
    book, status = &core.book, parse_count(get(report, QuoteStatus))
    withdraw_refused_entries(core, venue, report)
    # Cancelled, removed, expired or not found.
    cdef bint is_gone = status in (1, 2, 3, 4, 6, 7, 9, 14, 15, 17)
    if status == 5:
        withdraw_request(book, ticket)
    elif is_gone or status in (0, 16):  # accepted, active
        part = first_part(book, ticket)
        while part != NULL:
            if instrument_at(book, part.image.instrument).stamp != book.stamp:
                if part.image.order_kind == QUOTE_SIDE:
                    confirm_quote(book, part, is_gone)
            part = following_part(book, ticket, part)
    return True
