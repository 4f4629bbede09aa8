# A message that is passed on is stored as its differences from the one that came, earlier in the
# same frame. They are found by comparing the bytes, so they are exact whatever was changed.
#
# First comes the distance from the record back to that source. Then, until the text is whole:
# the size of a run of new bytes, those bytes, how many to copy from the source, and how many of the
# source to pass over.

cdef enum:
    MAX_REACH_BYTES = 64 * 1024  # a resend reads that far back
    LEAST_COPY_BYTES = 3  # "11="


cdef inline size_t most_differences(size_t size) noexcept nogil:
    return 4 * size + 2 * MAX_SIZE_BYTES


cdef inline size_t rest_of_field(Slice text) noexcept nogil:
    """Up to its delimiter."""
    return bytes_before(text.at, text.size, SOH)


cdef inline char* write_text(char* at, Slice text) noexcept nogil:
    return write_slice(write_size(at, text.size), text)


cdef inline char* write_differences(char* at, Slice text, Slice source) noexcept nogil:
    """Expects fields to be added or to change their values. Anything else only takes more room."""
    cdef size_t passed, new = 0
    while new < text.size:
        alike = common_bytes(text.at + new, source.at, min(text.size - new, source.size))
        if alike < LEAST_COPY_BYTES:
            new = min(new + rest_of_field(after(text, new)) + 1, text.size)
            continue
        at = write_size(write_text(at, clipped(text, new)), alike)
        text, source = after(text, new + alike), after(source, alike)
        if not text.size:
            return at
        new = passed = 0
        if (text.at - 1)[0] != SOH:
            new, passed = rest_of_field(text), rest_of_field(source)
        at, source = write_size(at, passed), after(source, passed)
    return write_text(at, text) if text.size else at


cdef inline size_t copy_input(Input* input, size_t size, Buffer* out) noexcept nogil:
    if (run := take_input(input, size)) != NULL and out != NULL:
        put_slice(out, Slice(run, size))
    return size


cdef void read_differences(Input* input, Input source, size_t size, Buffer* out) noexcept nogil:
    """`out` is NULL to pass over them."""
    cdef size_t done = 0
    while done < size and not input.is_spoilt:
        done += copy_input(input, read_size(input), out)
        if done < size:
            done += copy_input(&source, read_size(input), out)
        if done < size:
            take_input(&source, read_size(input))
    input.is_spoilt |= source.is_spoilt or done != size
