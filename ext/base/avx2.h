/* The x86-64 twins of the routines in native.h. None reads outside its input. */
#include <immintrin.h>

#define VECTORS __attribute__((target("avx2,bmi,sse4.2")))

static int has_vectors(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("sse4.2");
}

/* The 32 bytes at `at`. A short tail is loaded overlapping, with the bytes already seen zeroed. */
VECTORS static inline __m256i load_block(const char *data, size_t size, size_t *at) {
    if (*at + 32 <= size) return _mm256_loadu_si256((const __m256i *)(data + *at));
    const __m256i lane = _mm256_setr_epi64x(0x0706050403020100, 0x0f0e0d0c0b0a0908,
                                            0x1716151413121110, 0x1f1e1d1c1b1a1918);
    __m256i seen = _mm256_cmpgt_epi8(_mm256_set1_epi8((char)(*at + 32 - size)), lane);
    *at = size - 32;
    return _mm256_andnot_si256(seen, _mm256_loadu_si256((const __m256i *)(data + *at)));
}

VECTORS static inline __m256i add_bytes(__m256i sums, __m256i block) {
    return _mm256_add_epi64(sums, _mm256_sad_epu8(block, _mm256_setzero_si256()));
}

VECTORS static inline uint32_t total(__m256i sums) {
    __m128i half = _mm_add_epi64(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
    return (uint32_t)(_mm_cvtsi128_si64(half) + _mm_extract_epi64(half, 1));
}

VECTORS static uint32_t sum_avx2(const char *data, size_t size) {
    if (size < 32) return sum_portable(data, size);
    __m256i sums = _mm256_setzero_si256();
    for (size_t at = 0; at < size; at += 32) sums = add_bytes(sums, load_block(data, size, &at));
    return total(sums);
}

VECTORS static size_t split_avx2(const char *data, size_t size, uint32_t *offsets, uint32_t *sum) {
    if (size < 32) return split_portable(data, size, offsets, sum);
    __m256i sums = _mm256_setzero_si256();
    size_t count = 0;
    for (size_t at = 0; at < size; at += 32) {
        __m256i block = load_block(data, size, &at);
        uint32_t found = _mm256_movemask_epi8(_mm256_cmpeq_epi8(block, _mm256_set1_epi8(1)));
        for (; found; found &= found - 1) offsets[count++] = (uint32_t)at + _tzcnt_u32(found);
        sums = add_bytes(sums, block);
    }
    *sum = total(sums);
    return count;
}

/* The CRC instruction takes three cycles but starts one each cycle, so three stripes are summed
 * side by side. A CRC is linear: `past_stripe` moves one over a stripe's length, byte by byte. */
enum { STRIPE = 128 };
static uint32_t past_stripe[4][256];

static void prepare_stripes(void) {
    static const char zeros[STRIPE];
    for (int place = 0; place < 4; place++)
        for (uint32_t byte = 0; byte < 256; byte++)
            past_stripe[place][byte] = crc_portable(byte << (8 * place), zeros, STRIPE);
}

static inline uint32_t skip_stripe(uint32_t crc) {
    return past_stripe[0][crc & 0xff] ^ past_stripe[1][(crc >> 8) & 0xff] ^
           past_stripe[2][(crc >> 16) & 0xff] ^ past_stripe[3][crc >> 24];
}

VECTORS static uint32_t crc_sse42(uint32_t crc, const char *data, size_t size) {
    for (; size >= 3 * STRIPE; data += 3 * STRIPE, size -= 3 * STRIPE) {
        uint64_t first = crc, second = 0, third = 0;
        for (size_t i = 0; i < STRIPE; i += 8) {
            first = _mm_crc32_u64(first, load64(data + i));
            second = _mm_crc32_u64(second, load64(data + STRIPE + i));
            third = _mm_crc32_u64(third, load64(data + 2 * STRIPE + i));
        }
        crc = skip_stripe(skip_stripe((uint32_t)first) ^ (uint32_t)second) ^ (uint32_t)third;
    }
    for (; size >= 8; data += 8, size -= 8) crc = (uint32_t)_mm_crc32_u64(crc, load64(data));
    for (; size; data++, size--) crc = _mm_crc32_u8(crc, *data);
    return crc;
}
