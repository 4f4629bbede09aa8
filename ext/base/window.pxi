# A total over the last second, sliding.

cdef struct Window:
    Queue amounts  # (time, amount)
    int64_t total


cdef inline int64_t window_total(Window* window, int64_t now_ns) noexcept nogil:
    while queue_size(&window.amounts) and queue_front(&window.amounts).key <= now_ns - SECOND:
        window.total -= pop(&window.amounts).value
    return window.total


cdef inline void window_add(Window* window, int64_t now_ns, int64_t amount) noexcept nogil:
    # At most one pair for each read of the last second, which bounds the queue.
    window.total = window_total(window, now_ns) + amount
    size = queue_size(&window.amounts)
    if size and queue_front(&window.amounts)[size - 1].key == now_ns:
        queue_front(&window.amounts)[size - 1].value += amount
    else:
        push(&window.amounts, now_ns, amount)
