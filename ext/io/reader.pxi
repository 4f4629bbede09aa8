# One connection's way into the pump.

cdef class Reader(Watched):
    """The reading half of an asyncio.BufferedProtocol, which a Poller may take over."""

    cdef Pump pump
    cdef public int32_t session  # -1 until it belongs to one

    def __init__(self, Pump pump not None):
        self.pump, self.session, self.fd = pump, -1, -1

    def get_buffer(self, size_hint):
        return self.pump.inbox

    def buffer_updated(self, size_t size):
        if self.session < 0:
            self.received_unattached(bytes(self.pump.inbox[:size]))
        elif self.take(size) or size == READ_BYTES:
            self.give_way()

    def must_wait(self):
        now_ns = read_clock(CLOCK_MONOTONIC) + self.pump.steady_offset_ns
        return self.session >= 0 and must_wait(self.pump.core.peer(self.session), now_ns)

    def catch_up(self):
        if self.session < 0 or not self.pump.core.peer(self.session).connection.has_unread:
            return False
        return self.take(0)

    cdef bint take(self, size_t size) except -1:
        """Returns whether some of it must wait for another turn."""
        session = self.pump.take(self.session, size)
        self.pump.finish()
        return session.connection.has_unread

    cdef void read_socket(self) noexcept nogil:
        size = socket_recv(self.fd, self.pump.inbox_at, READ_BYTES, MSG_DONTWAIT)
        if size > 0:
            session = self.pump.take(self.session, size)
            if not self.pump.flush_directly() or session.connection.has_unread:
                self.finish_in_python(session)
        elif size == 0 or errno not in (EAGAIN, EINTR):
            self.finish_in_python(NULL)

    cdef void finish_in_python(self, const Session* session) noexcept with gil:
        """`session` is NULL if the connection has ended."""
        reader = self  # which the poller may let go of meanwhile
        try:
            if session == NULL:
                reader.connection_lost(None)
                return
            reader.pump.finish()
            if session.connection.has_unread:
                reader.give_way()
        except Exception as error:
            reader.failed(error)
