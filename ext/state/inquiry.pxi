# A client's mass status and security list requests, while they are being answered.

cdef struct Inquiries:
    Buffer waiting  # the requests in turn, each after its size as a uint32_t
    size_t count
    int64_t second_began_ns
    int64_t work_this_second
    # Of the first request.
    bint has_begun
    bint is_found  # all that the answer will list
    int64_t trading_date
    uint64_t next_id  # when it began
    size_t cursor  # among those to look at, and then among those found
    Buffer found  # of uint64_t: orders' ids, or instruments' indexes
    Buffer operators  # of uint16_t


cdef void forget_inquiries(Inquiries* inquiries) noexcept nogil:
    free_buffer(&inquiries.waiting)
    free_buffer(&inquiries.found)
    free_buffer(&inquiries.operators)
    inquiries.count, inquiries.has_begun = 0, False


cdef inline size_t found_count(const Inquiries* inquiries) noexcept nogil:
    return inquiries.found.size // sizeof(uint64_t)


cdef inline uint64_t take_found(Inquiries* inquiries) noexcept nogil:
    inquiries.cursor += 1
    return (<uint64_t*>inquiries.found.at)[inquiries.cursor - 1]


cdef inline void add_found(Inquiries* inquiries, uint64_t item) noexcept nogil:
    (<uint64_t*>extend(&inquiries.found, sizeof(uint64_t)))[0] = item
