# The standby's end of the stream: whole frames that follow on are journaled, then acknowledged, and
# only then applied. Its subclass, in gateway/cluster/subscription.py, takes everything else.

cdef class SubscriptionEnd(StreamEnd):
    cdef Core core
    cdef object replica
    cdef public uint64_t date  # of the frames that it may take by itself, or 0
    cdef public uint64_t bytes_taken  # of payloads
    cdef public bint has_heard
    cdef uint64_t direct_until  # as the pump's

    def __init__(self, link, size_t most_bytes, replica):
        StreamEnd.__init__(self, link, most_bytes)
        self.core, self.replica = <Core?>replica.engine, replica

    cpdef void send_ack(self):
        self.send(STREAM_ACK, self.core.state.journal.position, self.bytes_taken, Slice(NULL, 0))

    cdef bint take(self) except -1:
        journal = &self.core.state.journal
        if not self.date or journal.staged.size:
            return False
        while (message := self.whole_message_of(STREAM_FRAMES)) != NULL and self.stage(message):
            self.bytes_taken += message.header.size
            self.pass_over(message)
        if journal.sealed:
            self.has_heard = True
            self.store_staged()
        return not self.unused()

    cdef inline bint stage(self, const StreamMessage* message) noexcept:
        """All of its frames, or none."""
        journal = &self.core.state.journal
        if message.position != journal.position + journal.sealed or message.mark != self.date:
            return False
        size = message.header.size - STREAM_WORDS_BYTES
        put_slice(&journal.staged, Slice(<const char*>(message + 1), size))
        frames = after(contents(&journal.staged), journal.sealed)
        if not size or intact_size(frames, message.position) != size:
            journal.staged.size = journal.sealed
            return False
        journal.sealed += size
        return True

    cdef void store_staged(self):
        journal = &self.core.state.journal
        position = journal.position
        cdef bint is_direct = commit_in_place(self.core, self.direct_until)
        if not is_direct:
            self.replica.commit()
        self.send_ack()
        try:
            self.core.restore_frames(last_commit(journal), position, True)
        except ValueError as error:
            raise self.replica.failure(error) from error
        if is_direct and journal.position < self.direct_until:
            self.core.touch_pages()
        else:
            self.direct_until = self.replica.prepare()
