# Writing the journal. docs/journal.md gives the format.
#
# Records are staged in frames, one for each input with all of its effects. A frame is checksummed
# as a whole, so after a crash it is there entirely or not at all. A record's position is its
# offset in the endless stream of frames, whatever files that is cut into.

cdef enum RecordKind:
    # Stored: never renumber.
    MEMO = 1
    RECEIVED = 2
    SENT = 3
    HELD = 4
    SESSION = 5
    SENT_MARKS = 6
    MAILBOX = 7
    VERDICT = 8
    TICKET = 9
    ORDER_V1 = 10  # these two are only read
    ORDER_END_V1 = 11
    FILL = 12
    PRICES = 13
    PARTY = 14
    POSITION = 15
    ATTACKS = 16
    NEXT_ID = 17
    BREAK = 18
    TRADES = 19
    HALT = 20
    ORDER = 21
    PROGRESS = 22
    VENUE_NAME = 23
    IDENTITY = 24
    APPL_MARK = 25
    LOGONS = 26
    PUBLISHED_LIMITS = 27


cdef struct Frame:
    uint32_t crc  # CRC-32C of the rest of the frame
    uint32_t size
    uint64_t position
    Time time


cdef struct Record:
    # Followed by its payload, padded to 8 bytes.
    uint32_t size  # of the payload
    uint16_t kind
    uint16_t session


# Copies stored bytes to `into`, and returns whether they are still there.
ctypedef bint (*ReadStored)(void* store, uint64_t position, size_t size, char* into) noexcept nogil


cdef struct Journal:
    Time now
    Buffer staged
    uint64_t position  # of the first staged byte
    size_t sealed  # how many staged bytes are in finished frames
    bint space_is_low
    void* store
    ReadStored read_stored
    Buffer fetched
    uint64_t reads


cdef inline uint64_t next_position(Journal* journal) noexcept nogil:
    """Where the next record will be."""
    if journal.staged.size == journal.sealed:
        extend(&journal.staged, sizeof(Frame))
    return journal.position + journal.staged.size


cdef inline void* add_record(
    Journal* journal, RecordKind kind, uint16_t session, size_t fixed_size, Slice rest
) noexcept nogil:
    """Returns the payload's fixed part, for the caller to fill in before the next record."""
    next_position(journal)
    size = fixed_size + rest.size
    record = <Record*>extend(&journal.staged, sizeof(Record) + padded(size))
    memset(<char*>record + padded(size), 0, 8)  # the padding
    record[0] = Record(size, kind, session)
    copy_bytes(<char*>(record + 1) + fixed_size, rest.at, rest.size)
    return record + 1


cdef inline void add_image(
    Journal* journal, RecordKind kind, uint16_t session, const void* image, size_t size
) noexcept nogil:
    add_record(journal, kind, session, 0, Slice(<const char*>image, size))


cdef inline void seal_frame(Journal* journal) noexcept nogil:
    size = journal.staged.size - journal.sealed
    if size:
        frame = <Frame*>(journal.staged.at + journal.sealed)
        frame[0] = Frame(0, size, journal.position + journal.sealed, journal.now)
        frame.crc = crc32c(<const char*>&frame.size, size - sizeof(uint32_t))
        journal.sealed = journal.staged.size


cdef inline void unstage(Journal* journal) noexcept nogil:
    """Forgets the staged frames, which the caller has stored."""
    journal.position += journal.sealed
    journal.staged.size = journal.sealed = 0


cdef inline Slice payload_after(const Record* record, size_t fixed_size) noexcept nogil:
    return Slice(<const char*>(record + 1) + fixed_size, record.size - fixed_size)


cdef bint read_back(Journal* journal, uint64_t position, size_t size) noexcept nogil:
    journal.reads += 1
    into = reserve(cleared(&journal.fetched), size)
    if position < journal.position:
        return journal.read_stored(journal.store, position, size, into)
    if position - journal.position + size > journal.staged.size:
        return False
    memcpy(into, journal.staged.at + (position - journal.position), size)
    return True


cdef const Record* fetch(
    Journal* journal, uint64_t position, RecordKind kind, size_t fixed_size
) noexcept nogil:
    """The record at that position, valid until the next fetch, or NULL if it is gone."""
    if not read_back(journal, position, sizeof(Record)):
        return NULL
    cdef Record head = (<Record*>journal.fetched.at)[0]
    if head.kind != kind or not fixed_size <= head.size < 1 << 26:
        return NULL
    if not read_back(journal, position, sizeof(Record) + head.size):
        return NULL
    return <const Record*>journal.fetched.at


cdef void free_journal(Journal* journal) noexcept nogil:
    free_buffer(&journal.staged)
    free_buffer(&journal.fetched)
