# Reading frames back. Nothing in a file is trusted until its checksum has passed.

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


cdef size_t intact_size(Slice data, uint64_t position) noexcept nogil:
    """Of the intact frames that the data begins with."""
    cdef size_t size = 0
    while (frame := frame_at(data, size, position)) != NULL:
        size += frame.size
    return size


cdef inline Slice view_of(const uint8_t[::1] data):
    return Slice(<const char*>&data[0], data.shape[0])


def frame_size(const uint8_t[::1] data, uint64_t position):
    """What the header that the data begins with claims, or 0 if it is not of that position."""
    frame = <const Frame*>view_of(data).at
    if <size_t>data.shape[0] < sizeof(Frame) or frame.position != position:
        return 0
    return frame.size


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
    cdef Buffer unpacked = Buffer(NULL, 0, 0)
    frame = frame_at(view_of(data), offset, position)
    if frame == NULL:
        return None
    records, found = records_of(frame, &unpacked, False), []
    while (record := next_record(&records)) != NULL:
        found.append((record.kind, record.session, bytes_of(payload_after(record, 0))))
    free_buffer(&unpacked)
    return frame.size, frame.time.wall_ns, found
