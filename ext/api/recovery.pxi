# Part of Core: restoring its state from frames, and writing it as a snapshot.

cdef inline void raise_senseless(uint64_t position):
    raise ValueError(f"the record at position {position} makes no sense")


cdef class Recovery(Commits):
    def restore(
        self, const uint8_t[::1] data, uint64_t position, bint is_snapshot, bint sessions=True
    ):
        size = self.restore_frames(view_of(data), position, sessions)
        if not is_snapshot:
            self.state.journal.position = position + size
        return size

    cdef size_t restore_frames(self, Slice view, uint64_t position, bint sessions) except? -1:
        cdef size_t offset = 0
        state = &self.state
        while (frame := frame_at(view, offset, position)) != NULL:
            self.begin_frame(frame.time)
            records = records_of(frame, &state.journal.unpacked, True)
            while (record := next_record(&records)) != NULL:
                if record.kind == MEMO:
                    restore_memo(self.memos, record)
                elif sessions or not is_of_session(record.kind):
                    if not self.take_record(record, records.position):
                        raise_senseless(records.position)
            if records.input.is_spoilt:
                raise_senseless(records.position)
            offset += frame.size
        return offset

    cdef void begin_frame(self, Time time):
        advance(&self.state, time)

    cdef bint take_record(self, const Record* record, uint64_t position) noexcept:
        return restore_record(&self.state, record, position)

    def snapshot(self, write, dict memos, bint opens_day):
        cdef SnapshotWriter writer = SnapshotWriter()
        writer.state, writer.opens_day, writer.write = &self.state, opens_day, write
        writer.write_all(memos)
