# Validation against a data dictionary, which gateway/config/dictionary.py compiles to tables.

cdef enum Format:
    ANY_TEXT
    ONE_CHAR
    BOOLEAN
    INTEGER
    COUNT
    DECIMAL
    DATE_AND_TIME
    TIME_ONLY
    DATE_ONLY
    WORDS  # several values, separated by spaces

FORMATS = (
    "text", "char", "boolean", "integer", "count", "decimal", "timestamp", "time", "date", "words"
)

cdef enum:
    MAX_GROUP_DEPTH = 16
    MAX_DICTIONARY_TAG = 1 << 20


cdef struct FieldRule:
    bint defined
    Format format
    bint enumerated
    bint is_for_applications  # under FIXT, session messages know only the transport's fields
    uint64_t seen_in  # the last message or group entry that held this tag


cdef struct Layout:
    # The fields of a message, header included, or of one entry of a group.
    int32_t delimiter
    uint32_t required_begin
    uint32_t required_end


cdef struct Grammar:
    Array field_rules  # by tag
    Table values  # (tag, value), for enumerated fields
    Table messages  # MsgType: its layout
    Table members  # (layout, tag): the layout of the group that the tag counts, or 0
    Buffer layouts
    Buffer required
    uint64_t visits


cdef inline FieldRule* rule_for(const Grammar* grammar, int32_t tag) noexcept nogil:
    if not 0 < tag < <int64_t>grammar.field_rules.count:
        return NULL
    rule = <FieldRule*>item_at(&grammar.field_rules, tag, sizeof(FieldRule))
    return rule if rule.defined else NULL


cdef inline uint32_t* member_of(
    const Grammar* grammar, uint32_t layout, int32_t tag
) noexcept nogil:
    return <uint32_t*>lookup(&grammar.members, layout, Slice(<const char*>&tag, sizeof(tag)))


cdef bint has_format(Slice value, Format format) noexcept nogil:
    cdef int64_t unused_number
    if format == ONE_CHAR:
        return value.size == 1
    if format == BOOLEAN:
        return as_char(value) in b"YN"
    if format == INTEGER and value.size and value.at[0] == c'-':
        return parse_count(Slice(value.at + 1, value.size - 1)) >= 0
    if format in (INTEGER, COUNT):
        return parse_count(value) >= 0
    if format == DECIMAL:
        return parse_decimal(value, &unused_number) != MALFORMED
    if format == DATE_AND_TIME:
        return parse_timestamp_ms(value) != NO_TIME
    if format == TIME_ONLY:
        return parse_time_of_day(value) != NO_TIME
    return format != DATE_ONLY or parse_date(value) != NO_TIME


cdef bint is_listed(const Grammar* grammar, int32_t tag, Slice value, bint words) noexcept nogil:
    cdef size_t start = 0
    for end in range(value.size + 1):
        if end == value.size or words and value.at[end] == c' ':
            if lookup(&grammar.values, tag, Slice(value.at + start, end - start)) == NULL:
                return False
            start = end + 1
    return True


cdef void check_value(const Grammar* grammar, Message* message, uint32_t index) noexcept nogil:
    tag, value = message.fields[index].tag, value_at(message, index)
    rule = rule_for(grammar, tag)
    if rule == NULL or rule.is_for_applications and is_admin(message.type):
        find_flaw(message, INVALID_TAG_NUMBER, tag)
    elif not has_format(value, rule.format):
        find_flaw(message, INCORRECT_DATA_FORMAT, tag)
    elif rule.enumerated and not is_listed(grammar, tag, value, rule.format == WORDS):
        find_flaw(message, VALUE_INCORRECT, tag)


cdef uint32_t walk_layout(
    Grammar* grammar, Message* message, uint32_t number, uint32_t index, int depth
) noexcept nogil:
    """Follows a message or one group entry from field `index`. Returns where it ends."""
    layout = <const Layout*>grammar.layouts.at + number
    grammar.visits += 1
    cdef uint64_t visit = grammar.visits
    cdef uint32_t begin = index
    while index < message.end and message.flaw.reason == NO_FLAW:
        tag = message.fields[index].tag
        member = member_of(grammar, number, tag)
        if member == NULL and depth == 0:
            find_flaw(message, TAG_NOT_DEFINED_FOR_MESSAGE, tag)
        if member == NULL or tag == layout.delimiter and index > begin:
            break
        if rule_for(grammar, tag).seen_in == visit:
            find_flaw(message, TAG_REPEATED, tag)
        rule_for(grammar, tag).seen_in = visit
        index += 1
        if member[0] and depth < MAX_GROUP_DEPTH:
            index = walk_group(grammar, message, member[0], index, depth + 1)
    for place in range(layout.required_begin, layout.required_end):
        tag = (<const int32_t*>grammar.required.at)[place]
        if rule_for(grammar, tag).seen_in < visit:
            find_flaw(message, REQUIRED_TAG_MISSING, tag)
    return index


