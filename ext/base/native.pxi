# The C library, and native.h.

cimport cython
from libc.stdint cimport (
    INT64_MAX, INT64_MIN, UINT64_MAX, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t,
)
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memchr, memcmp, memcpy, memmove, memset, strlen, strstr
from posix.mman cimport (
    MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, PROT_READ, PROT_WRITE, mmap, munmap,
)


cdef extern from "<string.h>" nogil:
    void* memmem(const void* haystack, size_t size, const void* needle, size_t needle_size)


cdef extern from "<sys/mman.h>" nogil:
    enum: MADV_HUGEPAGE, MADV_NOHUGEPAGE
    int madvise(void* address, size_t size, int advice)


cdef extern from "<sched.h>" nogil:
    int sched_yield()


cdef extern from "Python.h" nogil:
    void Py_FatalError(const char* message)


cdef extern from "base/native.h" nogil:
    const bint BUILT_OPTIMISED
    const bint BUILT_GUIDED
    ctypedef long long wide  # 128 bits
    uint64_t load64(const char* at)
    uint32_t load32(const char* at)
    uint16_t load16(const char* at)
    int leading_zeros "__builtin_clzll"(uint64_t word)
    size_t trailing_zeros "(size_t)__builtin_ctzll"(uint64_t word)
    uint64_t swap_bytes "__builtin_bswap64"(uint64_t word)
    bint likely(bint condition)
    uint64_t fold(uint64_t a, uint64_t b)
    void copy_bytes(char* to, const char* source, size_t size)
    bint same_bytes(const char* a, const char* b, size_t size)
    size_t common_bytes(const char* a, const char* b, size_t size)
    size_t bytes_before(const char* text, size_t size, char letter)
    bint product_overflows(wide a, wide b, wide* product)
    uint32_t byte_sum(const char* data, size_t size)
    size_t split_fields(const char* data, size_t size, uint32_t* offsets, uint32_t* sum)
    uint32_t crc32c(const char* data, size_t size)
    bint choose_instructions(bint vectors)
    char* load_pointer(char** at)
    char* swap_pointer(char** at, char* pointer)
    void prefetch(const void* address)


def use_vectors(bint wanted):
    """Choose the vector routines, if the CPU has them, or the portable ones. Returns which."""
    return choose_instructions(wanted)


IS_OPTIMISED = BUILT_OPTIMISED
IS_GUIDED = BUILT_GUIDED
choose_instructions(True)
