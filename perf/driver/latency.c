#include "latency.h"

#include <stdio.h>

#include "orders.h"
#include "schedule.h"

/* An order has one message on its way at a time. */
typedef struct {
    int64_t written_ns, kernel_ns;
} Departure;

typedef struct {
    int64_t *ns;
    uint32_t count;
} Samples;

static Departure *departures;
static Samples by_driver[LEGS], by_kernel[LEGS];
static uint32_t first_timed;

void latency_reserve(void) {
    departures = allocate(MAX_SAMPLES, sizeof *departures);
    for (Leg leg = 0; leg < LEGS; leg++) {
        by_driver[leg].ns = allocate(MAX_SAMPLES, sizeof(int64_t));
        by_kernel[leg].ns = allocate(MAX_SAMPLES, sizeof(int64_t));
    }
}

void latency_begin(uint32_t first_serial) {
    first_timed = first_serial;
    for (Leg leg = 0; leg < LEGS; leg++)
        by_driver[leg].count = by_kernel[leg].count = 0;
}

void latency_send(Session *session, uint32_t serial) {
    if (!is_paced())
        return;
    int64_t written_ns = monotonic_ns();
    connection_flush(&session->connection);
    int64_t kernel_ns = take_sent_stamp_ns(session->connection.socket);
    if (serial >= first_timed)
        departures[serial - first_timed] = (Departure){written_ns, kernel_ns};
}

static void add(Samples *samples, int64_t ns) {
    samples->ns[samples->count++] = ns;
}

void latency_record_arrival(const Session *session, uint32_t serial, Leg leg) {
    if (!is_paced() || serial < first_timed)
        return;
    Departure left = departures[serial - first_timed];
    int64_t from_ns = leg == ORDER ? request_due_ns(serial) : left.written_ns;
    add(&by_driver[leg], session->read_at_ns - from_ns);
    if (left.kernel_ns && session->connection.received_stamp_ns)
        add(&by_kernel[leg], session->connection.received_stamp_ns - left.kernel_ns);
}

static void print_list(const char *before, const char *name, Samples samples) {
    printf("%s%s\": [", before, name);
    for (uint32_t i = 0; i < samples.count; i++)
        printf("%s%.2f", i ? "," : "", samples.ns[i] / 1e3);
    putchar(']');
}

void latency_print(void) {
    static const char *const names[] = {[ORDER] = "order", [FILL] = "fill", [CANCEL] = "cancel"};
    for (Leg leg = 0; leg < LEGS; leg++) {
        print_list(leg ? ", \"" : "{\"", names[leg], by_driver[leg]);
        print_list(", \"kernel_", names[leg], by_kernel[leg]);
    }
    putchar('}');
}
