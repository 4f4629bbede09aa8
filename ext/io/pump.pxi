# The one way from a read to the writes that it causes: clock, core, journal, sockets.
# Its owner, gateway/net/connections.py, is called only for a step that needs a file or a transport.

from posix.time cimport CLOCK_MONOTONIC, CLOCK_REALTIME, clock_gettime, clockid_t, timespec


cdef enum:
    READ_BYTES = 64 * 1024
    LATENCY_BUCKETS = 16
    BULK_BYTES = 16 * 1024  # from here on, one write to the journal costs less than mapped pages

BULK_COMMIT_BYTES = BULK_BYTES
LATENCY_BOUNDS_NS = (
    2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000, 500_000, 1_000_000, 2_000_000,
    5_000_000, 10_000_000, 50_000_000, 200_000_000, 1_000_000_000,
)


cdef inline int64_t read_clock(clockid_t clock) noexcept nogil:
    cdef timespec now
    clock_gettime(clock, &now)
    return now.tv_sec * SECOND + now.tv_nsec


cdef inline bint commit_in_place(Core core, uint64_t direct_until) noexcept nogil:
    """False if the commit is one for the journal's writer."""
    journal = &core.state.journal
    if journal.position >= direct_until or journal.staged.size >= BULK_BYTES:
        return False
    return not core.has_journal_news and core.copy_to_segment()


@cython.final
cdef class Pump:
    cdef Core core
    cdef CoreState* state
    cdef bytearray inbox
    cdef char* inbox_at
    cdef Array sockets  # by session: the descriptor to write to directly, plus one
    cdef object owner
    cdef Gate gate  # a primary's, through which all output goes
    cdef public bint flushes_reads  # or else the owner gathers a turn's reads for one flush
    cdef public int64_t wall_offset_ns, steady_offset_ns
    cdef public uint64_t direct_until  # the journal position up to which it may commit by itself
    cdef int64_t[LATENCY_BUCKETS] bounds_ns
    cdef uint64_t[LATENCY_BUCKETS] counts
    cdef int64_t total_ns, read_at_ns
    cdef uint64_t verdicts_timed

    def __cinit__(self, Core core, owner, Gate gate=None):
        self.owner, self.gate, self.flushes_reads = owner, gate, True
        self.core, self.state, self.inbox = core, &core.state, bytearray(READ_BYTES)
        self.inbox_at = self.inbox
        self.bounds_ns = [*LATENCY_BOUNDS_NS, INT64_MAX]

    def __dealloc__(self):
        free_array(&self.sockets)

    def set_socket(self, uint16_t session, int fd):
        if self.gate is None:
            (<int*>reach_item(&self.sockets, session, sizeof(int)))[0] = fd + 1
        else:
            self.gate.outlet(session).fd_plus_one = fd + 1

    def latencies(self):
        return list(self.counts), self.total_ns

    def advance(self):
        self.read_clocks()

    cdef inline void read_clocks(self) noexcept nogil:
        monotonic_ns = read_clock(CLOCK_MONOTONIC)
        if self.verdicts_timed == self.state.verdicts:
            self.read_at_ns = monotonic_ns
        wall_ns = read_clock(CLOCK_REALTIME) + self.wall_offset_ns
        advance(self.state, Time(wall_ns, monotonic_ns + self.steady_offset_ns))

    cdef void note_sent(self) noexcept nogil:
        """Times the requests that were judged since the last call, from their read until now."""
        count = self.state.verdicts - self.verdicts_timed
        if not count:
            return
        cdef size_t bucket = 0
        elapsed_ns = read_clock(CLOCK_MONOTONIC) - self.read_at_ns
        while elapsed_ns > self.bounds_ns[bucket]:
            bucket += 1
        self.counts[bucket] += count
        self.total_ns += elapsed_ns * count
        self.verdicts_timed = self.state.verdicts

    cdef inline Session* write_directly(self) noexcept nogil:
        """Writes each session's output in turn. Returns the first that needs its transport."""
        to_flush = &self.state.wire.to_flush
        while to_flush.size:
            session = (<Session**>to_flush.at)[0]
            if not (self.send_output(session) if self.gate is None else self.hold_output(session)):
                return session
            note_flushed(&self.state.wire)
        if self.gate is not None:
            self.gate.release_output()
        self.note_sent()
        return NULL

    cdef inline bint send_output(self, Session* session) noexcept nogil:
        fd = (<int*>reach_item(&self.sockets, session.index, sizeof(int)))[0] - 1
        if fd < 0 or session.state != ONLINE:
            return False
        outbox = &session.outbox
        written = socket_send(fd, outbox.at, outbox.size, MSG_DONTWAIT | MSG_NOSIGNAL)
        drop_front(outbox, max(written, 0))
        return not outbox.size

    cdef inline bint hold_output(self, Session* session) noexcept nogil:
        if session.state == CLOSING:
            return False
        self.gate.hold_output(session.index, contents(&session.outbox))
        session.outbox.size = 0
        return True

    cdef inline bint commit_directly(self) noexcept nogil:
        if not commit_in_place(self.core, self.direct_until):
            return False
        if self.gate is not None:
            self.gate.ship()
        return True

    cdef inline bint flush_directly(self) noexcept nogil:
        """As much of `finish` as needs no Python. Returns whether that was all of it."""
        if not (self.flushes_reads and self.commit_directly()) or self.write_directly() != NULL:
            return False
        self.core.touch_pages()
        return self.state.journal.position < self.direct_until

    cpdef void flush(self):
        if not (self.commit_directly() or self.owner.commit()):
            return
        while (session := self.write_directly()) != NULL:
            note_flushed(&self.state.wire)
            data = bytes_of(contents(&session.outbox))
            session.outbox.size = 0
            self.owner.write(session.index, data, session.state == CLOSING)
            # The end of one session may have cancels for another.
            if self.state.journal.staged.size:
                if not (self.commit_directly() or self.owner.commit()):
                    return
        if self.state.journal.position >= self.direct_until:
            self.direct_until = self.owner.prepare()
        else:
            self.core.touch_pages()

    cdef inline void finish(self):
        if self.flushes_reads:
            self.flush()
        else:
            self.owner.flush_soon()

    def tick(self):
        self.read_clocks()
        is_busy = tick(self.state)
        self.finish()
        return is_busy

    cdef inline Session* take(self, uint16_t index, size_t size) noexcept nogil:
        """That much of the inbox."""
        session = session_at(&self.state.wire, index)
        self.read_clocks()
        take_bytes(self.state, session, Slice(self.inbox_at, min(size, <size_t>READ_BYTES)))
        return session
