# What is known of a kind of record, and reading one by that. A payload is the kind's struct, its
# image, and then any text. table.pxi has the rows.

cdef enum:
    RECORD_KINDS = 64


cdef enum RecordText:
    ALONE
    WITH_TEXT


cdef enum SnapshotPolicy:
    # How api/compactor.pxi takes a record into a snapshot.
    REWRITTEN  # it is restored, and snapshot.pxi writes the state that results
    COPIED
    LATEST_OF_ORDER
    COPIED_BUT_FOR_PRICE
    ANNOUNCED_AND_REWRITTEN


# Each is given a whole record, and returns False if that makes no sense.
ctypedef bint (*RestoreToBook)(Book* book, const Record* record) noexcept nogil
ctypedef bint (*RestoreToSession)(
    CoreState* core, Session* session, const Record* record, int64_t position
) noexcept nogil


cdef struct RecordType:
    uint16_t current  # the kind that is now written for it; 0 if there is no such kind
    size_t size  # of its image
    size_t least_size  # an image without text may have grown under one kind
    RecordText text
    SnapshotPolicy policy
    RestoreToBook to_book
    RestoreToSession to_session


cdef RecordType[RECORD_KINDS] RECORD_TYPES


cdef inline RecordType* record_type(const Record* record) noexcept nogil:
    return &RECORD_TYPES[record.kind if record.kind < RECORD_KINDS else 0]


cdef inline bint is_whole_record(const Record* record) noexcept nogil:
    type = record_type(record)
    if not type.current or record.size < type.least_size:
        return False
    return type.text == WITH_TEXT or record.size <= type.size and not record.size % 8


cdef inline int64_t first_word(const Record* record) noexcept nogil:
    return (<const int64_t*>(record + 1))[0]


cdef inline Slice record_text(const Record* record) noexcept nogil:
    return payload_after(record, min(<size_t>record.size, record_type(record).size))


cdef inline void read_image(const Record* record, void* image, size_t size) noexcept nogil:
    """The fields that an earlier release did not store are zero."""
    stored = record.size - record_text(record).size
    if likely(stored >= size):
        memcpy(image, record + 1, size)
    else:
        memset(image, 0, size)
        memcpy(image, record + 1, stored)
