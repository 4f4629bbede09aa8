# Zeroed memory that never moves, taken from the system a region at a time.
#
# A container's first region is left untouched, so that a small one costs nothing. Later ones are
# huge pages, which another thread has faulted in beforehand if it can keep up.

cdef enum:
    CHUNK_BYTES = 256 * 1024
    REGION_BYTES = 2 * 1024 * 1024
    CHUNKS_PER_REGION = 8
    STOCKED_REGIONS = 4
    POPULATE_WRITE = 23  # for madvise, since Linux 5.14

cdef char* STOCK[STOCKED_REGIONS]


cdef struct Chunks:
    Buffer addresses
    bint is_provided  # its first region has been faulted in


cdef inline size_t chunk_count(const Chunks* chunks) noexcept nogil:
    return chunks.addresses.size // sizeof(char*)


cdef inline char* chunk_at(const Chunks* chunks, size_t index) noexcept nogil:
    return (<char**>chunks.addresses.at)[index]


cdef char* map_region() noexcept nogil:
    mapped = <char*>checked(
        mmap(NULL, 2 * REGION_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
    )
    cdef size_t before = -<size_t>mapped % REGION_BYTES
    if before:
        munmap(mapped, before)
    munmap(mapped + before + REGION_BYTES, REGION_BYTES - before)
    return mapped + before


cdef char* fault_in(char* region) noexcept nogil:
    madvise(region, REGION_BYTES, MADV_HUGEPAGE)
    madvise(region, REGION_BYTES, POPULATE_WRITE)
    return region


cdef char* take_region() noexcept nogil:
    for index in range(<size_t>STOCKED_REGIONS):
        if (region := swap_pointer(&STOCK[index], NULL)) != NULL:
            return region
    return fault_in(map_region())


def stock_memory():
    with nogil:
        for index in range(<size_t>STOCKED_REGIONS):
            if load_pointer(&STOCK[index]) == NULL:
                if (spare := swap_pointer(&STOCK[index], fault_in(map_region()))) != NULL:
                    munmap(spare, REGION_BYTES)


cdef void add_chunk(Chunks* chunks) noexcept nogil:
    count = chunk_count(chunks)
    if count % CHUNKS_PER_REGION:
        chunk = chunk_at(chunks, count - 1) + CHUNK_BYTES
    else:
        chunk = take_region() if count else map_region()
    (<char**>extend(&chunks.addresses, sizeof(char*)))[0] = chunk


cdef void provide(Chunks* chunks) noexcept nogil:
    """For a container that grows with the orders, so that none of them waits for a page."""
    if not chunks.is_provided:
        if not chunk_count(chunks):
            add_chunk(chunks)
        fault_in(chunk_at(chunks, 0))
        chunks.is_provided = True


cdef void clear_chunks(Chunks* chunks, size_t used) noexcept nogil:
    for index in range((used + CHUNK_BYTES - 1) // CHUNK_BYTES):
        memset(chunk_at(chunks, index), 0, min(used - index * CHUNK_BYTES, <size_t>CHUNK_BYTES))


cdef void free_chunks(Chunks* chunks) noexcept nogil:
    for index in range(chunk_count(chunks)):
        if index % CHUNKS_PER_REGION == 0:
            munmap(chunk_at(chunks, index), REGION_BYTES)
    free_buffer(&chunks.addresses)
    chunks.is_provided = False
