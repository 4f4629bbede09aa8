# Containers that grow a little at a time, so that no order waits for a large copy.

cdef enum:
    CHUNK_BYTES = 256 * 1024


cdef struct Chunks:
    # Zeroed memory that never moves, and goes back to the system when freed.
    Buffer addresses


cdef inline size_t chunk_count(const Chunks* chunks) noexcept nogil:
    return chunks.addresses.size // sizeof(char*)


cdef inline char* chunk_at(const Chunks* chunks, size_t index) noexcept nogil:
    return (<char**>chunks.addresses.at)[index]


cdef char* add_chunk(Chunks* chunks) noexcept nogil:
    # One call faults in the whole chunk, instead of one order in thirty paying for a page.
    flags = MAP_PRIVATE | MAP_ANONYMOUS | (MAP_POPULATE if chunk_count(chunks) else 0)
    chunk = <char*>checked(mmap(NULL, CHUNK_BYTES, PROT_READ | PROT_WRITE, flags, -1, 0))
    (<char**>extend(&chunks.addresses, sizeof(char*)))[0] = chunk
    return chunk


cdef void free_chunks(Chunks* chunks) noexcept nogil:
    for index in range(chunk_count(chunks)):
        munmap(chunk_at(chunks, index), CHUNK_BYTES)
    free_buffer(&chunks.addresses)


cdef struct Array:
    # Items that never move. Callers pass the item's size, a constant, so no division is run.
    Chunks chunks
    size_t count


cdef inline void* item_at(const Array* array, size_t index, size_t item_size) noexcept nogil:
    per_chunk = <size_t>CHUNK_BYTES // item_size
    return chunk_at(&array.chunks, index // per_chunk) + index % per_chunk * item_size


cdef inline void* reach_item(Array* array, size_t index, size_t item_size) noexcept nogil:
    """The item at `index`, adding zeroed ones up to it."""
    if index >= array.count:
        array.count = index + 1
        while chunk_count(&array.chunks) * (<size_t>CHUNK_BYTES // item_size) <= index:
            add_chunk(&array.chunks)
    return item_at(array, index, item_size)


cdef void free_array(Array* array) noexcept nogil:
    free_chunks(&array.chunks)
    array.count = 0


cdef struct Pair:
    int64_t key
    int64_t value


cdef struct Queue:
    # Pairs, first in and first out.
    Buffer pairs
    size_t taken


cdef inline size_t queue_size(const Queue* queue) noexcept nogil:
    return queue.pairs.size // sizeof(Pair) - queue.taken


cdef inline Pair* queue_front(const Queue* queue) noexcept nogil:
    return <Pair*>queue.pairs.at + queue.taken


cdef inline void push(Queue* queue, int64_t key, int64_t value) noexcept nogil:
    (<Pair*>extend(&queue.pairs, sizeof(Pair)))[0] = Pair(key, value)


cdef inline Pair pop(Queue* queue) noexcept nogil:
    cdef Pair front = queue_front(queue)[0]
    queue.taken += 1
    if queue.taken >= queue_size(queue):
        drop_front(&queue.pairs, queue.taken * sizeof(Pair))
        queue.taken = 0
    return front


cdef void free_queue(Queue* queue) noexcept nogil:
    free_buffer(&queue.pairs)
    queue.taken = 0
