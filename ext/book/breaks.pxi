# Breaks: what a venue said that could not be placed or does not add up, until a person closes it.
#
# The list is bounded by widening, never by dropping. When it is long, a new break gives up its
# order, its symbol and then its member. So it merges with others, and blocks all that it would.

cdef enum:
    BREAKS_WITH_ORDER = 400
    BREAKS_WITH_SYMBOL = 800
    BREAKS_WITH_MEMBER = 900  # beyond these, one for each kind and venue
    BREAK_KIND_BYTES = 21
    BREAK_TEXT_BYTES = 500


cdef struct BreakImage:
    # The payload of a BREAK record, followed by the latest text.
    int64_t id
    int64_t count  # how often it has happened; 0 closes it
    int64_t first_ns
    int64_t latest_ns
    # The next four are what a repeat has in common with it. Two of them may be ANY.
    int32_t member
    int32_t instrument
    uint16_t venue
    char[BREAK_KIND_BYTES] kind  # ends with zeros
    # It came with a member and a symbol. That position is one, whichever venue an order goes to.
    uint8_t covers_every_venue


cdef struct Break:
    BreakImage image
    bint is_logged
    size_t text_size
    char[BREAK_TEXT_BYTES] text


cdef inline size_t break_count(const Book* book) noexcept nogil:
    return book.breaks.size // sizeof(Break)


cdef inline Break* break_at(const Book* book, size_t index) noexcept nogil:
    return <Break*>book.breaks.at + index


cdef inline Slice break_text(const Break* each) noexcept nogil:
    # Given the array itself, Cython would copy it to wherever the new Slice points.
    return Slice(&each.text[0], each.text_size)


cdef Break* find_break(const Book* book, int64_t id) noexcept nogil:
    for index in range(break_count(book)):
        if break_at(book, index).image.id == id:
            return break_at(book, index)
    return NULL


cdef inline Slice order_named(Slice text) noexcept nogil:
    return clipped(text, 6 + ID_BYTES if starts_with(text, literal("order ")) else 0)


cdef Break* find_repeated(const Book* book, const BreakImage* image, Slice text) noexcept nogil:
    size = <const char*>&image.covers_every_venue - <const char*>&image.member
    for index in range(break_count(book)):
        each = break_at(book, index)
        if memcmp(&each.image.member, &image.member, size) == 0 and (
            break_count(book) >= BREAKS_WITH_ORDER
            or same(order_named(text), order_named(break_text(each)))
        ):
            return each
    return NULL


cdef inline Key blocking_key(
    int32_t* scope, int32_t venue, int32_t member, int32_t instrument
) noexcept nogil:
    """`scope` is room for the key."""
    scope[0], scope[1] = member, instrument
    return make_key(venue, Slice(<const char*>scope, 2 * sizeof(int32_t)))


cdef void index_break(Book* book, const BreakImage* image) noexcept nogil:
    cdef int32_t[2] scope
    if venue_at(book, image.venue).blocks_on_break:
        venue = ANY if image.covers_every_venue else <int32_t>image.venue
        key = blocking_key(scope, venue, image.member, image.instrument)
        if table_find(&book.blocking_breaks, &key) == NULL:
            (<int64_t*>table_add(&book.blocking_breaks, &key))[0] = image.id


cdef void index_breaks(Book* book) noexcept nogil:
    reset_table(&book.blocking_breaks, sizeof(int64_t))
    for index in range(break_count(book)):
        index_break(book, &break_at(book, index).image)


cdef int64_t blocking_break(
    const Book* book, int32_t venue, int32_t member, int32_t instrument
) noexcept nogil:
    """The id of a break that blocks exactly this scope, or 0."""
    cdef int32_t[2] scope
    key = blocking_key(scope, venue, member, instrument)
    id = <const int64_t*>table_find(&book.blocking_breaks, &key)
    return id[0] if id != NULL else 0


cdef void apply_break(Book* book, const BreakImage* image, Slice text) noexcept nogil:
    book.last_break_id = max(book.last_break_id, image.id)
    found = find_break(book, image.id)
    if image.count:
        if found == NULL:
            found = <Break*>extend(&book.breaks, sizeof(Break))
        elif image.count < found.image.count:  # one is withdrawn, and the others keep their text
            found.image = image[0]
            return
        index_break(book, image)
        found.image, found.is_logged, found.text_size = image[0], False, text.size
        if text.size:
            memcpy(found.text, text.at, text.size)
    elif found != NULL:
        book.breaks.size -= sizeof(Break)
        memmove(found, found + 1, book.breaks.at + book.breaks.size - <char*>found)
        index_breaks(book)


