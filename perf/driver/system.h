/* The one clock that clients and venue share, memory, and the way out when a run goes wrong. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define SECOND_NS 1000000000LL

int64_t monotonic_ns(void);

/* Zeroed and already faulted in, so that no measurement pays for a page. */
void *allocate(size_t count, size_t size);

_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
