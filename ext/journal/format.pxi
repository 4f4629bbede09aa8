# What a journal is made of. docs/journal.md gives the format.
#
# Records come in frames, one for each input with all of its effects. A frame is checksummed as a
# whole, so after a crash it is there entirely or not at all. A record's position is its offset in
# the endless stream of frames, whatever files that is cut into.

cpdef enum RecordKind:
    # Stored: never renumber. Each has a row in recovery/table.pxi.
    MEMO = 1
    RECEIVED = 2
    SENT = 3
    HELD = 4
    SESSION = 5
    SENT_MARKS = 6
    MAILBOX = 7
    VERDICT_V3 = 8  # those with a version in their name are only read
    ID_ENTRY_V3 = 9
    ORDER_V1 = 10
    ORDER_END_V1 = 11
    FILL_V3 = 12
    PRICES = 13
    PARTY = 14
    POSITION = 15
    ATTACKS = 16
    NEXT_ID = 17
    BREAK = 18
    TRADES = 19
    HALT = 20
    ORDER = 21
    PROGRESS_V3 = 22
    VENUE_NAME = 23
    IDENTITY = 24
    APPL_MARK = 25
    LOGONS = 26
    PUBLISHED_LIMITS = 27
    ID_ENTRY = 28
    FILL = 29
    LEDGER = 30
    EARLY = 31
    VERDICT = 32
    GUARD = 33
    GREEKS = 34
    REFUSED_ENTRY = 35


cdef struct Frame:
    uint32_t crc  # CRC-32C of the rest of the frame
    uint32_t size
    uint64_t position
    Time time


cdef struct Record:
    # As it is read, and as versions 1 and 2 stored it: followed by its payload, padded to 8 bytes.
    uint32_t size  # of the payload
    uint16_t kind
    uint16_t session


cdef enum TextForm:
    # How a packed record stores what follows its words. Stored: never renumber.
    NO_TEXT
    AS_IT_IS
    AS_DIFFERENCES
    FROM_MSG_TYPE  # a message without its first two fields; plus the index of its preamble


cdef struct Head:
    # Of a packed record, where it takes four bytes.
    uint16_t session
    uint8_t kind
    uint8_t words
    uint8_t form


cdef enum:
    HEAD_BYTES = 4
    MAX_WORDS = 15
    MAX_RECORD_BYTES = 1 << 26
    PREAMBLES = 3

cdef Slice[PREAMBLES] PREAMBLE = [
    literal("8=FIX.4.4\x019="), literal("8=FIX.4.2\x019="), literal("8=FIXT.1.1\x019=")
]


cdef inline char* write_head(char* at, Head head) noexcept nogil:
    cdef uint32_t bits = head.session | head.kind << 16 | head.words << 24 | head.form << 28
    bits |= <uint32_t>1 << 31  # which the size of no plain Record has
    memcpy(at, &bits, HEAD_BYTES)
    return at + HEAD_BYTES


cdef inline bint is_packed(const char* record) noexcept nogil:
    return load32(record) >> 31


cdef inline Head read_head(const char* at) noexcept nogil:
    bits = load32(at)
    return Head(bits & 0xffff, bits >> 16 & 0xff, bits >> 24 & 15, bits >> 28 & 7)


cdef inline bint is_of_session(uint16_t kind) noexcept nogil:
    return RECEIVED <= kind <= MAILBOX


cdef inline Slice payload_after(const Record* record, size_t fixed_size) noexcept nogil:
    return Slice(<const char*>(record + 1) + fixed_size, record.size - fixed_size)
