/* The load driver: resting orders, a warm-up, then the measured run. See options.c for its use. */
#include <inttypes.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "clients.h"
#include "latency.h"
#include "network.h"
#include "options.h"
#include "venue.h"

enum { START_SECONDS = 120, RESTING_SECONDS = 120, STALL_SECONDS = 10, WARM_UP_DIVISOR = 10 };

/* A phase stops sending at its count or its time, and ends when every order has its answers. */
typedef struct {
    Cycle cycle;
    uint32_t orders, in_flight, rate;
    int64_t duration_ns;
} Phase;

typedef struct {
    uint32_t orders;
    uint64_t requests;
    double seconds;
} Result;

static bool shares_core;

static void start_due_orders(const Phase *phase, uint32_t end_serial, int64_t now_ns) {
    while (orders.started < end_serial && orders.started - orders.finished < phase->in_flight &&
           (!phase->rate || latency_due_ns(orders.started) <= now_ns))
        clients_start_order(phase->cycle.stories[orders.started % phase->cycle.length]);
}

static Result run(Phase phase) {
    const Orders before = orders;
    const int64_t start_ns = monotonic_ns();
    uint32_t end_serial = orders.started + phase.orders;
    int64_t progress_ns = start_ns;
    latency_schedule(phase.rate);

    while (orders.finished < end_serial) {
        int64_t now_ns = monotonic_ns();
        if (now_ns - start_ns >= phase.duration_ns)
            end_serial = orders.started;
        start_due_orders(&phase, end_serial, now_ns);

        uint32_t finished = orders.finished;
        if (!network_poll(0) && shares_core)
            sched_yield();
        if (orders.finished > finished || orders.finished == orders.started)
            progress_ns = now_ns;
        else if (now_ns - progress_ns > STALL_SECONDS * SECOND_NS)
            fail_on_lost_order();
    }
    return (Result){orders.finished - before.finished, orders.requests - before.requests,
                    (double)(monotonic_ns() - start_ns) / SECOND_NS};
}

/* The venue is already answering, so a relay can log on to it and become ready meanwhile. */
static void await_start(void) {
    int64_t deadline_ns = monotonic_ns() + START_SECONDS * SECOND_NS;
    do {
        if (monotonic_ns() > deadline_ns)
            fail("not told to start within %d seconds", START_SECONDS);
        network_poll(5);
    } while (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) < 1);
}

static void rest_orders(const Options *options) {
    Phase phase = {.cycle = {1, {RESTING}},
                   .orders = options->resting,
                   .in_flight = options->in_flight,
                   .duration_ns = RESTING_SECONDS * SECOND_NS};
    if (run(phase).orders < options->resting)
        fail("only %u orders were resting after %d seconds", orders.finished, RESTING_SECONDS);
}

static void print(Result result) {
    printf("{\"orders\": %u, \"requests\": %" PRIu64 ", \"seconds\": %.6f, "
           "\"orders_per_second\": %.0f, \"requests_per_second\": %.0f",
           result.orders, result.requests, result.seconds, result.orders / result.seconds,
           result.requests / result.seconds);
    latency_print();
    puts("}");
    fflush(stdout);
}

/* No order can be accepted before the venue is called again, so the clients wait for that. */
static void fail_over(const Options *options) {
    int64_t deadline_ns = monotonic_ns() + START_SECONDS * SECOND_NS;
    network_expect_failure();
    while (!network_is_called()) {
        if (monotonic_ns() > deadline_ns)
            fail("no standby called the venue within %d seconds", START_SECONDS);
        network_poll(5);
    }
    int64_t called_ns = monotonic_ns();
    clients_log_on(options->clients, options->standby_port, options->tls_ca);
    run((Phase){.cycle = {1, {FILLED}}, .orders = 1, .in_flight = 1, .duration_ns = INT64_MAX});
    int64_t filled_ns = monotonic_ns();
    clients_log_out();
    printf("{\"called_at\": %.6f, \"filled_at\": %.6f}\n", (double)called_ns / SECOND_NS,
           (double)filled_ns / SECOND_NS);
}

int main(int argc, char **argv) {
    const Options options = parse_options(argc, argv);
    const Phase measured = {options.cycle, options.orders, options.in_flight, options.rate,
                            options.seconds * SECOND_NS};
    Phase warm_up = measured;
    warm_up.orders /= WARM_UP_DIVISOR;
    warm_up.duration_ns /= WARM_UP_DIVISOR;

    signal(SIGPIPE, SIG_IGN);
    shares_core = options.standby_port;
    orders.all = allocate(options.resting + warm_up.orders + measured.orders + 1, sizeof(Order));
    orders.symbols = options.symbols;
    if (options.rate)
        latency_reserve(measured.orders);

    printf("{\"venue_port\": %u}\n", venue_open(options.market_data));
    fflush(stdout);
    await_start();
    clients_log_on(options.clients, options.port, options.tls_ca);
    rest_orders(&options);
    run(warm_up);
    Result result = run(measured);
    if (options.standby_port) {
        print(result);
        fail_over(&options);
    } else {
        clients_log_out();
        print(result);
    }
}
