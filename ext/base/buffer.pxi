# Bytes: a view of someone else's, and a growing buffer of one's own.

cdef struct Slice:
    const char* at
    size_t size


cdef struct Buffer:
    char* at
    size_t size
    size_t capacity


cdef void* checked(void* memory) noexcept nogil:
    """Stopping is the safe answer to exhausted memory: nothing uncommitted has been sent."""
    if memory == NULL or memory == MAP_FAILED:
        Py_FatalError("order-gateway is out of memory: lower [bounds] or give it more")
    return memory


cdef inline Slice literal(const char* text) noexcept nogil:
    return Slice(text, strlen(text))


cdef inline bint same(Slice a, Slice b) noexcept nogil:
    return a.size == b.size and same_bytes(a.at, b.at, a.size)


cdef inline bint equals(Slice text, const char* word) noexcept nogil:
    return same(text, literal(word))


cdef inline bint starts_with(Slice text, Slice start) noexcept nogil:
    return text.size >= start.size and same(Slice(text.at, start.size), start)


cdef inline Slice clipped(Slice text, size_t most) noexcept nogil:
    return Slice(text.at, min(text.size, most))


cdef inline size_t padded(size_t size) noexcept nogil:
    return (size + 7) & ~<size_t>7


cdef inline Slice contents(const Buffer* buffer) noexcept nogil:
    return Slice(buffer.at, buffer.size)


cdef void grow(Buffer* buffer, size_t more) noexcept nogil:
    buffer.capacity = max(2 * buffer.capacity, buffer.size + more)
    buffer.at = <char*>checked(realloc(buffer.at, buffer.capacity))


cdef inline char* reserve(Buffer* buffer, size_t more) noexcept nogil:
    """Where `more` bytes may be written. Earlier pointers into the buffer become invalid."""
    if not likely(buffer.size + more <= buffer.capacity):
        grow(buffer, more)
    return buffer.at + buffer.size


cdef inline char* extend(Buffer* buffer, size_t more) noexcept nogil:
    at = reserve(buffer, more)
    buffer.size += more
    return at


cdef inline Buffer* cleared(Buffer* buffer) noexcept nogil:
    buffer.size = 0
    return buffer


cdef inline void put_slice(Buffer* buffer, Slice text) noexcept nogil:
    if text.size:
        copy_bytes(extend(buffer, text.size), text.at, text.size)


cdef inline void put(Buffer* buffer, const char* text) noexcept nogil:
    put_slice(buffer, literal(text))


cdef inline void put_char(Buffer* buffer, char letter) noexcept nogil:
    extend(buffer, 1)[0] = letter


cdef void drop_front(Buffer* buffer, size_t size) noexcept nogil:
    buffer.size -= size
    if size and buffer.size:
        memmove(buffer.at, buffer.at + size, buffer.size)


cdef void free_buffer(Buffer* buffer) noexcept nogil:
    free(buffer.at)
    buffer[0] = Buffer(NULL, 0, 0)


cdef inline Slice slice_of(bytes text):
    return Slice(<const char*>text, len(text))


cdef inline bytes bytes_of(Slice text):
    return text.at[:text.size] if text.size else b""


cdef inline str text_of(Slice text):
    return bytes_of(text).decode(errors="backslashreplace")


cdef void assign(Buffer* buffer, bytes text):
    put_slice(cleared(buffer), slice_of(text))


cdef inline Slice or_else(Slice text, const char* otherwise) noexcept nogil:
    return text if text.size else literal(otherwise)


cdef inline Slice last_bytes(Slice text, size_t most) noexcept nogil:
    size = min(text.size, most)
    return Slice(text.at + text.size - size, size)


cdef inline Slice after(Slice text, size_t size) noexcept nogil:
    return Slice(text.at + size, text.size - size)


cdef inline char* write_slice(char* at, Slice text) noexcept nogil:
    copy_bytes(at, text.at, text.size)
    return at + text.size
