#include "latency.h"

#include <stdio.h>
#include <stdlib.h>

#include "orders.h"
#include "system.h"

static int64_t *samples_ns;
static uint32_t sample_count;
static int64_t start_ns;
static uint32_t first_serial, rate;

void latency_reserve(uint32_t count) {
    samples_ns = allocate(count, sizeof *samples_ns);
}

void latency_schedule(uint32_t orders_per_second) {
    rate = orders_per_second;
    first_serial = orders.started;
    sample_count = 0;
    start_ns = monotonic_ns();
}

int64_t latency_due_ns(uint32_t serial) {
    return start_ns + (serial - first_serial) * SECOND_NS / rate;
}

void latency_record_arrival(uint32_t serial, int64_t arrived_ns) {
    if (rate)
        samples_ns[sample_count++] = arrived_ns - latency_due_ns(serial);
}

static int ascending(const void *left, const void *right) {
    int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

void latency_print(void) {
    static const double percentiles[] = {50, 75, 90, 95, 99, 99.9, 99.99, 100};
    if (!sample_count)
        return;
    qsort(samples_ns, sample_count, sizeof *samples_ns, ascending);
    for (size_t i = 0; i < sizeof percentiles / sizeof *percentiles; i++) {
        size_t rank = percentiles[i] / 100 * (sample_count - 1) + 0.5;
        printf(", \"p%g_us\": %.2f", percentiles[i], samples_ns[rank] / 1e3);
    }
}
