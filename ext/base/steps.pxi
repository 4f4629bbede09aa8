# A sliding window of any length in fixed memory. It is kept in tenths, and a tenth goes only when
# all of it is too old, so the window errs toward the longer.

cdef enum:
    STEPS_IN_WINDOW = 10
    KEPT_STEPS = 12  # one more at each end


cdef struct Step:
    int64_t until_ns
    uint64_t first  # the caller's number for the first thing in it
    int64_t count
    wide amount


cdef struct Steps:
    int64_t count  # these two of all the steps
    wide amount
    size_t size
    Step[KEPT_STEPS] steps


cdef inline Steps* slide(Steps* window, int64_t length_ns, int64_t now_ns) noexcept nogil:
    while window.size and window.steps[0].until_ns <= now_ns - length_ns:
        window.count -= window.steps[0].count
        window.amount -= window.steps[0].amount
        window.size -= 1
        memmove(&window.steps[0], &window.steps[1], window.size * sizeof(Step))
    return window


cdef inline void add_to_steps(
    Steps* window, int64_t length_ns, int64_t now_ns, Step more
) noexcept nogil:
    size = slide(window, length_ns, now_ns).size
    if not size or window.steps[size - 1].until_ns <= now_ns:
        if size == KEPT_STEPS:  # the window has been made longer, so the oldest are short
            size -= 1
            window.steps[0].until_ns = window.steps[1].until_ns
            window.steps[0].count += window.steps[1].count
            window.steps[0].amount += window.steps[1].amount
            memmove(&window.steps[1], &window.steps[2], (size - 1) * sizeof(Step))
        window.steps[size] = Step(now_ns + length_ns // STEPS_IN_WINDOW, more.first, 0, 0)
        window.size = size = size + 1
    window.steps[size - 1].count += more.count
    window.steps[size - 1].amount += more.amount
    window.count, window.amount = window.count + more.count, window.amount + more.amount


cdef inline void uncount(Steps* window, uint64_t number) noexcept nogil:
    """The thing of that number, if it is still in the window."""
    cdef size_t index = window.size
    while index and window.steps[index - 1].first > number:
        index -= 1
    if index and window.steps[index - 1].count:
        window.steps[index - 1].count -= 1
        window.count -= 1


cdef struct Least:
    # The least value in the window. Each that is kept is later and higher than the one before.
    uint32_t size
    uint32_t generation  # the caller's
    Pair[KEPT_STEPS] steps  # (until when, value)


cdef inline int64_t least_in(Least* window, int64_t length_ns, int64_t now_ns) noexcept nogil:
    """NO_LIMIT if there is none."""
    while window.size and window.steps[0].key <= now_ns - length_ns:
        window.size -= 1
        memmove(&window.steps[0], &window.steps[1], window.size * sizeof(Pair))
    return window.steps[0].value if window.size else NO_LIMIT


cdef inline void add_to_least(
    Least* window, int64_t length_ns, int64_t now_ns, int64_t value
) noexcept nogil:
    until_ns = now_ns + length_ns // STEPS_IN_WINDOW
    least_in(window, length_ns, now_ns)
    if window.size and now_ns < window.steps[window.size - 1].key:
        until_ns = window.steps[window.size - 1].key
    while window.size and window.steps[window.size - 1].value >= value:
        window.size -= 1
    if window.size and window.steps[window.size - 1].key == until_ns:
        return
    if window.size == KEPT_STEPS:  # as in `add_to_steps`
        window.size -= 1
        window.steps[0].key = window.steps[1].key
        memmove(&window.steps[1], &window.steps[2], (window.size - 1) * sizeof(Pair))
    window.steps[window.size] = Pair(until_ns, value)
    window.size += 1
