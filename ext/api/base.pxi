# The base of Core: it owns the state, with its time and its memos.

cdef size_t read_through_python(
    void* store, uint64_t position, size_t size, char* into
) noexcept with gil:
    cdef bytes data = (<CoreBase>store).read_stored(position, size)
    size = min(size, <size_t>len(data))
    memcpy(into, <const char*>data, size)
    return size


cdef class CoreBase:
    cdef CoreState state
    cdef Book* book
    cdef public object read_stored
    cdef readonly dict memos

    def __cinit__(self):
        CoreBase.clear(self)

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
        self.book, self.memos = &state.book, {}

    @property
    def wall_ns(self):
        return self.state.journal.now.wall_ns

    @property
    def steady_ns(self):
        return self.state.journal.now.steady_ns

    def advance(self, int64_t wall_ns, int64_t steady_ns):
        advance(&self.state, Time(wall_ns, steady_ns))

    def set_memo(self, str key, bytes value):
        record_memo(&self.state.journal, key, value)
        keep_memo(self.memos, key, value)

    def set_memos(self, list pairs):
        for key, value in pairs:
            record_memo(&self.state.journal, key, value)
            keep_memo(self.memos, key, value)

    def provide_memory(self):
        provide_for_orders(&self.state.book)

    def forget_day(self):
        for index in range(self.state.wire.sessions.count):
            free_buffer(&session_at(&self.state.wire, index).appl_marks)
        reset_book(&self.state.book)
        self.state.request.trader, self.state.request.proposals.size = NULL, 0
        self.memos = {}
