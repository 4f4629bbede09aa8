# A mass quote or a block trade has an id entry for the whole, then one for each of its parts.

cdef inline Order** sides_of(Book* book, const IdEntry* quote) noexcept nogil:
    return quote_sides(book, quote.image.client, quote.image.trader, quote.image.instrument)


cdef inline const IdEntry* first_part(const Book* book, const IdEntry* id_entry) noexcept nogil:
    """A mass quote or block trade stands for its parts, and any other request for itself."""
    if id_entry.image.kind < FOR_MASS_QUOTE:
        return id_entry
    return next_part(&book.ids, find_id_entry(&book.ids, id_entry.image.order_id))


cdef inline const IdEntry* following_part(
    const Book* book, const IdEntry* whole, const IdEntry* part
) noexcept nogil:
    return next_part(&book.ids, part) if part != whole else NULL


cdef const IdEntry* whole_of(const Book* book, const IdEntry* id_entry) noexcept nogil:
    """Or the earliest part that is still known, if the whole is from days ago."""
    while id_entry.image.is_part and find_id_entry(&book.ids, id_entry.image.id - 1) != NULL:
        id_entry = find_id_entry(&book.ids, id_entry.image.id - 1)
    return id_entry


cdef inline uint64_t version_id(const IdEntry* id_entry) noexcept nogil:
    return id_entry.image.order_id if id_entry.image.kind == FOR_QUOTE else id_entry.image.id


cdef const IdEntry* part_on_side(Book* book, const IdEntry* block_trade, int side) noexcept nogil:
    part = first_part(book, block_trade)
    if side < 0 and part != NULL and following_part(book, block_trade, part) == NULL:
        return part
    while part != NULL and part.image.side != side:
        part = following_part(book, block_trade, part)
    return part
