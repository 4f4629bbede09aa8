# A scanned message: where its fields are, in bytes that it does not own.

cdef struct Field:
    int32_t tag
    uint32_t traits
    uint32_t value
    uint32_t end  # of the value, where its delimiter is
    # For scanning the next message: the tag's text with its equals sign, and what came up to here.
    uint32_t head
    uint32_t head_mask
    uint16_t head_size
    uint16_t traits_so_far
    uint32_t headers_so_far


cdef struct Flaw:
    RejectReason reason
    int32_t tag


cdef struct Message:
    const char* at
    size_t size
    uint16_t type
    uint32_t traits  # of all its tags together
    Flaw flaw  # the first one found
    bint is_from_venue  # set by its owner: a venue's word is read however it is written
    uint32_t doubts  # whether a field is data, so far
    # Fields are numbered from 1, without CheckSum. Field 0 is empty and stands for an absent tag;
    # it ends just before the message begins.
    Field* fields
    uint32_t end
    uint32_t body
    uint32_t[KNOWN_TAGS] first
    Buffer field_memory
    Buffer delimiters


cdef struct Span:
    # The fields from `begin` up to `end`, such as one entry of a repeating group.
    uint32_t begin
    uint32_t end


cdef inline Slice value_at(const Message* message, uint32_t index) noexcept nogil:
    field = message.fields + index
    return Slice(message.at + <int32_t>field.value, field.end - field.value)


cdef inline Slice raw_fields(const Message* message, uint32_t begin, uint32_t end) noexcept nogil:
    if begin >= end:
        return Slice(message.at, 0)
    cdef uint32_t start = message.fields[begin - 1].end + 1
    return Slice(message.at + start, message.fields[end - 1].end + 1 - start)


cdef inline Slice raw_to_value(
    const Message* message, uint32_t begin, uint32_t last
) noexcept nogil:
    """The fields from `begin`, up to the equals sign of field `last`."""
    cdef uint32_t start = message.fields[begin - 1].end + 1
    return Slice(message.at + start, message.fields[last].value - start)


cdef inline bint has(const Message* message, int32_t tag) noexcept nogil:
    return message.first[tag] != 0


cdef inline Slice get(const Message* message, int32_t tag) noexcept nogil:
    return value_at(message, message.first[tag])


cdef inline char as_char(Slice text) noexcept nogil:
    """0 if empty, and '?', which no enumeration uses, if longer than a letter."""
    if text.size == 1 and text.at[0]:
        return text.at[0]
    return c'?' if text.size else 0


cdef inline char get_char(const Message* message, int32_t tag) noexcept nogil:
    return as_char(get(message, tag))


cdef inline bint is_set(const Message* message, int32_t tag) noexcept nogil:
    return get_char(message, tag) == c'Y'


cdef inline Span body_of(const Message* message) noexcept nogil:
    return Span(message.body, message.end)


cdef inline uint32_t index_in(const Message* message, Span span, int32_t tag) noexcept nogil:
    """The first field of the span with that tag, or 0."""
    if has(message, tag):
        for index in range(max(span.begin, message.first[tag]), span.end):
            if message.fields[index].tag == tag:
                return index
    return 0


cdef inline Slice get_in(const Message* message, Span span, int32_t tag) noexcept nogil:
    return value_at(message, index_in(message, span, tag))


cdef bint next_entry(const Message* message, int32_t delimiter, Span* entry) noexcept nogil:
    """Moves to the next entry of a group, starting from Span(0, 0). The last runs to the end."""
    entry.begin = index_in(message, Span(entry.end, message.end), delimiter)
    if not entry.begin:
        return False
    entry.end = index_in(message, Span(entry.begin + 1, message.end), delimiter) or message.end
    return True


cdef inline void find_flaw(Message* message, RejectReason reason, int32_t tag) noexcept nogil:
    if message.flaw.reason == NO_FLAW:
        message.flaw = Flaw(reason, tag)


cdef inline bint is_admin(uint16_t type) noexcept nogil:
    return Heartbeat <= type <= Logout or type == Logon


cdef inline bint is_market_data(uint16_t type) noexcept nogil:
    return type in (MarketDataSnapshotFullRefresh, MarketDataIncrementalRefresh, SecurityStatus)


cdef inline uint16_t type_of(Slice text) noexcept nogil:
    if text.size == 1:
        return <uint8_t>text.at[0]
    if text.size == 2 and text.at[1]:
        return <uint8_t>text.at[0] | <uint8_t>text.at[1] << 8
    return OTHER_TYPE


cdef void free_message(Message* message) noexcept nogil:
    free_buffer(&message.field_memory)
    free_buffer(&message.delimiters)
