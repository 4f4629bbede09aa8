# A request's header fields that say where it goes, and on whose behalf.
#
# An id entry's identity keeps them ahead of its other fields: first OnBehalfOfCompID, which returns
# to the client on its reports, and then those that are passed to the venue.

cdef inline Slice first_field(Slice fields) noexcept nogil:
    return Slice(fields.at, <const char*>memchr(fields.at, SOH, fields.size) + 1 - fields.at)


cdef inline int64_t tag_of(Slice field) noexcept nogil:
    equals_sign = <const char*>memchr(field.at, c'=', field.size)
    return parse_count(Slice(field.at, equals_sign - field.at)) if equals_sign != NULL else -1


cdef void put_passed_tags(Buffer* out, const Venue* venue, const Message* message) noexcept nogil:
    for index in range(venue.passed_tags.size // sizeof(int32_t)):
        echo_field(out, message, load32(venue.passed_tags.at + index * sizeof(int32_t)))


cdef struct KeptFields:
    Slice on_behalf_of  # its value
    Slice passed
    Slice body


cdef KeptFields kept_fields(const Book* book, const IdEntry* id_entry) noexcept nogil:
    """Of that request, or else of its order's first."""
    cdef KeptFields kept
    if id_entry.identity == NULL:
        id_entry = first_id_entry(book, id_entry)
    kept.body = identity_of(id_entry)
    kept.on_behalf_of = kept.passed = Slice(kept.body.at, 0)
    while kept.body.size and traits_of(tag := tag_of(kept.body)) & HEADER:
        field = first_field(kept.body)
        kept.body = after(kept.body, field.size)
        if tag == OnBehalfOfCompID:
            kept.on_behalf_of, kept.passed.at = Slice(field.at + 4, field.size - 5), kept.body.at
        else:
            kept.passed.size += field.size
    return kept


cdef void put_header_with(Buffer* out, Slice usual, Slice passed) noexcept nogil:
    """A tag that the client has given takes the place of the configured one."""
    put_slice(out, passed)
    while usual.size:
        field, rest = first_field(usual), passed
        while rest.size and tag_of(rest) != tag_of(field):
            rest = after(rest, first_field(rest).size)
        if not rest.size:
            put_slice(out, field)
        usual = after(usual, field.size)
