# Zeroed memory that never moves, taken from the system a region at a time.
#
# A container's first region is left untouched unless it is provided, so that a small one costs
# nothing. Later ones come from a stock that another thread has faulted in, if it can keep up.
#
# Of those, only what is read at random gets huge pages. In a virtual machine one can take
# milliseconds to fault in, and nothing else runs on that CPU meanwhile.

cdef enum:
    CHUNK_BYTES = 256 * 1024
    REGION_BYTES = 2 * 1024 * 1024
    CHUNKS_PER_REGION = 8
    PIECE_BYTES = 64 * 1024
    STOCKED_REGIONS = 2
    POPULATE_WRITE = 23  # for madvise, since Linux 5.14

cdef char* STOCK[2][STOCKED_REGIONS]  # by whether they are huge pages


cdef struct Chunks:
    Buffer addresses
    bint is_huge
    size_t faulted  # the chunks up to this one need no more page faults


cdef inline size_t chunk_count(const Chunks* chunks) noexcept nogil:
    return chunks.addresses.size // sizeof(char*)


cdef inline char* chunk_at(const Chunks* chunks, size_t index) noexcept nogil:
    return (<char**>chunks.addresses.at)[index]


cdef char* map_region(bint is_huge) noexcept nogil:
    mapped = <char*>checked(
        mmap(NULL, 2 * REGION_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
    )
    cdef size_t before = -<size_t>mapped % REGION_BYTES
    if before:
        munmap(mapped, before)
    munmap(mapped + before + REGION_BYTES, REGION_BYTES - before)
    madvise(mapped + before, REGION_BYTES, MADV_HUGEPAGE if is_huge else MADV_NOHUGEPAGE)
    return mapped + before


cdef char* take_stocked(bint is_huge) noexcept nogil:
    for index in range(<size_t>STOCKED_REGIONS):
        if (region := swap_pointer(&STOCK[is_huge][index], NULL)) != NULL:
            return region
    return NULL


cdef void restock(char** place, bint is_huge) noexcept nogil:
    if load_pointer(place) != NULL:
        return
    region = map_region(is_huge)
    for piece in range(<size_t>REGION_BYTES // PIECE_BYTES):
        madvise(region + piece * PIECE_BYTES, PIECE_BYTES, POPULATE_WRITE)
        sched_yield()  # to an order loop on the same CPU
    if (spare := swap_pointer(place, region)) != NULL:
        munmap(spare, REGION_BYTES)


def stock_memory():
    with nogil:
        for index in range(<size_t>STOCKED_REGIONS):
            restock(&STOCK[0][index], False)
            restock(&STOCK[1][index], True)


cdef void add_chunk(Chunks* chunks) noexcept nogil:
    count = chunk_count(chunks)
    if count % CHUNKS_PER_REGION:
        chunk = chunk_at(chunks, count - 1) + CHUNK_BYTES
    elif count and (chunk := take_stocked(chunks.is_huge)) != NULL:
        chunks.faulted = count + CHUNKS_PER_REGION
    else:
        chunk = map_region(count and chunks.is_huge)
    if count and count >= chunks.faulted:  # one call costs less than a fault for each page
        madvise(chunk, CHUNK_BYTES, POPULATE_WRITE)
    (<char**>extend(&chunks.addresses, sizeof(char*)))[0] = chunk


cdef void provide(Chunks* chunks) noexcept nogil:
    """For a container that grows with the orders: a huge page, taken before any of them comes."""
    if not chunks.faulted:
        if not chunk_count(chunks):
            add_chunk(chunks)
        madvise(chunk_at(chunks, 0), REGION_BYTES, MADV_HUGEPAGE)
        madvise(chunk_at(chunks, 0), REGION_BYTES, POPULATE_WRITE)
        chunks.faulted = CHUNKS_PER_REGION


cdef void clear_chunks(Chunks* chunks, size_t used) noexcept nogil:
    for index in range((used + CHUNK_BYTES - 1) // CHUNK_BYTES):
        memset(chunk_at(chunks, index), 0, min(used - index * CHUNK_BYTES, <size_t>CHUNK_BYTES))


cdef void free_chunks(Chunks* chunks) noexcept nogil:
    for index in range(chunk_count(chunks)):
        if index % CHUNKS_PER_REGION == 0:
            munmap(chunk_at(chunks, index), REGION_BYTES)
    free_buffer(&chunks.addresses)
    chunks.faulted = 0
