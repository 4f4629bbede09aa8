# What a venue's yes or no to one of our requests does to the book.

cdef bint withdraw(Book* book, Order* order, uint64_t id) noexcept nogil:
    """The venue does not have that request. Returns whether it was still awaited or held."""
    if order == NULL:
        return False
    note_answer(book, id)
    version = find_version(order, id)
    if order.image.cancel_id == id:
        order.image.cancel_id = 0
    elif version == NULL or version.flags & MERGED:
        return False
    else:
        drop_versions(order, version, 1)
    cdef bint is_unwanted = order.version_count and latest_version(order).flags & UNWANTED
    if is_unwanted and not order.image.wants_cancel:
        want_cancel(book, order)
    else:
        update_exposure(book, order)
    return True


cdef bint withdraw_request(Book* book, const IdEntry* id_entry) noexcept nogil:
    cdef bint was_held = False
    part = first_part(book, id_entry)
    while part != NULL:
        if part.image.kind == FOR_QUOTE:
            for side in range(2):
                was_held |= withdraw(book, sides_of(book, part)[side], version_id(part))
        elif part.image.kind != FOR_QUOTE_CANCEL:
            was_held |= withdraw(book, order_of(book, part), part.image.id)
        part = following_part(book, id_entry, part)
    return was_held


cdef inline bint awaits(const Order* order, uint64_t id) noexcept nogil:
    if order == NULL:
        return False
    version = find_version(order, id)
    return order.image.cancel_id == id or version != NULL and not version.flags & CONFIRMED


cdef inline bint awaits_quote(const Order* side, uint64_t id) noexcept nogil:
    """Withdrawing a side adds no version to it: only the older ones show that it is awaited."""
    return side != NULL and (side.versions.id < id or awaits(side, id))


cdef bint is_awaited(Book* book, const IdEntry* id_entry) noexcept nogil:
    """A resend may be rejected long after the first copy was taken; that ends nothing."""
    part = first_part(book, id_entry)
    if part == NULL or part.image.kind == FOR_QUOTE_CANCEL:
        return part != NULL
    if part.image.kind != FOR_QUOTE:
        return awaits(order_of(book, part), part.image.id)
    while part != NULL:
        for side in range(2):
            if awaits_quote(sides_of(book, part)[side], version_id(part)):
                return True
        part = following_part(book, id_entry, part)
    return False