cdef uint32_t walk_group(
    Grammar* grammar, Message* message, uint32_t number, uint32_t index, int depth
) noexcept nogil:
    """Follows the entries after a NumInGroup field, which is at `index` - 1."""
    delimiter = (<const Layout*>grammar.layouts.at)[number].delimiter
    count_tag, promised = message.fields[index - 1].tag, parse_count(value_at(message, index - 1))
    cdef int64_t found = 0
    if promised and index < message.end and message.fields[index].tag != delimiter:
        if member_of(grammar, number, message.fields[index].tag) != NULL:
            find_flaw(message, GROUP_FIELDS_OUT_OF_ORDER, count_tag)
    while promised and index < message.end and message.fields[index].tag == delimiter:
        if message.flaw.reason != NO_FLAW:
            break
        index = walk_layout(grammar, message, number, index, depth)
        found += 1
    if found != promised:
        find_flaw(message, INCORRECT_GROUP_COUNT, count_tag)
    return index


cdef void validate_by_grammar(Grammar* grammar, Message* message) noexcept nogil:
    layout = <const uint32_t*>lookup(&grammar.messages, 0, get(message, MsgType))
    if layout == NULL:
        find_flaw(message, INVALID_MSG_TYPE, MsgType)
        return
    for index in range(1, message.end):
        check_value(grammar, message, index)
    walk_layout(grammar, message, layout[0], 1, 0)


@cython.final
cdef class Dictionary:
    """The tables of one compiled dictionary. Sessions may share it."""

    cdef Grammar grammar

    def __cinit__(self, fields, layouts, messages, application_tags=frozenset()):
        reset_table(&self.grammar.values, 0)
        reset_table(&self.grammar.messages, sizeof(uint32_t))
        reset_table(&self.grammar.members, sizeof(uint32_t))
        for tag, (format, values) in fields.items():
            self.add_field(tag, FORMATS.index(format), values, tag in application_tags)
        self.add_layout({}, ())  # number 0 stands for no group
        for members, required in layouts:
            self.add_layout(members, required)
        for type, layout in messages.items():
            if not 0 < layout <= len(layouts):
                raise ValueError(f"no layout {layout}")
            text = clipped(slice_of(type), MAX_KEY_BYTES)
            (<uint32_t*>find_or_add(&self.grammar.messages, 0, text))[0] = layout

    def __dealloc__(self):
        free_array(&self.grammar.field_rules)
        reset_table(&self.grammar.values, 0)
        reset_table(&self.grammar.messages, 0)
        reset_table(&self.grammar.members, 0)
        free_buffer(&self.grammar.layouts)
        free_buffer(&self.grammar.required)

    cdef void add_field(self, int32_t tag, Format format, values, bint is_for_applications):
        if not 0 < tag < MAX_DICTIONARY_TAG:
            raise ValueError(f"tag {tag} is not between 1 and {MAX_DICTIONARY_TAG - 1}")
        rule = <FieldRule*>reach_item(&self.grammar.field_rules, tag, sizeof(FieldRule))
        rule[0] = FieldRule(True, format, len(values) > 0, is_for_applications, 0)
        for value in values:
            find_or_add(&self.grammar.values, tag, clipped(slice_of(value), MAX_KEY_BYTES))

    cdef void add_layout(self, members, required):
        cdef int32_t tag
        cdef uint32_t number = self.grammar.layouts.size // sizeof(Layout)
        cdef uint32_t begin = self.grammar.required.size // sizeof(int32_t)
        for tag, group in members.items():
            if rule_for(&self.grammar, tag) == NULL or group >= max(number, 1):
                raise ValueError(f"tag {tag} or its group is not defined")
            key = Slice(<const char*>&tag, sizeof(tag))
            (<uint32_t*>find_or_add(&self.grammar.members, number, key))[0] = group
        for tag in required:
            if tag not in members:
                raise ValueError(f"required tag {tag} is not a member")
            put_slice(&self.grammar.required, Slice(<const char*>&tag, sizeof(tag)))
        cdef Layout layout = Layout(0, begin, begin + len(required))
        layout.delimiter = next(iter(members), 0)
        put_slice(&self.grammar.layouts, Slice(<const char*>&layout, sizeof(layout)))
