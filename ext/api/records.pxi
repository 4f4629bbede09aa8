# The journal's records for Python, as this release would have written them.

cdef tuple describe_record(const Record* record, str kind, int64_t wall_ns):
    cdef char[8 * MAX_WORDS] image
    current = record_type(record).current
    size = RECORD_TYPES[current].size
    read_image(record, image, size)
    stored_as = kind if record.kind == current else (<object><RecordKind>record.kind).name
    return wall_ns, kind, stored_as, record.session, image[:size], bytes_of(record_text(record))


def read_records(dict wanted, const uint8_t[::1] data, uint64_t position, size_t offset):
    cdef Buffer unpacked = Buffer(NULL, 0, 0)
    if (frame := frame_at(view_of(data), offset, position)) == NULL:
        return offset, []
    records, found = records_of(frame, &unpacked, False), []
    try:
        while (record := next_record(&records)) != NULL:
            if (kind := wanted.get(record_type(record).current)) is None:
                continue
            if not is_whole_record(record):
                raise_senseless(records.position)
            found.append(describe_record(record, kind, frame.time.wall_ns))
    finally:
        free_buffer(&unpacked)
    return offset + frame.size, found
