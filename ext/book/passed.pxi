# Whose the answer is to a message that was passed on unchecked. By FIX's custom a message's first
# field is its id, and the answer repeats it. So the message's id entry is filed under that field,
# and under no field for an answer that repeats none: each for its member, and for anyone.

cdef Slice passed_name(Book* book, const Party* member, Slice field) noexcept nogil:
    name = cleared(&book.scratch)
    put_slice(name, last_bytes(field, MAX_VENUE_NAME_BYTES - 16))
    put(name, "of")
    if member != NULL:
        put_count(name, member.index)
    return contents(name)


cdef IdEntry* find_passed(
    Book* book, uint16_t venue, const Party* member, Slice field
) noexcept nogil:
    entry = find_name(book, venue, PASSED_NAME, passed_name(book, member, field))
    return entry[0] if entry != NULL else NULL


cdef inline bint is_shared(const IdEntry* passed) noexcept nogil:
    return passed.image.side


cdef void file_passed(Book* book, IdEntryImage image, Slice id_field) noexcept nogil:
    """A name that two clients have used today leads to neither: its id entry has the side SELL."""
    member, key = party_at(book, image.trader).member, client_key(image.client, UNLISTED, id_field)
    cdef (const Party*)[2] members = [member, NULL]
    cdef Slice[2] fields = [id_field, Slice(NULL, 0)]
    cdef (IdEntry*)[2] entries = [NULL, NULL]  # for a clear name, and for a shared one
    for index in range(4):
        named, field = members[index % 2], fields[index // 2]
        before = find_passed(book, image.venue, named, field)
        image.side = before != NULL and not before.image.is_earlier and (
            before.image.client != image.client or is_shared(before)
        )
        if entries[image.side] == NULL:
            entries[image.side] = issue_id(book, image, &key)
        name = passed_name(book, named, field)
        learn_name(book, entries[image.side], BUY, PASSED_NAME, name, False)


cdef const IdEntry* asker_of(
    Book* book, uint16_t venue, const Party* member, const Message* message
) noexcept nogil:
    """`member` is the one that the answer names, or NULL."""
    cdef const IdEntry* id_entry = NULL
    for index in range(message.body, message.end + 1):
        field = raw_fields(message, index, min(index + 1, message.end))
        if (id_entry := find_passed(book, venue, member, field)) != NULL:
            break
    return id_entry if id_entry != NULL and not is_shared(id_entry) else NULL
