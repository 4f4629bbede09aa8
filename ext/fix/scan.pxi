# From bytes to a Message: framing by BodyLength, CheckSum, and the fields, in one pass.

cdef enum:
    TRAILER_BYTES = 7  # 10=000|
    MAX_PREAMBLE_BYTES = 32  # 8=FIXT.1.1|9=...|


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


cdef inline size_t read_tag(const char* at, size_t start, int32_t* tag) noexcept nogil:
    """Returns where the value begins, or 0. The field's delimiter stops the loop."""
    cdef size_t first = start + (at[start] == c'-'), cursor = first
    cdef uint32_t number = 0
    while is_digit(at[cursor]):
        number = number * 10 + (at[cursor] - c'0')
        cursor += 1
    if at[cursor] != c'=' or cursor == first or cursor - first > 9:
        return 0
    tag[0] = <int32_t>number if first == start else -<int32_t>number
    return cursor + 1


cdef size_t end_of_data(Message* message, const Field* field, size_t size) noexcept nogil:
    """A data field is as long as the field before it says. Returns 0 if that cannot be."""
    length = parse_count(value_at(message, message.end - 1))
    expected_tag = SignatureLength if field.tag == Signature else field.tag - 1
    if (field - 1).tag == expected_tag or field.tag in (1527, 1697):
        if 0 <= length < <int64_t>(size - field.value) and message.at[field.value + length] == SOH:
            return field.value + length
    find_flaw(message, INCORRECT_DATA_FORMAT, field.tag)
    return 0


cdef inline void begin_message(Message* message, Slice text, size_t most_fields) noexcept nogil:
    for index in range(1, message.end):
        if <uint32_t>message.fields[index].tag < KNOWN_TAGS:
            message.first[message.fields[index].tag] = 0
    message.at, message.size = text.at, text.size
    message.fields = <Field*>reserve(&message.field_memory, (most_fields + 1) * sizeof(Field))
    message.fields[0] = Field(0, 0, 0, 0)
    message.end = 1
    message.body = message.traits = message.has_repeats = 0
    message.flaw = Flaw(NO_FLAW, 0)


cdef bint scan_fields(Message* message, Slice text, uint32_t* sum) noexcept nogil:
    """Indexes `text`, which ends with a delimiter. Returns whether every field is tag=value."""
    delimiters = <uint32_t*>reserve(&message.delimiters, text.size * sizeof(uint32_t))
    count = split_fields(text.at, text.size, delimiters, sum)
    begin_message(message, text, count)
    cdef uint32_t start = 0, traits
    cdef int32_t tag = 0
    for index in range(count):
        if delimiters[index] < start:
            continue  # inside a data field
        value = read_tag(text.at, start, &tag)
        if not value:
            return False
        field = message.fields + message.end
        field[0] = Field(tag, start, value, delimiters[index])
        traits = traits_of(tag)
        if traits & DATA:
            field.end = end_of_data(message, field, text.size) or field.end
        # A venue could read 044 as Price, or not; and 10= would end the message for some.
        if text.at[start] <= c'0' or tag == CheckSum:
            find_flaw(message, INVALID_TAG_NUMBER, tag)
        if field.end == value:
            find_flaw(message, TAG_WITHOUT_VALUE, tag)
        if not traits & HEADER:
            message.body = message.body or message.end
        elif message.body:
            find_flaw(message, TAG_OUT_OF_ORDER, tag)
        if <uint32_t>tag < KNOWN_TAGS:
            if message.first[tag]:
                message.has_repeats = True
            else:
                message.first[tag] = message.end
        message.traits |= traits
        message.end += 1
        start = field.end + 1
    message.body = message.body or message.end
    return True


cdef void scan_body(Message* message, uint16_t type, Slice body) noexcept nogil:
    """Indexes fields that the gateway wrote itself."""
    cdef uint32_t unused_sum
    scan_fields(message, body, &unused_sum)
    message.type = type


cdef inline Framing measure(Slice data, size_t most, size_t* end) noexcept nogil:
    """Finds where BodyLength says that the body ends."""
    cdef size_t at = 5, length = 0, limit = min(data.size, <size_t>MAX_PREAMBLE_BYTES)
    if data.size < 5:
        return PARTIAL if memcmp(data.at, b"8=FIX", data.size) == 0 else BAD_START
    if memcmp(data.at, b"8=FIX", 5):
        return BAD_START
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
    if data.at[end + 6] != SOH or parse_count(Slice(data.at + end + 3, 3)) != sum % 256:
        return BAD_CHECKSUM
    used[0] = message.size = end + TRAILER_BYTES
    if not well_formed:
        return BAD_FIELD
    if message.first[MsgType] != 3:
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
