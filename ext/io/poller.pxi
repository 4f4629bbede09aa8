# The order loop's waiting, done without Python or the GIL.
#
# libuv calls `wait_for_work` whenever it is about to poll. That reads the sockets which were handed
# over, and returns only when libuv has something to do: a timer, a callback, or one of its own
# descriptors. So the rest of the service is served as promptly as if libuv had been waiting.

from cpython.pycapsule cimport PyCapsule_GetPointer
from cpython.ref cimport Py_DECREF, Py_INCREF
from libc.stdlib cimport malloc

from os import strerror


cdef extern from "<sys/epoll.h>" nogil:
    ctypedef union epoll_data_t:
        void* ptr
    struct epoll_event:
        uint32_t events
        epoll_data_t data
    enum: EPOLLIN, EPOLL_CLOEXEC, EPOLL_CTL_ADD, EPOLL_CTL_DEL
    int epoll_create1(int flags)
    int epoll_ctl(int epoll, int operation, int fd, epoll_event* event)
    int epoll_wait(int epoll, epoll_event* events, int most, int timeout_ms)


cdef enum:
    EVENTS_AT_ONCE = 8  # libuv's descriptors are looked at again after that many reads
    UV_IDLE = 6
    UV_PREPARE = 9

ctypedef void (*OnHandle)(void* handle) noexcept nogil


cdef struct Libuv:
    # The functions of uvloop's own copy, in the order of LIBUV_FUNCTIONS.
    int (*backend_fd)(void* loop) noexcept nogil
    int (*backend_timeout)(void* loop) noexcept nogil
    void (*update_time)(void* loop) noexcept nogil
    size_t (*handle_size)(int type) noexcept nogil
    int (*prepare_init)(void* loop, void* handle) noexcept nogil
    int (*prepare_start)(void* handle, OnHandle callback) noexcept nogil
    int (*idle_init)(void* loop, void* handle) noexcept nogil
    int (*idle_start)(void* handle, OnHandle callback) noexcept nogil
    int (*idle_stop)(void* handle) noexcept nogil
    void (*close)(void* handle, OnHandle callback) noexcept nogil

LIBUV_FUNCTIONS = (
    "uv_backend_fd", "uv_backend_timeout", "uv_update_time", "uv_handle_size", "uv_prepare_init",
    "uv_prepare_start", "uv_idle_init", "uv_idle_start", "uv_idle_stop", "uv_close",
)


cdef void wait_for_work(void* prepare) noexcept nogil:
    (<Poller>(<void**>prepare)[0]).wait()


cdef void do_nothing(void* idle) noexcept nogil:
    pass


cdef inline int or_raise(int result) except -1:
    if result < 0:
        raise OSError(errno, strerror(errno))
    return result


@cython.final
cdef class Poller:
    cdef Libuv uv
    cdef void* loop
    cdef void* prepare
    cdef void* idle  # while it is started, libuv polls without sleeping
    cdef int epoll
    cdef readonly bint spins
    cdef public IdleStrategy idle_strategy
    cdef set readers
    cdef epoll_event[EVENTS_AT_ONCE] events
    cdef int event_count

    def __cinit__(self, loop, list addresses, bint spins):
        for index, address in enumerate(addresses[:len(LIBUV_FUNCTIONS)]):
            (<size_t*>&self.uv)[index] = address
        self.loop, self.spins, self.readers = PyCapsule_GetPointer(loop, NULL), spins, set()
        self.epoll = or_raise(epoll_create1(EPOLL_CLOEXEC))
        self.control(EPOLL_CTL_ADD, self.uv.backend_fd(self.loop), self.loop)
        self.prepare = checked(malloc(self.uv.handle_size(UV_PREPARE)))
        self.idle = checked(malloc(self.uv.handle_size(UV_IDLE)))
        self.uv.prepare_init(self.loop, self.prepare)
        self.uv.idle_init(self.loop, self.idle)
        (<void**>self.prepare)[0] = <void*>self  # a handle begins with its `data`
        Py_INCREF(self)
        self.uv.prepare_start(self.prepare, wait_for_work)

    def close(self):
        self.uv.close(self.prepare, free)
        self.uv.close(self.idle, free)
        close_descriptor(self.epoll)
        self.readers = None
        Py_DECREF(self)

    def watch(self, Watched reader not None):
        if self.readers is not None and reader not in self.readers:
            self.control(EPOLL_CTL_ADD, reader.fd, <void*>reader)
            self.readers.add(reader)

    def forget(self, Watched reader not None):
        if self.readers is not None and reader in self.readers:
            self.control(EPOLL_CTL_DEL, reader.fd, NULL)
            self.readers.remove(reader)
            for index in range(self.event_count):
                if self.events[index].data.ptr == <void*>reader:
                    self.events[index].data.ptr = NULL

    cdef void control(self, int operation, int fd, void* data):
        cdef epoll_event event
        event.events, event.data.ptr = EPOLLIN, data
        or_raise(epoll_ctl(self.epoll, operation, fd, &event))

    cdef inline int timeout_ms(self) noexcept nogil:
        """0 if libuv has work, and -1 if nothing is due."""
        cdef int ours = -1
        if self.idle_strategy is not None:
            ours = self.idle_strategy.step(not self.event_count)
        self.uv.update_time(self.loop)
        theirs = self.uv.backend_timeout(self.loop)
        return <int>min(<unsigned>ours, <unsigned>theirs)

    cdef inline bint read_sockets(self, int timeout_ms) noexcept nogil:
        """Returns whether a descriptor of libuv's is ready."""
        cdef bint is_ready = False
        self.event_count = epoll_wait(self.epoll, self.events, EVENTS_AT_ONCE, timeout_ms)
        for index in range(self.event_count):
            ready = self.events[index].data.ptr
            if ready == self.loop:
                is_ready = True
            elif ready != NULL:
                (<Watched>ready).read_socket()
        return is_ready

    cdef void wait(self) noexcept nogil:
        self.uv.idle_stop(self.idle)
        timeout_ms = self.timeout_ms()
        while not self.read_sockets(0 if self.spins else timeout_ms):
            if not (timeout_ms := self.timeout_ms()):
                break
        self.uv.idle_start(self.idle, do_nothing)