cdef void record_break(Journal* journal, const BreakImage* image, Slice text) noexcept nogil:
    add_record(journal, BREAK, image.venue, image, sizeof(BreakImage), text)


cdef void record_breaks(Journal* journal, const Book* book) noexcept nogil:
    """For a snapshot. Closing the last id first keeps any id from being given twice."""
    cdef BreakImage last
    if book.last_break_id:
        memset(&last, 0, sizeof(last))
        last.id, last.member, last.instrument = book.last_break_id, ANY, ANY
        record_break(journal, &last, Slice(NULL, 0))
    for index in range(break_count(book)):
        each = break_at(book, index)
        record_break(journal, &each.image, break_text(each))


cdef bint restore_break(Book* book, const Record* record) noexcept nogil:
    image = <const BreakImage*>(record + 1)
    if record.size > sizeof(BreakImage) + BREAK_TEXT_BYTES:
        return False
    if not (
        0 < image.id < MAX_NUMBER and 0 <= image.count < MAX_NUMBER
        and ANY <= image.member < <int64_t>book.parties.count
        and ANY <= image.instrument < MAX_INSTRUMENTS and not image.kind[BREAK_KIND_BYTES - 1]
    ):
        return False
    if image.instrument != ANY:
        reach_instrument(book, image.instrument)
    apply_break(book, image, payload_after(record, sizeof(BreakImage)))
    return True


cdef void give_up_name(Buffer* text, Slice name) noexcept nogil:
    put_slice(text, name)
    put(text, ": ")


cdef int64_t open_break(
    Book* book, const char* kind, uint16_t venue, const Party* member, const Instrument* instrument,
    Slice text,
) noexcept nogil:
    """`venue` is the session's index. The member and the instrument may be NULL. Returns its id."""
    cdef BreakImage image
    cdef Buffer words = Buffer(NULL, 0, 0)  # not the book's scratch, which may hold the text
    memset(&image, 0, sizeof(image))
    memcpy(image.kind, kind, min(strlen(kind), <size_t>BREAK_KIND_BYTES - 1))
    image.venue, image.member, image.instrument = venue, ANY, ANY
    if member != NULL:
        image.member = member.member.index
    if instrument != NULL:
        image.instrument = instrument.prices.instrument

    earlier = find_repeated(book, &image, text)
    if earlier == NULL and instrument != NULL and break_count(book) >= BREAKS_WITH_SYMBOL:
        give_up_name(&words, instrument.symbol)
        image.instrument = ANY
        earlier = find_repeated(book, &image, text)
    if earlier == NULL and member != NULL and break_count(book) >= BREAKS_WITH_MEMBER:
        give_up_name(&words, contents(&member.member.name))
        image.member = ANY
        earlier = find_repeated(book, &image, text)
    if earlier != NULL:
        image = earlier.image
    else:
        image.id, image.first_ns = book.last_break_id + 1, book.journal.now.wall_ns
    image.count += 1
    image.covers_every_venue |= member != NULL and instrument != NULL
    image.latest_ns = book.journal.now.wall_ns

    for index in range(clipped(text, BREAK_TEXT_BYTES).size):
        put_char(&words, c'|' if text.at[index] == SOH else text.at[index])
    text = clipped(contents(&words), BREAK_TEXT_BYTES)
    record_break(book.journal, &image, text)
    apply_break(book, &image, text)
    free_buffer(&words)
    return image.id


cdef void count_break_down(Book* book, const Break* each, Slice text) noexcept nogil:
    cdef BreakImage image = each.image
    image.count, image.latest_ns = image.count - 1, book.journal.now.wall_ns
    record_break(book.journal, &image, text)
    apply_break(book, &image, text)


cdef void close_break(Book* book, const Break* closing) noexcept nogil:
    cdef BreakImage image = closing.image
    image.count = 0
    record_break(book.journal, &image, Slice(NULL, 0))
    apply_break(book, &image, Slice(NULL, 0))
