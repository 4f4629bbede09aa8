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
    cdef CoreState state
    cdef uint8_t[::1] segment
    cdef size_t segment_used
    cdef public object read_stored
    cdef readonly dict memos

    def __cinit__(self):
        state = &self.state
        state.wire.journal = state.book.journal = &state.journal
        state.journal.store, state.journal.read_stored = <void*>self, read_through_python
        state.wire.owner, state.wire.may_resend = state, may_resend
        state.wire.stamp.millisecond = -1000
        reset_book(&state.book)
        self.segment = bytearray()
        self.memos = {}

    def __dealloc__(self):
        free_core(&self.state)

    # Inputs

    def advance(self, int64_t wall_ns, int64_t steady_ns):
        advance(&self.state, Time(wall_ns, steady_ns))

    def tick(self):
        return tick(&self.state)

    def accept(self, uint16_t session):
        open_session(&self.state.wire, self.session(session))

    def initiate(self, uint16_t session):
        initiate(&self.state.wire, self.session(session))

    def receive(self, uint16_t session, const uint8_t[::1] data):
        peer = self.session(session)
        take_bytes(&self.state, peer, view_of(data))
        while peer.connection.has_unread and peer.state != CLOSING:
            take_bytes(&self.state, peer, Slice(NULL, 0))

    def set_congested(self, uint16_t session, bint is_congested):
        connection = &self.session(session).connection
        connection.is_congested, connection.congested_bytes = is_congested, 0

    def log_out(self, uint16_t session, str why):
        text = why.encode()
        log_out(&self.state.wire, self.session(session), slice_of(text))

    def hang_up(self, uint16_t session, str why):
        text = why.encode()
        hang_up(&self.state.wire, self.session(session), slice_of(text))

    def disconnected(self, uint16_t session):
        end_session(&self.state, self.session(session))

    def send(self, uint16_t session, bytes type, bytes body):
        venue = self.session(session)
        if not can_send(venue) or has_backlog(venue):
            return False
        if not has_allowance(venue_at(&self.state.book, session), now_of(&self.state.book)):
            return False
        put_slice(begin_draft(&self.state.wire, venue), slice_of(body))
        send_to_venue(&self.state, venue, type_of(slice_of(type)), venue.version)
        return True

    def set_sequence(self, uint16_t session, int64_t next_in, int64_t next_out):
        if not (is_sequence_number(next_in) and is_sequence_number(next_out)):
            raise ValueError("a sequence number is from 1 to 10^18")
        set_sequence(&self.state.wire, self.session(session), next_in, next_out)

    def reset_sequence(self, uint16_t session):
        reset_sequence(&self.state.wire, self.session(session))

    def remember(self, str key, bytes value):
        record_memo(&self.state.journal, key, value)
        keep_memo(self.memos, key, value)

    def set_space(self, bint is_low, int64_t room_for_refusals):
        journal, book = &self.state.journal, &self.state.book
        if journal.space_is_low and not is_low:  # the feed was not journaled meanwhile
            for index in range(book.instruments.count):
                record_prices(journal, instrument_at(book, index))
        journal.space_is_low, self.state.room_for_refusals = is_low, room_for_refusals

    # Outputs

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

    def attach(self, uint8_t[::1] segment):
        self.segment, self.segment_used = segment, 0

    def commit(self, write=None):
        journal = &self.state.journal
        if write is None:
            return self.copy_to_segment()
        if not self.seal_to_fit():
            return False
        write(PyMemoryView_FromMemory(journal.staged.at, journal.sealed, PyBUF_READ))
        self.note_stored()
        return True

    cdef inline bint copy_to_segment(self) noexcept:
        journal = &self.state.journal
        if not self.seal_to_fit():
            return False
        if journal.sealed:
            memcpy(&self.segment[self.segment_used], journal.staged.at, journal.sealed)
            self.note_stored()
        return True

    cdef inline bint seal_to_fit(self) noexcept:
        seal_frame(&self.state.journal)
        return self.state.journal.sealed <= <size_t>self.segment.shape[0] - self.segment_used

    cdef inline void note_stored(self) noexcept:
        self.segment_used += self.state.journal.sealed
        unstage(&self.state.journal)

    def take_output(self):
        wire = &self.state.wire
        if self.state.journal.staged.size:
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
        data, notices, at = bytes_of(contents(&self.state.wire.notices)), [], 0
        self.state.wire.notices.size = 0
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
        state, view = &self.state, view_of(data)
        while (frame := frame_at(view, offset, position)) != NULL:
            advance(state, frame.time)
            cursor = sizeof(Frame)
            while (record := next_record(frame, &cursor)) != NULL:
                at = frame.position + (<const char*>record - <const char*>frame)
                if record.kind == MEMO:
                    restore_memo(self.memos, record)
                elif sessions or not RECEIVED <= record.kind <= MAILBOX:
                    if not restore_record(state, record, at):
                        raise_senseless(at)
            if cursor != frame.size:
                raise_senseless(frame.position + cursor)
            offset += frame.size
        if not is_snapshot:
            state.journal.position = position + offset
        return offset

    def snapshot(self, write, dict memos, bint opens_day):
        cdef SnapshotWriter writer = SnapshotWriter()
        writer.state, writer.opens_day, writer.write = &self.state, opens_day, write
        writer.write_all(memos)

    def forget_day(self):
        reset_book(&self.state.book)
        self.memos = {}

    def resume(self):
        state = &self.state
        skip_ids(&state.book.tickets, state.journal.now.wall_ns)
        add_image(&state.journal, NEXT_ID, 0, &state.book.tickets.next_id, sizeof(uint64_t))
        for index in range(state.wire.sessions.count):
            session = session_at(&state.wire, index)
            if session.state == OFFLINE:
                end_session(state, session)

    def reconcile_day_orders(self):
        doubt_day_orders(&self.state.book)

    cdef inline Session* session(self, uint16_t index) except NULL:
        if index >= self.state.wire.sessions.count:
            raise IndexError(f"no session {index}")
        return session_at(&self.state.wire, index)
