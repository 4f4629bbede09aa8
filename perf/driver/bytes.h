/* The two passes over every byte, in vectors. Both may read up to a block past their end. */
#pragma once

#include <stdint.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { BLOCK_BYTES = 64 };

/* A bit for each SOH in a block. */
static inline uint64_t delimiters(const char *block) {
    uint64_t found = 0;
#ifdef __SSE2__
    for (int i = 0; i < BLOCK_BYTES; i += sizeof(__m128i)) {
        __m128i bytes = _mm_loadu_si128((const __m128i *)(block + i));
        found |= (uint64_t)_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(1))) << i;
    }
#else
    for (int i = 0; i < BLOCK_BYTES; i++)
        found |= (uint64_t)(block[i] == 1) << i;
#endif
    return found;
}

static inline uint8_t checksum(const char *from, const char *to) {
    typedef uint8_t Lanes __attribute__((vector_size(16), aligned(1), may_alias));
    const Lanes place = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    Lanes sums = {0};
    for (; from + sizeof(Lanes) <= to; from += sizeof(Lanes))
        sums += *(const Lanes *)from;
    sums += *(const Lanes *)from & (Lanes)(place < (uint8_t)(to - from));
    uint8_t sum = 0;
    for (unsigned i = 0; i < sizeof(Lanes); i++)
        sum += sums[i];
    return sum;
}
