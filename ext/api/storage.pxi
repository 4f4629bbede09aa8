# The first part of Core: its state, and the journal's frames going out of it and coming back.

from cpython.buffer cimport PyBUF_READ
from cpython.memoryview cimport PyMemoryView_FromMemory


cdef enum:
    PAGE_BYTES = 4096
    PAGES_AHEAD = 2

TOUCHED_PAGES = PAGES_AHEAD


cdef size_t read_through_python(
    void* store, uint64_t position, size_t size, char* into
) noexcept with gil:
    cdef bytes data = (<Storage>store).read_stored(position, size)
    size = min(size, <size_t>len(data))
    memcpy(into, <const char*>data, size)
    return size


cdef inline void raise_senseless(uint64_t position):
    raise ValueError(f"the record at position {position} makes no sense")


cdef class Storage:
    cdef CoreState state
    cdef Book* book
    cdef uint8_t[::1] segment
    cdef size_t segment_used
    cdef bint is_in_bulk  # the last commit was written, not copied, and the next may well be
    cdef public bint has_journal_news
    cdef public object read_stored
    cdef readonly dict memos

    def __cinit__(self):
        Storage.clear(self)

    def __dealloc__(self):
        free_core(&self.state)

    def clear(self):
        state = &self.state
        free_core(state)
        memset(state, 0, sizeof(CoreState))
        state.wire.journal = state.book.journal = &state.journal
        state.journal.store, state.journal.read_stored = <void*>self, read_through_python
        state.wire.owner, state.wire.may_resend = state, may_resend
        state.wire.stamp.millisecond = -1000
        reset_book(&state.book)
        self.book, self.segment, self.segment_used, self.memos = &state.book, bytearray(), 0, {}

    @property
    def wall_ns(self):
        return self.state.journal.now.wall_ns

    @property
    def steady_ns(self):
        return self.state.journal.now.steady_ns

    @property
    def position(self):
        return self.state.journal.position

    @property
    def staged_bytes(self):
        return self.state.journal.staged.size

    def advance(self, int64_t wall_ns, int64_t steady_ns):
        advance(&self.state, Time(wall_ns, steady_ns))

    def set_memo(self, str key, bytes value):
        record_memo(&self.state.journal, key, value)
        keep_memo(self.memos, key, value)

    def set_space(self, bint is_low, int64_t room_for_refusals):
        journal, book = &self.state.journal, &self.state.book
        if journal.space_is_low and not is_low:  # the feed was not journaled meanwhile
            for index in range(book.instruments.count):
                record_trades(journal, instrument_at(book, index), TAPE_TRADES)
                record_published(journal, instrument_at(book, index))
                record_prices(journal, instrument_at(book, index))
        journal.space_is_low, self.state.room_for_refusals = is_low, room_for_refusals

    def provide_memory(self):
        provide_for_orders(&self.state.book)

    def attach(self, uint8_t[::1] segment):
        catch_bus_errors()
        self.segment, self.segment_used = segment, 0

    def commit(self, write=None):
        journal = &self.state.journal
        if write is None:
            return self.copy_to_segment()
        if not self.seal_to_fit():
            return False
        write(PyMemoryView_FromMemory(journal.staged.at, journal.sealed, PyBUF_READ))
        self.note_stored(True)
        return True

    cdef inline bint copy_to_segment(self) noexcept nogil:
        journal = &self.state.journal
        if not self.seal_to_fit():
            return False
        if journal.sealed:
            to = &self.segment[self.segment_used]
            if not copy_to_mapped(to, journal.staged.at, journal.sealed):
                return False
            self.note_stored(False)
        return True

    def touch_segment(self):
        self.touch_pages()

    cdef inline void touch_pages(self) noexcept nogil:
        """Writes a zero over a zero in those that the next frames will fill, for their faults."""
        cdef size_t at = self.segment_used
        for _ in range(0 if self.is_in_bulk or self.state.journal.staged.size else PAGES_AHEAD):
            if at < <size_t>self.segment.shape[0]:
                copy_to_mapped(&self.segment[at], b"", 1)
                prefetch_bytes(&self.segment[at], WARM_BUFFER_BYTES)
            at += PAGE_BYTES

    cdef inline bint seal_to_fit(self) noexcept nogil:
        seal_frame(&self.state.journal)
        return self.state.journal.sealed <= <size_t>self.segment.shape[0] - self.segment_used

    cdef inline void note_stored(self, bint is_in_bulk) noexcept nogil:
        self.is_in_bulk = is_in_bulk
        self.segment_used += self.state.journal.sealed
        unstage(&self.state.journal)

    def stage_frames(self, const uint8_t[::1] data):
        cdef size_t size = 0
        journal, view = &self.state.journal, view_of(data)
        if journal.staged.size:
            raise RuntimeError("frames of its own are staged")
        while (frame := frame_at(view, size, journal.position)) != NULL:
            size += frame.size
        put_slice(&journal.staged, Slice(view.at, size))
        journal.sealed = size
        return size

    def restore(
        self, const uint8_t[::1] data, uint64_t position, bint is_snapshot, bint sessions=True
    ):
        cdef size_t offset = 0
        state, view = &self.state, view_of(data)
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
        if not is_snapshot:
            state.journal.position = position + offset
        return offset

    cdef void begin_frame(self, Time time):
        advance(&self.state, time)

    cdef bint take_record(self, const Record* record, uint64_t position) noexcept:
        return restore_record(&self.state, record, position)

    def snapshot(self, write, dict memos, bint opens_day):
        cdef SnapshotWriter writer = SnapshotWriter()
        writer.state, writer.opens_day, writer.write = &self.state, opens_day, write
        writer.write_all(memos)

    def forget_day(self):
        for index in range(self.state.wire.sessions.count):
            free_buffer(&session_at(&self.state.wire, index).appl_marks)
        reset_book(&self.state.book)
        self.state.request.trader, self.state.request.proposals.size = NULL, 0
        self.memos = {}
