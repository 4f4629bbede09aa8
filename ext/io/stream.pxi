# What both ends of the journal stream share. gateway/cluster/wire.py has the format.
#
# An end takes by itself the messages that every order causes, and leaves the others to Python.
# Without a descriptor, as over TLS and in the simulation, the same code runs through its link.

cdef extern from "<sys/socket.h>" nogil:
    struct iovec:
        const void* iov_base
        size_t iov_len
    struct msghdr:
        iovec* msg_iov
        size_t msg_iovlen
    ssize_t sendmsg(int fd, const msghdr* message, int flags)


cdef enum:
    STREAM_FRAMES = 5
    STREAM_ACK = 8
    STREAM_READ_BYTES = 512 * 1024


cdef packed struct StreamHeader:
    uint32_t kind
    uint32_t size


cdef packed struct StreamMessage:
    # An ACK, or the beginning of FRAMES.
    StreamHeader header
    uint64_t position
    uint64_t mark  # the payload bytes taken, or the trading date


cdef enum:
    STREAM_WORDS_BYTES = 16  # the payload's part of that


cdef class StreamEnd(Watched):
    cdef readonly object link
    cdef public bint sends_directly  # while the link has nothing queued that it would overtake
    cdef public size_t most_bytes  # of a payload
    cdef Buffer inbox
    cdef size_t used  # of the inbox

    def __init__(self, link, size_t most_bytes):
        self.link, self.most_bytes, self.fd = link, most_bytes, -1

    def __dealloc__(self):
        free_buffer(&self.inbox)

    def receive(self, bytes data):
        memcpy(self.make_room(len(data)), <const char*>data, len(data))
        self.inbox.size += len(data)
        self.take()

    def next_message(self):
        if (message := self.whole_message()) == NULL:
            return None
        payload = Slice(<const char*>message + sizeof(StreamHeader), message.header.size)
        self.pass_over(message)
        return message.header.kind, bytes_of(payload)

    @property
    def is_overlong(self):
        header = <const StreamHeader*>(self.inbox.at + self.used)
        return self.unused() >= sizeof(StreamHeader) and header.size > self.most_bytes

    cdef bint take(self) except -1:
        """Takes what it can of the inbox. Returns whether that leaves nothing for Python."""
        return self.take_without_gil()

    cdef bint take_without_gil(self) noexcept nogil:
        return False

    cdef inline size_t unused(self) noexcept nogil:
        return self.inbox.size - self.used

    cdef inline char* make_room(self, size_t size) noexcept nogil:
        drop_front(&self.inbox, self.used)
        self.used = 0
        return reserve(&self.inbox, size + 1)  # so that it is never NULL

    cdef inline const StreamMessage* whole_message(self) noexcept nogil:
        message = <const StreamMessage*>(self.inbox.at + self.used)
        if self.unused() < sizeof(StreamHeader):
            return NULL
        if message.header.size > min(self.most_bytes, self.unused() - sizeof(StreamHeader)):
            return NULL
        return message

    cdef inline const StreamMessage* whole_message_of(self, uint32_t kind) noexcept nogil:
        message = self.whole_message()
        if message == NULL or message.header.kind != kind:
            return NULL
        if message.header.size < STREAM_WORDS_BYTES:
            return NULL
        return message

    cdef inline void pass_over(self, const StreamMessage* message) noexcept nogil:
        self.used += sizeof(StreamHeader) + message.header.size

    cdef void read_socket(self) noexcept nogil:
        into = self.make_room(STREAM_READ_BYTES)
        size = socket_recv(self.fd, into, STREAM_READ_BYTES, MSG_DONTWAIT)
        if size > 0:
            self.inbox.size += size
            if not self.take_without_gil():
                self.finish_in_python(False)
        elif size == 0 or errno not in (EAGAIN, EINTR):
            self.finish_in_python(True)

    cdef void finish_in_python(self, bint is_lost) noexcept with gil:
        link = self.link  # which keeps this end, if the poller lets go of it meanwhile
        try:
            if is_lost:
                link.connection_lost(None)
            elif not self.take():
                link.data_received(b"")
        except Exception as error:
            link.failed(error)

    cdef void send(
        self, uint32_t kind, uint64_t position, uint64_t mark, Slice rest
    ) noexcept nogil:
        cdef StreamMessage start
        cdef iovec[2] parts
        cdef msghdr message
        cdef ssize_t sent = 0
        start = StreamMessage(StreamHeader(kind, STREAM_WORDS_BYTES + rest.size), position, mark)
        if self.sends_directly:
            parts[0], parts[1] = iovec(&start, sizeof(start)), iovec(rest.at, rest.size)
            memset(&message, 0, sizeof(message))
            message.msg_iov, message.msg_iovlen = parts, 2
            sent = sendmsg(self.fd, &message, MSG_DONTWAIT | MSG_NOSIGNAL)
        if sent != <ssize_t>(sizeof(start) + rest.size):
            self.send_through_link(Slice(<const char*>&start, sizeof(start)), rest, max(sent, 0))

    cdef void send_through_link(self, Slice start, Slice rest, size_t sent) noexcept with gil:
        self.link.write((bytes_of(start) + bytes_of(rest))[sent:])
