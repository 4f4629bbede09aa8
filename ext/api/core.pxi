# The core as Python drives it. gateway/_core.pyi documents each method.

from cpython.buffer cimport PyBUF_READ
from cpython.memoryview cimport PyMemoryView_FromMemory


cdef bint read_through_python(
    void* store, uint64_t position, size_t size, char* into
) noexcept with gil:
    cdef bytes data = (<Core>store).read_stored(position, size)
    if <size_t>len(data) != size:
        return False
    memcpy(into, <const char*>data, size)
    return True


cdef inline void raise_senseless(uint64_t position):
    raise ValueError(f"the record at position {position} makes no sense")


@cython.final
cdef class Core:
    cdef Engine engine
    cdef uint8_t[::1] segment
    cdef size_t segment_used
    cdef public object read_stored
    cdef readonly dict memos

    def __cinit__(self):
        engine = &self.engine
        engine.wire.journal = engine.book.journal = &engine.journal
        engine.journal.store, engine.journal.read_stored = <void*>self, read_through_python
        engine.wire.owner, engine.wire.may_resend = engine, may_resend
        engine.wire.stamp.millisecond = -1000
        reset_book(&engine.book)
        self.segment = bytearray()
        self.memos = {}

    def __dealloc__(self):
        free_engine(&self.engine)

    # Inputs

    def advance(self, int64_t wall_ns, int64_t steady_ns):
        advance(&self.engine, Time(wall_ns, steady_ns))

    def tick(self):
        return tick(&self.engine)

    def accept(self, uint16_t session):
        open_session(&self.engine.wire, self.session(session))

    def initiate(self, uint16_t session):
        initiate(&self.engine.wire, self.session(session))

    def receive(self, uint16_t session, const uint8_t[::1] data):
        peer = self.session(session)
        take_bytes(&self.engine, peer, view_of(data))
        while peer.connection.has_unread and peer.state != CLOSING:
            take_bytes(&self.engine, peer, Slice(NULL, 0))

    def set_congested(self, uint16_t session, bint is_congested):
        connection = &self.session(session).connection
        connection.is_congested, connection.congested_bytes = is_congested, 0

    def log_out(self, uint16_t session, str why):
        text = why.encode()
        log_out(&self.engine.wire, self.session(session), slice_of(text))

    def hang_up(self, uint16_t session, str why):
        text = why.encode()
        hang_up(&self.engine.wire, self.session(session), slice_of(text))

    def disconnected(self, uint16_t session):
        end_session(&self.engine, self.session(session))

    def send(self, uint16_t session, bytes type, bytes body):
        venue = self.session(session)
        if not can_send(venue) or has_backlog(venue):
            return False
        if not has_allowance(venue_at(&self.engine.book, session), now_of(&self.engine.book)):
            return False
        put_slice(begin_draft(&self.engine.wire, venue), slice_of(body))
        post_to_venue(&self.engine, venue, type_of(slice_of(type)), venue.version)
        return True

    def set_sequence(self, uint16_t session, int64_t next_in, int64_t next_out):
        if not (is_sequence_number(next_in) and is_sequence_number(next_out)):
            raise ValueError("a sequence number is from 1 to 10^18")
        set_sequence(&self.engine.wire, self.session(session), next_in, next_out)

    def reset_sequence(self, uint16_t session):
        reset_sequence(&self.engine.wire, self.session(session))

    def remember(self, str key, bytes value):
        record_memo(&self.engine.journal, key, value)
        keep_memo(self.memos, key, value)

    def set_space(self, bint is_low, int64_t room_for_refusals):
        journal, book = &self.engine.journal, &self.engine.book
        if journal.space_is_low and not is_low:  # the feed was not journaled meanwhile
            for index in range(book.instruments.count):
                record_prices(journal, instrument_at(book, index))
        journal.space_is_low, self.engine.room_for_refusals = is_low, room_for_refusals

    # Outputs

    @property
    def wall_ns(self):
        return self.engine.journal.now.wall_ns

    @property
    def steady_ns(self):
        return self.engine.journal.now.steady_ns

    @property
    def position(self):
        return self.engine.journal.position

    @property
    def staged_bytes(self):
        return self.engine.journal.staged.size

    def attach(self, uint8_t[::1] segment):
        self.segment, self.segment_used = segment, 0

    def commit(self, write=None):
        journal = &self.engine.journal
        if write is None:
            return self.copy_to_segment()
        if not self.seal_to_fit():
            return False
        write(PyMemoryView_FromMemory(journal.staged.at, journal.sealed, PyBUF_READ))
        self.note_stored()
        return True

    cdef inline bint copy_to_segment(self) noexcept:
        journal = &self.engine.journal
        if not self.seal_to_fit():
            return False
        if journal.sealed:
            memcpy(&self.segment[self.segment_used], journal.staged.at, journal.sealed)
            self.note_stored()
        return True

    cdef inline bint seal_to_fit(self) noexcept:
        seal_frame(&self.engine.journal)
        return self.engine.journal.sealed <= <size_t>self.segment.shape[0] - self.segment_used

    cdef inline void note_stored(self) noexcept:
        self.segment_used += self.engine.journal.sealed
        unstage(&self.engine.journal)

    def take_output(self):
        wire = &self.engine.wire
        if self.engine.journal.staged.size:
            raise RuntimeError("nothing is sent before it is journaled")
        output = []
        for index in range(wire.to_flush.size // sizeof(Session*)):
            session = (<Session**>wire.to_flush.at)[index]
            output.append(
                (session.index, bytes_of(contents(&session.outbox)), session.state == CLOSING)
            )
            session.outbox.size = session.needs_flush = 0
        wire.to_flush.size = 0
        return output

    def take_notices(self):
        data, notices, at = bytes_of(contents(&self.engine.wire.notices)), [], 0
        self.engine.wire.notices.size = 0
        while at < len(data):
            end = data.index(0, at + 2)
            text = data[end + 2:end + 2 + data[end + 1]]
            notices.append((
                int.from_bytes(data[at:at + 2], "little"), data[at + 2:end].decode(),
                text.replace(b"\x01", b"|").decode(errors="backslashreplace"),
            ))
            at = end + 2 + len(text)
        return notices

    # Recovery

    def restore(
        self, const uint8_t[::1] data, uint64_t position, bint is_snapshot, bint sessions=True
    ):
        cdef size_t offset = 0, cursor
        engine, view = &self.engine, view_of(data)
        while (frame := frame_at(view, offset, position)) != NULL:
            advance(engine, frame.time)
            cursor = sizeof(Frame)
            while (record := next_record(frame, &cursor)) != NULL:
                at = frame.position + (<const char*>record - <const char*>frame)
                if record.kind == MEMO:
                    restore_memo(self.memos, record)
                elif sessions or not RECEIVED <= record.kind <= MAILBOX:
                    if not restore_record(engine, record, at):
                        raise_senseless(at)
            if cursor != frame.size:
                raise_senseless(frame.position + cursor)
            offset += frame.size
        if not is_snapshot:
            engine.journal.position = position + offset
        return offset

    def snapshot(self, write, dict memos, bint opens_day):
        cdef SnapshotWriter writer = SnapshotWriter()
        writer.engine, writer.opens_day, writer.write = &self.engine, opens_day, write
        writer.write_all(memos)

    def forget_day(self):
        reset_book(&self.engine.book)
        self.memos = {}

    def resume(self):
        engine = &self.engine
        skip_ids(&engine.book.tickets, engine.journal.now.wall_ns)
        add_image(&engine.journal, NEXT_ID, 0, &engine.book.tickets.next_id, sizeof(uint64_t))
        for index in range(engine.wire.sessions.count):
            session = session_at(&engine.wire, index)
            if session.state == OFFLINE:
                end_session(engine, session)

    def reconcile_day_orders(self):
        doubt_day_orders(&self.engine.book)

    cdef inline Session* session(self, uint16_t index) except NULL:
        if index >= self.engine.wire.sessions.count:
            raise IndexError(f"no session {index}")
        return session_at(&self.engine.wire, index)
