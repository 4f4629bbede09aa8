# An order's unanswered cancels. The order holds the latest, and each leads to the client's one
# before it. Only the latest is journaled, so a restart forgets the others.

cdef enum:
    MAX_LOST_CANCELS = 16  # of one order, that are answered


cdef struct CancelLink:
    uint64_t earlier  # or 0
    bint is_answered


cdef inline Slice id_text(const uint64_t* id) noexcept nogil:
    return Slice(<const char*>id, sizeof(uint64_t))


cdef CancelLink* link_of(const Book* book, uint64_t id) noexcept nogil:
    return <CancelLink*>lookup(&book.cancel_links, 0, id_text(&id))


cdef uint64_t cancel_before(const Book* book, uint64_t id) noexcept nogil:
    link = link_of(book, id)
    return link.earlier if link != NULL else 0


cdef void link_cancels(Book* book, uint64_t earlier, uint64_t later) noexcept nogil:
    id_entry = find_id_entry(&book.ids, earlier)
    if id_entry == NULL or id_entry.image.kind != FOR_CANCEL:
        earlier = cancel_before(book, earlier)
    if earlier:
        find_or_add(&book.cancel_links, 0, id_text(&earlier))
        (<CancelLink*>find_or_add(&book.cancel_links, 0, id_text(&later))).earlier = earlier


cdef inline void await_cancel(Book* book, Order* order, uint64_t id) noexcept nogil:
    if order.image.cancel_id:
        link_cancels(book, order.image.cancel_id, id)
    order.image.cancel_id = id


cdef void note_answer(Book* book, uint64_t id) noexcept nogil:
    if (link := link_of(book, id)) != NULL:
        link.is_answered = True


cdef size_t list_unanswered_cancels(const Book* book, uint64_t id, uint64_t* ids) noexcept nogil:
    """That one and those before it, latest first. `ids` has room for MAX_LOST_CANCELS."""
    cdef size_t count = 0
    for _ in range(MAX_LOST_CANCELS):
        link = link_of(book, id)
        if id and (link == NULL or not link.is_answered):
            ids[count] = id
            count += 1
        id = cancel_before(book, id)
    return count
