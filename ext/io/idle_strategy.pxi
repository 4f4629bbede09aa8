# What the poller does between reads, while the service's timers rest: the core's ticks, for which
# Python is woken only if they leave it work, and in a busy poll the warming.

from posix.unistd cimport close as close_descriptor


cdef enum:
    TICK_MS = 20
    YIELD_EVERY_NS = 250_000
    WARM_EVERY_NS = 20_000  # a step takes about a microsecond, which an order may have to wait
    STEPS_PER_PREFETCH = 4
    STEPS_PER_ECHO = 17  # it takes several, and traffic any closer keeps the kernel warm by itself
    ECHO_BYTES = 192

TICK_SECONDS = TICK_MS / 1000.0


cdef inline bint has_unlogged_break(const Book* book) noexcept nogil:
    for index in range(break_count(book)):
        if not break_at(book, index).is_logged:
            return True
    return False


@cython.final
cdef class IdleStrategy:
    cdef Pump pump
    cdef WarmUp warm_up
    cdef object wake
    cdef int64_t tick_at_ns, warmed_at_ns, yield_at_ns
    cdef size_t steps, idle_steps
    cdef int echo_fd

    def __cinit__(self, Pump pump not None, wake):
        self.pump, self.wake, self.echo_fd = pump, wake, -1

    def __dealloc__(self):
        if self.echo_fd >= 0:
            close_descriptor(self.echo_fd)

    def warm_with(self, WarmUp warm_up not None, echo):
        self.warm_up, self.echo_fd = warm_up, -1 if echo is None else echo.detach()

    def warm(self, size_t steps):
        for _ in range(steps if self.warm_up is not None else 0):
            self.warm_step()

    cdef inline int step(self, bint is_idle) noexcept nogil:
        """Returns the milliseconds until it is next needed."""
        now_ns = read_clock(CLOCK_MONOTONIC)
        if self.pump.state.journal.staged.size:  # Python is about to flush, or the disk is full
            return TICK_MS
        if not is_idle:
            self.warmed_at_ns, self.idle_steps = now_ns, 0
        if now_ns >= self.tick_at_ns:
            self.tick_at_ns = now_ns + TICK_MS * MILLISECOND
            self.tick()
        elif self.warm_up is not None and now_ns - self.warmed_at_ns >= WARM_EVERY_NS:
            self.warmed_at_ns = now_ns
            self.warm_step()
        # A loop that never sleeps would keep a kill waiting in the web process, on a shared CPU.
        if now_ns >= self.yield_at_ns and (self.warm_up is not None or self.pump.core.is_in_bulk):
            self.yield_at_ns = now_ns + YIELD_EVERY_NS
            sched_yield()
        return (self.tick_at_ns - now_ns + MILLISECOND - 1) // MILLISECOND

    cdef void tick(self) noexcept nogil:
        state = self.pump.state
        self.pump.read_clocks()
        cdef bint has_work = tick(state)
        if state.journal.staged.size or state.wire.to_flush.size:
            has_work |= not self.pump.flush_directly()
        has_work |= self.pump.core.has_journal_news
        if has_work or state.wire.notices.size or has_unlogged_break(&state.book):
            self.wake_python()

    cdef void wake_python(self) noexcept with gil:
        self.wake()

    cdef void warm_step(self) noexcept nogil:
        self.steps += 1
        self.idle_steps += 1
        if self.idle_steps % STEPS_PER_ECHO == 0:
            self.echo()
        elif self.steps % STEPS_PER_PREFETCH:
            self.warm_up.play_line()
        else:
            keep_warm(self.pump.state, self.steps // STEPS_PER_PREFETCH)
            prefetch_bytes(self.pump.inbox_at, WARM_BUFFER_BYTES)
            self.pump.core.touch_pages()

    cdef inline void echo(self) noexcept nogil:
        """Most of a cold order's time goes in the kernel's TCP code, which this runs through."""
        cdef char[ECHO_BYTES] zeros
        if self.echo_fd >= 0:
            memset(zeros, 0, ECHO_BYTES)
            socket_send(self.echo_fd, zeros, ECHO_BYTES, MSG_DONTWAIT | MSG_NOSIGNAL)
            socket_recv(self.echo_fd, zeros, ECHO_BYTES, MSG_DONTWAIT)
