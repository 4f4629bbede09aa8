# A primary's gate. Each commit is shipped to the standbys, and the output behind it is held until
# they all have acknowledged it. gateway/cluster/primary.py decides who they are.

cdef extern from "Python.h" nogil:
    # For a list that only the order loop changes.
    Py_ssize_t list_size "PyList_GET_SIZE"(void* items)
    void* list_item "PyList_GET_ITEM"(void* items, Py_ssize_t index)


cdef class Follower:
    """A node whose acknowledgements are waited for."""

    cdef public uint64_t acknowledged
    cdef public bint has_spoken
    cdef public FeedEnd feed  # while it is connected


@cython.final
cdef class Gate:
    cdef Core core
    cdef object ship_in_python
    cdef public object deliver
    cdef public list followers
    cdef public uint64_t wake_at  # the position at whose release Python has something to do
    cdef Array outlets  # by session
    cdef Buffer listed  # the sessions that may have held output, by how long
    cdef bint is_shut

    def __cinit__(self, Core core not None, ship):
        self.core, self.ship_in_python, self.followers = core, ship, []
        self.wake_at = UINT64_MAX

    def __dealloc__(self):
        for session in range(self.outlets.count):
            empty_outlet(<Outlet*>item_at(&self.outlets, session, sizeof(Outlet)))
        free_array(&self.outlets)
        free_buffer(&self.listed)

    @property
    def released(self):
        return self.released_position()

    def hold(self, uint16_t session, bytes data):
        self.hold_output(session, slice_of(data))

    def release(self):
        self.release_output()

    def withdraw(self, uint16_t session):
        outlet = self.outlet(session)
        data = bytes_of(contents(&outlet.held))
        empty_outlet(outlet)
        return data

    def shut(self):
        self.is_shut = True
        for session in range(self.outlets.count):
            empty_outlet(self.outlet(session))

    cdef inline Outlet* outlet(self, uint16_t session) noexcept nogil:
        return <Outlet*>reach_item(&self.outlets, session, sizeof(Outlet))

    cdef uint64_t released_position(self) noexcept nogil:
        cdef uint64_t position = self.core.state.journal.position
        for index in range(list_size(<void*>self.followers)):
            follower = list_item(<void*>self.followers, index)
            position = min(position, (<Follower>follower).acknowledged)
        return position

    cdef void ship(self) noexcept nogil:
        """After each commit. A node that is not yet waited for is fed as it acknowledges."""
        cdef bint are_level = True
        for index in range(list_size(<void*>self.followers)):
            follower = list_item(<void*>self.followers, index)
            if (<Follower>follower).feed is not None:
                are_level &= (<Follower>follower).feed.ship_commit()
        if not are_level:
            self.ship_the_rest()

    cdef void ship_the_rest(self) noexcept with gil:
        self.ship_in_python()

    cdef void hold_output(self, uint16_t session, Slice data) noexcept nogil:
        if self.is_shut or not data.size:
            return
        journal, outlet = &self.core.state.journal, self.outlet(session)
        put_slice(&outlet.held, data)
        push(&outlet.parts, journal.position + journal.staged.size, data.size)
        if not outlet.is_listed:
            outlet.is_listed = True
            (<uint16_t*>extend(&self.listed, sizeof(uint16_t)))[0] = session

    cdef void release_output(self) noexcept nogil:
        cdef size_t kept = 0
        released, sessions = self.released_position(), <uint16_t*>self.listed.at
        for index in range(self.listed.size // sizeof(uint16_t)):
            session = sessions[index]
            outlet = self.outlet(session)
            if size := pop_released(&outlet.parts, released):
                self.write(session, size)
            sessions[kept], outlet.is_listed = session, outlet.held.size != 0
            kept += <size_t>outlet.is_listed
        self.listed.size = kept * sizeof(uint16_t)

    cdef inline void write(self, uint16_t session, size_t size) noexcept nogil:
        outlet = self.outlet(session)
        if outlet.fd_plus_one:
            sent = socket_send(
                outlet.fd_plus_one - 1, outlet.held.at, size, MSG_DONTWAIT | MSG_NOSIGNAL
            )
            drop_front(&outlet.held, max(sent, 0))
            size -= max(sent, 0)
        if size:
            self.write_in_python(session, size)

    cdef void write_in_python(self, uint16_t session, size_t size) noexcept with gil:
        held = &self.outlet(session).held
        data = bytes_of(Slice(held.at, size))
        drop_front(held, size)
        self.deliver(session, data)


cdef class FeedEnd(StreamEnd):
    """Its subclass, in gateway/cluster/feed.py, greets the standby and lets it catch up."""

    cdef Gate gate
    cdef public Follower follower  # once its node is waited for
    cdef public bint is_welcome
    cdef public uint64_t sent, acknowledged  # positions
    cdef public uint64_t bytes_sent, bytes_taken  # of payloads
    cdef public uint64_t date  # whose opening the standby has
    cdef size_t chunk_bytes, window_bytes

    def __init__(
        self, link, size_t most_bytes, Gate gate not None, size_t chunk_bytes, size_t window_bytes
    ):
        StreamEnd.__init__(self, link, most_bytes)
        self.gate, self.chunk_bytes, self.window_bytes = gate, chunk_bytes, window_bytes

    def ship_last_commit(self):
        self.ship_commit()

    cdef bint ship_commit(self) noexcept nogil:
        """If that is all that the standby lacks. Returns whether it has now been sent all."""
        journal = &self.gate.core.state.journal
        frames = last_commit(journal)
        if (
            0 < frames.size <= self.chunk_bytes
            and self.sent + frames.size == journal.position
            and self.date == self.gate.core.segment_date
            and self.bytes_sent - self.bytes_taken < self.window_bytes
        ):
            self.send(STREAM_FRAMES, self.sent, self.date, frames)
            self.sent += frames.size
            self.bytes_sent += STREAM_WORDS_BYTES + frames.size
        return self.sent == journal.position

    cdef bint take_without_gil(self) noexcept nogil:
        position = self.gate.core.state.journal.position
        while self.is_welcome and (ack := self.whole_message_of(STREAM_ACK)) != NULL:
            if not self.acknowledged <= ack.position <= self.sent or ack.mark > self.bytes_sent:
                break  # Python refuses it
            if self.follower is not None:
                self.follower.acknowledged = ack.position
                if ack.mark > self.bytes_taken or ack.position == position:
                    self.follower.has_spoken = True  # it is keeping up, or at least moving
            self.acknowledged, self.bytes_taken = ack.position, ack.mark
            self.pass_over(ack)
        self.gate.release_output()
        if self.unused() or self.follower is None or self.sent < position:
            return False
        return self.gate.released_position() < self.gate.wake_at
