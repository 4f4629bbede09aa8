# Writing fields.

cdef inline void put_tag(Buffer* out, uint32_t tag) noexcept nogil:
    put_count(out, tag)
    put_char(out, c'=')


cdef inline void put_field(Buffer* out, uint32_t tag, Slice value) noexcept nogil:
    """FIX has no empty values, so an empty one leaves the field out."""
    if value.size:
        put_tag(out, tag)
        put_slice(out, value)
        put_char(out, SOH)


cdef inline void put_char_field(Buffer* out, uint32_t tag, char value) noexcept nogil:
    put_field(out, tag, Slice(&value, 1))


cdef inline void put_count_field(Buffer* out, uint32_t tag, uint64_t value) noexcept nogil:
    put_tag(out, tag)
    put_count(out, value)
    put_char(out, SOH)


cdef void put_decimal_field(Buffer* out, uint32_t tag, int64_t value, int decimals) noexcept nogil:
    put_tag(out, tag)
    put_decimal(out, value, decimals)
    put_char(out, SOH)


cdef void echo_field(Buffer* out, const Message* message, uint32_t tag) noexcept nogil:
    put_field(out, tag, get(message, tag))


cdef inline void put_message(
    Buffer* out, Slice begin, Slice comp_ids, uint16_t type, uint64_t seq_num, Slice time,
    Slice body,
) noexcept nogil:
    """`begin` is "8=...|9=", `comp_ids` is "|49=...|56=...|52=", and `body` is all that follows."""
    cdef size_t type_size = 2 if type >> 8 else 1, digits = count_digits(seq_num)
    length = 3 + type_size + 4 + digits + comp_ids.size + time.size + 1 + body.size
    start = reserve(out, MAX_PREAMBLE_BYTES + length + TRAILER_BYTES)
    at = write_count(write_slice(start, begin), length)
    at = write_slice(at, literal("\x0135="))
    memcpy(at, &type, sizeof(type))
    at = write_digits(write_slice(at + type_size, literal("\x0134=")), seq_num, digits)
    at = write_slice(write_slice(at, comp_ids), time)
    at = write_slice(write_slice(at, literal("\x01")), body)
    checksum = Slice(&CHECKSUM_TEXTS[byte_sum(start, at - start) % 256][0], 4)
    out.size = write_slice(write_slice(at, literal("10=")), checksum) - out.at
