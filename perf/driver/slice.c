#include "slice.h"

#include <sched.h>

#include "clients.h"
#include "latency.h"
#include "network.h"
#include "schedule.h"
#include "venue.h"

enum { STALL_SECONDS = 10 };

static uint64_t orders_in(const Slice *slice, uint32_t ms) {
    const Script *script = script_of(&(Order){.story = slice->cycle.stories[0]});
    return (uint64_t)slice->rate * ms / 1000 / strlen(script->requests);
}

/* A paced slice sends all that its time holds, however late. */
static uint32_t count_of(const Slice *slice) {
    if (!slice->rate)
        return slice->orders;
    uint64_t count = orders_in(slice, slice->settle_ms) + orders_in(slice, slice->duration_ms);
    if (slice->cycle.length > 1 || count > MAX_SAMPLES)
        fail("a paced slice takes one kind of order, and at most %d", MAX_SAMPLES);
    return count;
}

static void start_due_orders(const Slice *slice, uint32_t end_serial, int64_t now_ns) {
    while (orders.started < end_serial && orders.started - orders.finished < slice->in_flight) {
        if (orders.started == MAX_ORDERS)
            fail("a run has room for %d orders", MAX_ORDERS);
        const Cycle *cycle = &slice->cycle;
        orders.all[orders.started].story = cycle->stories[orders.started % cycle->length];
        if (is_paced() && request_due_ns(orders.started) > now_ns)
            return;
        clients_start_order();
    }
}

Outcome slice_run(Slice slice) {
    const Orders before = orders;
    uint32_t end_serial = orders.started + count_of(&slice);
    latency_begin(orders.started + orders_in(&slice, slice.settle_ms));
    schedule_begin(slice.rate);
    refresh_timestamp();
    const int64_t start_ns = monotonic_ns();
    int64_t progress_ns = start_ns, turn_ns = start_ns, pause_ns = 0;

    while (orders.finished < end_serial) {
        int64_t now_ns = monotonic_ns();
        if (now_ns - turn_ns > pause_ns)
            pause_ns = now_ns - turn_ns;
        turn_ns = now_ns;
        if (!is_paced() && now_ns - start_ns >= slice.duration_ms * (SECOND_NS / 1000))
            end_serial = orders.started;
        start_due_orders(&slice, end_serial, now_ns);
        clients_send_due(now_ns);
        venue_send_due(now_ns);

        uint32_t finished = orders.finished;
        if (!network_poll(0) && slice.shares_core)
            sched_yield();
        if (orders.finished > finished || orders.finished == orders.started)
            progress_ns = now_ns;
        else if (now_ns - progress_ns > STALL_SECONDS * SECOND_NS)
            fail_on_lost_order();
    }
    return (Outcome){orders.finished - before.finished, orders.requests - before.requests,
                     monotonic_ns() - start_ns, pause_ns};
}
