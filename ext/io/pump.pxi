# The shortest way from a read to the writes that it causes: clock, core, journal, sockets.
# Anything unusual is left staged for gateway/net/switchboard.py, which does the same in Python.

from posix.time cimport CLOCK_MONOTONIC, CLOCK_REALTIME, clock_gettime, clockid_t, timespec


cdef extern from "<sys/socket.h>" nogil:
    ssize_t socket_send "send"(int fd, const void* data, size_t size, int flags)
    enum: MSG_DONTWAIT, MSG_NOSIGNAL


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


@cython.final
cdef class Pump:
    cdef Core core
    cdef CoreState* state
    cdef bytearray inbox
    cdef Array sockets  # by session: the descriptor to write to directly, plus one
    cdef public object finish  # called when Python must take over
    cdef public int64_t wall_offset_ns, steady_offset_ns
    cdef public uint64_t direct_until  # the journal position up to which memory is ready
    cdef int64_t[LATENCY_BUCKETS] bounds_ns
    cdef uint64_t[LATENCY_BUCKETS] counts
    cdef int64_t total_ns, read_at_ns
    cdef uint64_t verdicts_timed

    def __cinit__(self, Core core):
        self.core, self.state, self.inbox = core, &core.state, bytearray(READ_BYTES)
        self.bounds_ns = [*LATENCY_BOUNDS_NS, INT64_MAX]

    def __dealloc__(self):
        free_array(&self.sockets)

    def set_socket(self, uint16_t session, int fd):
        (<int*>reach_item(&self.sockets, session, sizeof(int)))[0] = fd + 1

    def latencies(self):
        return list(self.counts), self.total_ns

    cpdef void advance(self) noexcept:
        monotonic_ns = read_clock(CLOCK_MONOTONIC)
        if self.verdicts_timed == self.state.verdicts:
            self.read_at_ns = monotonic_ns
        wall_ns = read_clock(CLOCK_REALTIME) + self.wall_offset_ns
        advance(self.state, Time(wall_ns, monotonic_ns + self.steady_offset_ns))

    cpdef void note_sent(self) noexcept:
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

    cdef inline bint write_directly(self, Session* session) noexcept nogil:
        fd = (<int*>reach_item(&self.sockets, session.index, sizeof(int)))[0] - 1
        if fd < 0 or session.state != ONLINE:
            return False
        outbox = &session.outbox
        written = socket_send(fd, outbox.at, outbox.size, MSG_DONTWAIT | MSG_NOSIGNAL)
        drop_front(outbox, max(written, 0))
        return outbox.size == 0

    cdef inline bint flush_directly(self) noexcept:
        if not self.direct_until or self.state.journal.staged.size >= BULK_BYTES:
            return False
        if not self.core.copy_to_segment():
            return False
        to_flush = &self.state.wire.to_flush
        sessions = <Session**>to_flush.at
        cdef size_t left = 0
        for index in range(to_flush.size // sizeof(Session*)):
            if self.write_directly(sessions[index]):
                sessions[index].needs_flush = False
            else:
                sessions[left] = sessions[index]
                left += 1
        to_flush.size = left * sizeof(Session*)
        return not left and self.state.journal.position < self.direct_until

    cdef inline void flush(self):
        if self.flush_directly():
            self.note_sent()
        else:
            self.finish()

    def tick(self):
        self.advance()
        is_busy = tick(self.state)
        self.flush()
        return is_busy

    cdef bint take(self, uint16_t session, size_t size) except -1:
        """Returns whether some of it must wait for another turn."""
        self.advance()
        data = Slice(<const char*>self.inbox, min(size, <size_t>READ_BYTES))
        take_bytes(self.state, self.core.session(session), data)
        self.flush()
        return self.core.session(session).connection.has_unread


cdef class Reader:
    """The reading half of an asyncio.BufferedProtocol."""

    cdef Pump pump
    cdef public int32_t session  # -1 until it belongs to one

    def __init__(self, Pump pump not None):
        self.pump, self.session = pump, -1

    def get_buffer(self, size_hint):
        return self.pump.inbox

    def buffer_updated(self, size_t size):
        if self.session < 0:
            self.received_unattached(bytes(self.pump.inbox[:size]))
            return
        if self.pump.take(self.session, size) or size == READ_BYTES:
            self.give_way()

    def catch_up(self):
        if self.session < 0 or not self.pump.core.session(self.session).connection.has_unread:
            return False
        return self.pump.take(self.session, 0)
