# What the poller reads, and the calls that everything here makes on a socket.

from libc.errno cimport EAGAIN, EINTR, errno


cdef extern from "<sys/socket.h>" nogil:
    ssize_t socket_send "send"(int fd, const void* data, size_t size, int flags)
    ssize_t socket_recv "recv"(int fd, void* into, size_t size, int flags)
    enum: MSG_DONTWAIT, MSG_NOSIGNAL


cdef class Watched:
    cdef public int fd  # its own descriptor for a socket without TLS, or -1

    cdef void read_socket(self) noexcept nogil:
        pass
