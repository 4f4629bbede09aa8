# From bytes to a Message: framing by BodyLength, CheckSum, and the fields, in one pass.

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


# The number that two digits make, by their two bytes: 10 to 99, or 0 for anything else.
cdef uint8_t[65536] TAG_OF_PAIR
for two_digit_tag in range(10, 100):
    TAG_OF_PAIR[int.from_bytes(b"%d" % two_digit_tag, "little")] = two_digit_tag


cdef inline bint read_plain_tag(const char* at, Field* field) noexcept nogil:
    """The usual field: a tag of up to three digits, with a value that holds no delimiter."""
    if field.end - field.value < 4:
        return False
    tag_text = at + field.value
    cdef uint32_t tag = TAG_OF_PAIR[load16(tag_text)], width = 3
    if tag_text[2] != c'=':
        if tag and is_digit(tag_text[2]) and tag_text[3] == c'=' and tag_text[4] != SOH:
            tag, width = tag * 10 + (tag_text[2] - c'0'), 4
        elif tag_text[1] == c'=' and is_digit(tag_text[0]):
            tag, width = tag_text[0] - c'0', 2
        else:
            return False
    if not tag or TRAITS[tag] & (DATA | TRAILER):
        return False
    field.tag, field.traits = tag, TRAITS[tag]
    field.value += width
    return True


cdef bint read_any_tag(Message* message, Field* field, size_t size) noexcept nogil:
    """Returns False if the field is not tag=value. Its delimiter stops the loop."""
    at, start = message.at, field.value
    cdef uint32_t first = start + (at[start] == c'-'), cursor = first, number = 0
    while is_digit(at[cursor]):
        number = number * 10 + (at[cursor] - c'0')
        cursor += 1
    if at[cursor] != c'=' or cursor == first or cursor - first > 9:
        return False
    field.tag = <int32_t>number if first == start else -<int32_t>number
    field.traits, field.value = traits_of(field.tag), cursor + 1
    if field.traits & DATA:
        field.end = end_of_data(message, field, size) or field.end
    # A venue could read 044 as Price, or not; and 10= would end the message for some.
    if at[start] <= c'0' or field.tag == CheckSum:
        find_flaw(message, INVALID_TAG_NUMBER, field.tag)
    if field.end == field.value:
        field.traits |= EMPTY
        find_flaw(message, TAG_WITHOUT_VALUE, field.tag)
    return True


cdef size_t end_of_data(Message* message, const Field* field, size_t size) noexcept nogil:
    """A data field is as long as the field before it says. Returns 0 if that cannot be."""
    length = parse_count(value_at(message, field - message.fields - 1))
    expected_tag = SignatureLength if field.tag == Signature else field.tag - 1
    if (field - 1).tag == expected_tag or field.tag in (1527, 1697):
        if 0 <= length < <int64_t>(size - field.value) and message.at[field.value + length] == SOH:
            return field.value + length
    find_flaw(message, INCORRECT_DATA_FORMAT, field.tag)
    return 0


cdef inline void begin_message(Message* message, Slice text, size_t most_fields) noexcept nogil:
    fields = message.fields
    for index in range(1, message.end):
        message.first[fields[index].tag & (KNOWN_TAGS - 1)] = 0
    message.at, message.size = text.at, text.size
    message.fields = <Field*>reserve(&message.field_memory, (most_fields + 1) * sizeof(Field))
    message.fields[0] = Field(0, 0, <uint32_t>-1, <uint32_t>-1)
    message.flaw = Flaw(NO_FLAW, 0)


cdef inline void end_message(Message* message, uint32_t end, uint32_t header_count) noexcept nogil:
    fields = message.fields
    cdef uint32_t body = 1
    while body < end and fields[body].traits & HEADER:
        body += 1
    message.end, message.body = end, body
    if header_count >= body:
        while not fields[body].traits & HEADER:
            body += 1
        find_flaw(message, TAG_OUT_OF_ORDER, fields[body].tag)


cdef bint scan_fields(Message* message, Slice text, uint32_t* sum) noexcept nogil:
    """Indexes `text`, which ends with a delimiter. Returns whether every field is tag=value."""
    delimiter = <uint32_t*>reserve(&message.delimiters, text.size * sizeof(uint32_t))
    count = split_fields(text.at, text.size, delimiter, sum)
    begin_message(message, text, count)
    # Kept in locals until the end, since the compiler must assume that any store changes `message`.
    fields, first, last = message.fields, &message.first[0], delimiter + count
    cdef uint32_t index = 1, traits = 0, header_count = 0
    cdef Field field = fields[0]
    while delimiter < last:
        field.value, field.end = field.end + 1, delimiter[0]
        if not likely(read_plain_tag(text.at, &field)):
            fields[index] = field
            if not read_any_tag(message, fields + index, text.size):
                break
            field = fields[index]
            while delimiter[0] < field.end:  # inside a data field
                delimiter += 1
        fields[index] = field
        if likely(<uint32_t>field.tag < KNOWN_TAGS and not first[field.tag]):
            first[field.tag] = index
        else:
            traits |= REPEATED
        traits |= field.traits
        header_count += field.traits & HEADER
        delimiter += 1
        index += 1
    message.traits = traits
    end_message(message, index, header_count)
    return delimiter == last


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
