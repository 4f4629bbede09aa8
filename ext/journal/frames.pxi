# Reading frames and records back. Nothing in a file is trusted until its checksum has passed.

cdef const Frame* frame_at(Slice data, size_t offset, uint64_t position) noexcept nogil:
    """The intact frame at `offset`, or NULL. `position` is that of the data's first byte."""
    if offset + sizeof(Frame) > data.size:
        return NULL
    frame = <const Frame*>(data.at + offset)
    if frame.position != position + offset or frame.size % 8:
        return NULL
    if not sizeof(Frame) <= frame.size <= data.size - offset:
        return NULL
    if frame.crc != crc32c(<const char*>&frame.size, frame.size - sizeof(uint32_t)):
        return NULL
    return frame


cdef inline const Record* next_record(const Frame* frame, size_t* offset) noexcept nogil:
    """Each record of the frame, then NULL. The offset starts at sizeof(Frame)."""
    if offset[0] + sizeof(Record) > frame.size:
        return NULL
    record = <const Record*>(<const char*>frame + offset[0])
    if record.size > frame.size - offset[0] - sizeof(Record):
        return NULL
    offset[0] += sizeof(Record) + padded(record.size)
    return record


cdef inline Slice view_of(const uint8_t[::1] data):
    return Slice(<const char*>&data[0], data.shape[0])


def find_frame(const uint8_t[::1] data, uint64_t position, size_t offset):
    """The offset of the first intact frame from `offset` on, or None."""
    view = view_of(data)
    while offset < view.size:
        if frame_at(view, offset, position) != NULL:
            return offset
        offset += 8
    return None


def read_frame(const uint8_t[::1] data, uint64_t position, size_t offset):
    """(size, wall_ns, [(kind, session, payload)]) of the frame at `offset`, or None."""
    cdef size_t cursor = sizeof(Frame)
    frame = frame_at(view_of(data), offset, position)
    if frame == NULL:
        return None
    records = []
    while (record := next_record(frame, &cursor)) != NULL:
        records.append((record.kind, record.session, bytes_of(payload_after(record, 0))))
    return frame.size, frame.time.wall_ns, records
