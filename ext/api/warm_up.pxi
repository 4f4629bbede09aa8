# The warm-up keeps the order's code in the processor's caches and predictors while no order comes.
# It plays a few messages over and over to a sandbox, a core of its own, so it touches nothing real.

cdef enum:
    SANDBOX_SESSIONS = 2


@cython.final
cdef class WarmUp:
    cdef Core sandbox
    cdef Buffer lines  # each a Record with its message
    cdef size_t next_line
    cdef uint64_t first_id
    cdef Sequence[SANDBOX_SESSIONS] first_sequences
    cdef readonly uint64_t rounds

    def __cinit__(self, Core sandbox not None):
        self.sandbox, self.first_id = sandbox, sandbox.state.book.ids.next_id
        for index in range(<size_t>SANDBOX_SESSIONS):
            self.first_sequences[index] = sandbox.peer(index).sequence

    def __dealloc__(self):
        free_buffer(&self.lines)

    def add_line(self, uint16_t session, bytes message):
        self.sandbox.peer(session)
        line = <Record*>extend(&self.lines, sizeof(Record) + padded(len(message)))
        line[0] = Record(len(message), RECEIVED, session)
        memcpy(line + 1, <const char*>message, line.size)
        self.next_line = self.lines.size

    def play(self, size_t lines):
        for _ in range(lines):
            self.play_line()

    cdef void rewind(self) noexcept nogil:
        state = &self.sandbox.state
        forget_ended_orders(&state.book, self.first_id)
        for index in range(<size_t>SANDBOX_SESSIONS):
            session = session_at(&state.wire, index)
            session.sequence, session.marks.pairs.size = self.first_sequences[index], 0
        self.next_line = self.sandbox.segment_used = 0
        self.rounds += 1

    cdef void play_line(self) noexcept nogil:
        state = &self.sandbox.state
        if self.next_line == self.lines.size:
            self.rewind()
        line = <const Record*>(self.lines.at + self.next_line)
        self.next_line += sizeof(Record) + padded(line.size)
        advance(state, Time(state.journal.now.wall_ns, state.journal.now.steady_ns + MILLISECOND))
        take_bytes(state, session_at(&state.wire, line.session), payload_after(line, 0))
        self.sandbox.copy_to_segment()
        while state.wire.to_flush.size:
            (<Session**>state.wire.to_flush.at)[0].outbox.size = 0
            note_flushed(&state.wire)
