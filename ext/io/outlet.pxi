# One session's output, while it waits for the standbys.

cdef struct Outlet:
    Buffer held
    Queue parts  # (position, size)
    int fd_plus_one  # to write to directly
    bint is_listed


cdef inline size_t pop_released(Queue* parts, uint64_t released) noexcept nogil:
    """Returns their size."""
    cdef size_t size = 0
    while queue_size(parts) and <uint64_t>queue_front(parts).key <= released:
        size += pop(parts).value
    return size


cdef void empty_outlet(Outlet* outlet) noexcept nogil:
    free_buffer(&outlet.held)
    free_queue(&outlet.parts)
