# Writing the journal: records are packed into frames, which are staged until they are committed.

# Copies up to `size` stored bytes to `into`, and returns how many were still there.
ctypedef size_t (*ReadStored)(
    void* store, uint64_t position, size_t size, char* into
) noexcept nogil


cdef struct Journal:
    Time now
    Buffer staged
    uint64_t position  # of the first staged byte
    size_t sealed  # how many staged bytes are in finished frames
    size_t committed  # how many were in the last commit
    bint space_is_low
    # Of the frame being staged: the latest record's first word, and the latest message's body.
    uint64_t subject
    size_t source_at
    size_t source_size
    void* store
    ReadStored read_stored
    Buffer fetched
    Buffer unpacked
    uint64_t reads


cdef inline uint64_t next_position(Journal* journal) noexcept nogil:
    """Where the next record will be."""
    if journal.staged.size == journal.sealed:
        extend(&journal.staged, sizeof(Frame))
        journal.subject = journal.source_size = 0
    return journal.position + journal.staged.size


cdef inline char* begin_record(
    Journal* journal, Head head, const void* words, size_t text_room
) noexcept nogil:
    """Returns where its text goes."""
    next_position(journal)
    at = reserve(&journal.staged, HEAD_BYTES + 9 * head.words + SLACK_BYTES + text_room)
    # A session's records are fetched one by one, so they lean on no subject.
    subject = NULL if is_of_session(head.kind) else &journal.subject
    return write_words(write_head(at, head), <const char*>words, head.words, subject)


cdef inline void end_record(Journal* journal, const char* end) noexcept nogil:
    journal.staged.size = end - journal.staged.at


cdef inline void add_record(
    Journal* journal, RecordKind kind, uint16_t session, const void* image, size_t size, Slice text
) noexcept nogil:
    """The payload is the image, of up to MAX_WORDS whole words, and then the text."""
    cdef Head head = Head(session, kind, size // 8, AS_IT_IS if text.size else NO_TEXT)
    at = begin_record(journal, head, image, MAX_SIZE_BYTES + text.size)
    end_record(journal, write_text(at, text) if text.size else at)


cdef inline void add_image(
    Journal* journal, RecordKind kind, uint16_t session, const void* image, size_t size
) noexcept nogil:
    """A payload of any size."""
    cdef size_t packed = min(size // 8, <size_t>MAX_WORDS) * 8
    rest = Slice(<const char*>image + packed, size - packed)
    add_record(journal, kind, session, image, packed, rest)


cdef inline uint8_t drop_preamble(Slice* message) noexcept nogil:
    """If it is just as it would be written again. Returns the form of what is left."""
    for index in range(<size_t>PREAMBLES):
        if starts_with(message[0], PREAMBLE[index]):
            rest = after(message[0], PREAMBLE[index].size)
            digits = rest_of_field(rest)
            length = parse_count(Slice(rest.at, digits))
            if length > 0 and rest.at[0] != c'0' and digits + 1 + length == rest.size:
                message[0] = last_bytes(rest, length)
                return FROM_MSG_TYPE + index
    return AS_IT_IS


cdef inline void add_received(
    Journal* journal, uint16_t session, int64_t next_in, Slice message, size_t body_size
) noexcept nogil:
    """Its last `body_size` bytes follow the header, and are the source for what it causes."""
    cdef Head head = Head(session, RECEIVED, 1, drop_preamble(&message))
    at = begin_record(journal, head, &next_in, MAX_SIZE_BYTES + message.size)
    end_record(journal, write_text(at, message))
    journal.source_size = min(body_size, message.size)
    journal.source_at = journal.staged.size - journal.source_size


cdef inline void add_outgoing(
    Journal* journal, RecordKind kind, uint16_t session, const void* image, size_t size, Slice body
) noexcept nogil:
    reach = next_position(journal) - journal.position - journal.source_at
    if not body.size or not journal.source_size or reach > MAX_REACH_BYTES:
        add_record(journal, kind, session, image, size, body)
        return
    cdef Head head = Head(session, kind, size // 8, AS_DIFFERENCES)
    at = begin_record(journal, head, image, 2 * MAX_SIZE_BYTES + most_differences(body.size))
    at = write_size(write_size(at, body.size), reach)
    source = Slice(journal.staged.at + journal.source_at, journal.source_size)
    end_record(journal, write_differences(at, body, source))


cdef inline void seal_frame(Journal* journal) noexcept nogil:
    size = padded(journal.staged.size - journal.sealed)
    if size:
        memset(reserve(&journal.staged, 8), 0, 8)
        frame = <Frame*>(journal.staged.at + journal.sealed)
        frame[0] = Frame(0, size, journal.position + journal.sealed, journal.now)
        frame.crc = crc32c(<const char*>&frame.size, size - sizeof(uint32_t))
        journal.staged.size = journal.sealed = journal.sealed + size


cdef inline void unstage(Journal* journal) noexcept nogil:
    """Forgets the staged frames, which the caller has stored."""
    journal.position += journal.sealed
    journal.committed = journal.sealed
    journal.staged.size = journal.sealed = 0


cdef inline Slice last_commit(const Journal* journal) noexcept nogil:
    """The frames that end at its position. It is empty once anything more is staged."""
    return Slice(journal.staged.at, 0 if journal.staged.size else journal.committed)


cdef void free_journal(Journal* journal) noexcept nogil:
    free_buffer(&journal.staged)
    free_buffer(&journal.fetched)
    free_buffer(&journal.unpacked)
