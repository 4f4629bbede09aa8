/* What Cython cannot say: 128-bit products, and vector instructions chosen at run time.
 * Each vector routine has a portable twin that gives the same result. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The journal's records are little-endian structs."
#endif

#ifdef __OPTIMIZE__
#define BUILT_OPTIMISED 1
#else
#define BUILT_OPTIMISED 0
#endif

#ifndef BUILT_GUIDED /* by setup.py */
#define BUILT_GUIDED 0
#endif

/* Journal records and table entries are only 8-byte aligned. */
typedef __int128 wide __attribute__((aligned(8)));

#ifdef __SSE2__
#include <emmintrin.h>

static inline __m128i load128(const char *at) {
    return _mm_loadu_si128((const __m128i *)at);
}

static inline uint32_t unlike_bytes(const char *a, const char *b) {
    return _mm_movemask_epi8(_mm_cmpeq_epi8(load128(a), load128(b))) ^ 0xffff;
}
#endif

static inline uint64_t load64(const char *at) {
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return word;
}

static inline uint32_t load32(const char *at) {
    uint32_t word;
    memcpy(&word, at, sizeof word);
    return word;
}

static inline uint16_t load16(const char *at) {
    uint16_t pair;
    memcpy(&pair, at, sizeof pair);
    return pair;
}

static inline uint64_t fold(uint64_t a, uint64_t b) {
    unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static inline char *load_pointer(char **at) {
    return __atomic_load_n(at, __ATOMIC_ACQUIRE);
}

static inline char *swap_pointer(char **at, char *pointer) {
    return __atomic_exchange_n(at, pointer, __ATOMIC_ACQ_REL);
}

/* Without the empty asm, GCC drops a call to a function that does nothing else. */
static inline void prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

/* Most of what is copied and compared is a few bytes long: too few to be worth a call. */
static inline void copy_bytes(char *to, const char *from, size_t size) {
    if (size > 32) {
        memcpy(to, from, size);
    } else if (size >= 16) {
        memcpy(to, from, 16), memcpy(to + size - 16, from + size - 16, 16);
    } else if (size >= 8) {
        memcpy(to, from, 8), memcpy(to + size - 8, from + size - 8, 8);
    } else if (size >= 4) {
        memcpy(to, from, 4), memcpy(to + size - 4, from + size - 4, 4);
    } else if (size) {
        to[0] = from[0], to[size / 2] = from[size / 2], to[size - 1] = from[size - 1];
    }
}

static inline int same_bytes(const char *a, const char *b, size_t size) {
    if (size > 16) return !memcmp(a, b, size);
    if (size >= 8) return !memcmp(a, b, 8) && !memcmp(a + size - 8, b + size - 8, 8);
    if (size >= 4) return !memcmp(a, b, 4) && !memcmp(a + size - 4, b + size - 4, 4);
    return !size || (a[0] == b[0] && a[size / 2] == b[size / 2] && a[size - 1] == b[size - 1]);
}

/* How many are alike from the start. Every x86-64 processor has SSE2. */
static inline size_t common_bytes(const char *a, const char *b, size_t size) {
    size_t count = 0;
#ifdef __SSE2__
    if (size >= 16) {
        uint32_t unlike;
        for (; count < size - 16; count += 16)
            if ((unlike = unlike_bytes(a + count, b + count))) return count + __builtin_ctz(unlike);
        unlike = unlike_bytes(a + size - 16, b + size - 16);
        return size - 16 + __builtin_ctz(unlike | 1 << 16);
    }
#endif
    while (count < size && a[count] == b[count]) count++;
    return count;
}

static inline size_t bytes_before(const char *text, size_t size, char letter) {
    size_t count = 0;
#ifdef __SSE2__
    for (; count + 16 <= size; count += 16) {
        __m128i alike = _mm_cmpeq_epi8(load128(text + count), _mm_set1_epi8(letter));
        uint32_t found = _mm_movemask_epi8(alike);
        if (found) return count + __builtin_ctz(found);
    }
#endif
    while (count < size && text[count] != letter) count++;
    return count;
}

static inline int product_overflows(wide a, wide b, wide *product) {
    __int128 result;
    if (!(((unsigned __int128)a >> 96) | ((unsigned __int128)b >> 31))) { /* a value times lots */
        *product = (unsigned __int128)a * (uint64_t)b;
        return 0;
    }
    if (!(((unsigned __int128)a | b) >> 63)) {
        *product = (unsigned __int128)(uint64_t)a * (uint64_t)b;
        return 0;
    }
    int overflowed = __builtin_mul_overflow((__int128)a, (__int128)b, &result);
    *product = result;
    return overflowed;
}

static uint32_t sum_portable(const char *data, size_t size) {
    uint32_t sum = 0;
    for (size_t i = 0; i < size; i++) sum += (unsigned char)data[i];
    return sum;
}

/* Lists the offsets of the delimiters and sums the bytes, in one pass. Returns the count. */
static size_t split_portable(const char *data, size_t size, uint32_t *offsets, uint32_t *sum) {
    size_t count = 0;
    *sum = 0;
    for (size_t i = 0; i < size; i++) {
        *sum += (unsigned char)data[i];
        if (data[i] == 1) offsets[count++] = (uint32_t)i;
    }
    return count;
}

static uint32_t crc_of_byte[256];

static uint32_t crc_portable(uint32_t crc, const char *data, size_t size) {
    for (size_t i = 0; i < size; i++) crc = crc_of_byte[(crc ^ data[i]) & 0xff] ^ (crc >> 8);
    return crc;
}

static uint32_t (*byte_sum)(const char *, size_t) = sum_portable;
static size_t (*split_fields)(const char *, size_t, uint32_t *, uint32_t *) = split_portable;
static uint32_t (*crc_extend)(uint32_t, const char *, size_t) = crc_portable;

static inline uint32_t crc32c(const char *data, size_t size) {
    return ~crc_extend(~0u, data, size);
}

#if defined(__x86_64__)
#include "base/avx2.h"
#endif

/* Returns whether vector instructions are now in use. */
static int choose_instructions(int vectors) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte;
        for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0x82F63B78u : 0);
        crc_of_byte[byte] = crc;
    }
    byte_sum = sum_portable, split_fields = split_portable, crc_extend = crc_portable;
#if defined(__x86_64__)
    if (vectors && has_vectors()) {
        prepare_stripes();
        byte_sum = sum_avx2, split_fields = split_avx2, crc_extend = crc_sse42;
        return 1;
    }
#endif
    return 0;
}
