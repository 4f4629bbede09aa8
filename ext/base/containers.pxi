# Containers that grow a little at a time, so that no order waits for a large copy.

cdef struct Arena:
    # Zeroed pieces of any size, which are only ever freed together.
    Chunks chunks
    size_t used


cdef inline void* allocate(Arena* arena, size_t size) noexcept nogil:
    if arena.used + size > chunk_count(&arena.chunks) * CHUNK_BYTES:
        arena.used = chunk_count(&arena.chunks) * CHUNK_BYTES
        add_chunk(&arena.chunks)
    piece = chunk_at(&arena.chunks, arena.used // CHUNK_BYTES) + arena.used % CHUNK_BYTES
    arena.used += padded(size)
    prefetch(piece + 2 * size)  # new memory is in no cache
    prefetch(piece + 2 * size + size // 2)
    return piece


cdef void free_arena(Arena* arena) noexcept nogil:
    free_chunks(&arena.chunks)
    arena.used = 0


cdef struct Array:
    # Items that never move. Callers pass the item's size, a constant, so no division is run.
    Chunks chunks
    size_t count


cdef inline void* item_at(const Array* array, size_t index, size_t item_size) noexcept nogil:
    per_chunk = <size_t>CHUNK_BYTES // item_size
    if index < per_chunk:
        return chunk_at(&array.chunks, 0) + index * item_size
    return chunk_at(&array.chunks, index // per_chunk) + index % per_chunk * item_size


cdef inline void* reach_item(Array* array, size_t index, size_t item_size) noexcept nogil:
    """The item at `index`, adding zeroed ones up to it."""
    if not likely(index < array.count):
        array.count, array.chunks.is_huge = index + 1, True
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
