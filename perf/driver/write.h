/* Writes fields straight into a connection's buffer. Inlined, a literal costs a store or two. */
#pragma once

#include <string.h>

#include "scan.h"
#include "system.h"

/* No message has more than ten fields of variable length, so these bounds keep it in its room. */
enum { MAX_VALUE_BYTES = 64, MAX_WRITTEN_BYTES = 999 };

typedef struct {
    char *start, *at;
} Writer;

static inline void put_bytes(Writer *writer, const char *bytes, size_t length) {
    writer->at = mempcpy(writer->at, bytes, length);
}

static inline void put(Writer *writer, const char *literal) {
    put_bytes(writer, literal, strlen(literal));
}

static inline void put_char(Writer *writer, char letter) {
    *writer->at++ = letter;
}

static inline void patch_digits(char *at, uint32_t value, int width) {
    for (; width >= 2; width -= 2, value /= 100) {
        at[width - 2] = '0' + value % 100 / 10;
        at[width - 1] = '0' + value % 10;
    }
    if (width)
        *at = '0' + value;
}

/* Each of the following writes a whole field. `opening` is what comes before the value: "55=". */

static inline void put_text(Writer *writer, const char *opening, Text value) {
    if (value.length == 0 || value.length > MAX_VALUE_BYTES)
        fail("%s cannot be written with a value of %zu bytes", opening, value.length);
    put(writer, opening);
    put_bytes(writer, value.at, value.length);
    put(writer, SOH);
}

static inline void put_letter(Writer *writer, const char *opening, char letter) {
    put(writer, opening);
    put_char(writer, letter);
    put(writer, SOH);
}

static inline void put_padded(Writer *writer, const char *opening, uint32_t value, int width) {
    put(writer, opening);
    patch_digits(writer->at, value, width);
    writer->at += width;
    put(writer, SOH);
}

static inline void put_number(Writer *writer, const char *opening, uint32_t value) {
    int width = 1;
    for (uint64_t bound = 10; value >= bound; bound *= 10)
        width++;
    put_padded(writer, opening, value, width);
}
