# Splitting a message into its fields.

cdef inline bint read_tag(Message* message, Field* field, size_t size) noexcept nogil:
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
    field.head, field.head_mask, field.head_size = 1, 0, field.value - start  # matches nothing
    if field.traits & DATA:
        field.end = end_of_data(message, field, size) or field.end
        if message.is_from_venue:
            vet_known_data(message, field)
    elif field.tag > LAST_TAG_OF_FIX44 and message.is_from_venue:
        if (field - 1).tag > LAST_TAG_OF_FIX44 and read_unknown_data(message, field, size):
            return True
    # A venue could read 044 as Price, or not; and 10= would end the message for some.
    if at[start] <= c'0' or field.tag == CheckSum:
        find_flaw(message, INVALID_TAG_NUMBER, field.tag)
    elif field.end == field.value:
        field.traits |= EMPTY
        find_flaw(message, TAG_WITHOUT_VALUE, field.tag)
    elif field.head_size <= 4 and not field.traits & DATA:
        field.head_mask = 0xffffffffU >> (32 - 8 * field.head_size)
        field.head = load32(at + start) & field.head_mask
    return True


cdef size_t end_of_data(Message* message, const Field* field, size_t size) noexcept nogil:
    """A data field is as long as the field before it says. Returns 0 if that cannot be."""
    length = parse_count(value_at(message, field - message.fields - 1))
    if (field - 1).tag == length_tag_of(field.tag):
        if 0 <= length < <int64_t>(size - field.value) and message.at[field.value + length] == SOH:
            return field.value + length
    find_flaw(message, INCORRECT_DATA_FORMAT, field.tag)
    return 0


cdef inline uint32_t reuse_fields(
    Message* message, const uint32_t* delimiters, size_t count
) noexcept nogil:
    """An engine writes its fields in one order, so most have the tag of the message before.

    Keeps those, up to the first that differs, and forgets the rest. Returns how many it kept.
    """
    at, fields = message.at, message.fields + 1
    cdef size_t start = 0, known = max(message.end, 1U) - 1, end
    field, last = fields, fields + min(known, count)
    while field != last:
        value, end = start + field.head_size, delimiters[0]
        if end <= value or load32(at + start) & field.head_mask != field.head:
            break
        field.value, field.end = value, end
        field, delimiters, start = field + 1, delimiters + 1, end + 1
    cdef size_t kept = field - fields
    for index in range(kept, known):
        first = &message.first[fields[index].tag & (KNOWN_TAGS - 1)]
        if first[0] > kept:
            first[0] = 0
    return kept


cdef inline void index_field(Message* message, uint32_t index) noexcept nogil:
    field = message.fields + index
    field.traits_so_far = (field - 1).traits_so_far | field.traits
    field.headers_so_far = (field - 1).headers_so_far + (field.traits & HEADER)
    if <uint32_t>field.tag < KNOWN_TAGS and not message.first[field.tag]:
        message.first[field.tag] = index
    else:
        field.traits_so_far |= REPEATED


cdef inline void end_message(Message* message, uint32_t end) noexcept nogil:
    fields = message.fields
    cdef uint32_t headers = fields[end - 1].headers_so_far, index = 1
    message.end, message.body, message.traits = end, headers + 1, fields[end - 1].traits_so_far
    if fields[headers].headers_so_far == headers:  # they all come first
        return
    while fields[index].traits & HEADER:
        index += 1
    message.body = index
    while not fields[index].traits & HEADER:
        index += 1
    find_flaw(message, TAG_OUT_OF_ORDER, fields[index].tag)


cdef bint scan_fields(Message* message, Slice text, uint32_t* sum) noexcept nogil:
    """Indexes `text`, which ends with a delimiter. Returns whether every field is tag=value."""
    delimiters = <uint32_t*>reserve(&message.delimiters, text.size * sizeof(uint32_t))
    count = split_fields(text.at, text.size, delimiters, sum)
    message.at, message.size, message.flaw = text.at, text.size, Flaw(NO_FLAW, 0)
    message.doubts = 0
    message.fields = fields = <Field*>reserve(&message.field_memory, (count + 1) * sizeof(Field))
    fields[0] = Field(0, 0, <uint32_t>-1, <uint32_t>-1, 0, 0, 0, 0, 0)
    cdef uint32_t taken = reuse_fields(message, delimiters, count), index = taken + 1
    while taken < count:
        fields[index].value, fields[index].end = fields[index - 1].end + 1, delimiters[taken]
        if not read_tag(message, fields + index, text.size):
            if not message.is_from_venue:
                break
            skip_stray_bytes(message, fields + index)
        while delimiters[taken] < fields[index].end:  # inside a data field
            taken += 1
        index_field(message, index)
        taken += 1
        index += 1
    end_message(message, index)
    return taken == count


cdef void scan_body(Message* message, uint16_t type, Slice body) noexcept nogil:
    """Indexes fields that the gateway wrote itself."""
    cdef uint32_t unused_sum
    scan_fields(message, body, &unused_sum)
    message.type = type
