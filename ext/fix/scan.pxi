# Finding messages in a stream of bytes: BodyLength and CheckSum.

cdef enum:
    TRAILER_BYTES = 7  # 10=000|
    MAX_PREAMBLE_BYTES = 32  # 8=FIXT.1.1|9=...|


cdef char[256][4] CHECKSUM_TEXTS
for checksum in range(256):
    write_digits(CHECKSUM_TEXTS[checksum], checksum, 3)[0] = SOH


cdef enum Framing:
    WHOLE
    PARTIAL
    OVERSIZED
    BAD_START
    BAD_BODY_LENGTH
    BAD_CHECKSUM
    BAD_FIELD


cdef const char* describe_framing(Framing framing) noexcept nogil:
    if framing == OVERSIZED:
        return "BodyLength (9) is above the size limit"
    if framing == BAD_START:
        return "garbled: a message starts with tags 8, 9 and 35"
    if framing == BAD_BODY_LENGTH:
        return "garbled: BodyLength (9) is wrong"
    if framing == BAD_CHECKSUM:
        return "garbled: CheckSum (10) is wrong"
    return "garbled: a field is not tag=value"


cdef inline Framing measure(Slice data, size_t most, size_t* end) noexcept nogil:
    """Finds where BodyLength says that the body ends."""
    cdef size_t at = 5, length = 0, limit = min(data.size, <size_t>MAX_PREAMBLE_BYTES)
    if data.size < 5:
        return PARTIAL if memcmp(data.at, b"8=FIX", data.size) == 0 else BAD_START
    if memcmp(data.at, b"8=FIX", 5):
        return BAD_START
    if data.size >= 8 and memcmp(data.at + 5, b".4.", 3) == 0:
        at = 8
    while at < limit and data.at[at] != SOH:
        at += 1
    if at + 3 < limit and memcmp(data.at + at, b"\x019=", 3):
        return BAD_START
    at += 3
    while at < limit and is_digit(data.at[at]):
        length = length * 10 + (data.at[at] - c'0')
        at += 1
        if length > most:
            return OVERSIZED
    if at >= limit:
        return PARTIAL if limit < MAX_PREAMBLE_BYTES else BAD_START
    if data.at[at] != SOH or length == 0:
        return BAD_START
    end[0] = at + 1 + length
    return WHOLE if end[0] + TRAILER_BYTES <= data.size else PARTIAL


cdef inline Framing scan(Message* message, Slice data, size_t most, size_t* used) noexcept nogil:
    """Scans the message that starts `data`. A garbled one is used up to its claimed length."""
    cdef size_t end = 0
    cdef uint32_t sum = 0
    framing = measure(data, most, &end)
    used[0] = 0 if framing == PARTIAL else max(end, <size_t>1)
    if framing != WHOLE:
        return framing
    if memcmp(data.at + end - 1, b"\x0110=", 4):
        return BAD_BODY_LENGTH
    well_formed = scan_fields(message, Slice(data.at, end), &sum)
    if memcmp(data.at + end + 3, CHECKSUM_TEXTS[sum % 256], 4):
        return BAD_CHECKSUM
    used[0] = message.size = end + TRAILER_BYTES
    if not well_formed:
        return BAD_FIELD
    if message.first[MsgType] != 3 and not message.is_from_venue:
        return BAD_START
    message.type = type_of(get(message, MsgType))
    return WHOLE


cdef size_t skip_to_message(Slice data) noexcept nogil:
    """How many bytes come before anything that could start a message."""
    cdef size_t at
    found = <const char*>memmem(data.at, data.size, b"8=FIX", 5)
    if found != NULL:
        return found - data.at
    for at in range(data.size - min(data.size, <size_t>4), data.size):
        if memcmp(data.at + at, b"8=FIX", data.size - at) == 0:
            return at
    return data.size
