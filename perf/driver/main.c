/* The load driver: it obeys a command on each line of its input. See options.c for its use. */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "clients.h"
#include "latency.h"
#include "network.h"
#include "options.h"
#include "venue.h"

enum { PATIENCE_SECONDS = 120, RESTING_IN_FLIGHT = 512 };

static void send_all(Story story, uint32_t count, const Options *options) {
    Slice slice = {.cycle = {1, {story}},
                   .orders = count,
                   .in_flight = RESTING_IN_FLIGHT,
                   .duration_ms = PATIENCE_SECONDS * 1000,
                   .shares_core = options->standby_port};
    uint32_t answered = slice_run(slice).orders;
    if (answered < count)
        fail("only %u of %u orders went in %d seconds", answered, count, PATIENCE_SECONDS);
}

static void start(const Options *options) {
    clients_log_on(options->clients, options->port, options->tls_ca);
    send_all(RESTING, options->resting, options);
    puts("{}");
}

static void run_slice(const Options *options, const char *line) {
    Slice slice = {.cycle = options->cycle, .shares_core = options->standby_port};
    if (sscanf(line, "slice %u %u %u %u %u", &slice.duration_ms, &slice.orders, &slice.in_flight,
               &slice.rate, &slice.settle_ms) != 5)
        fail("not a command: %s", line);
    if (slice.in_flight > MAX_IN_FLIGHT || slice.orders > MAX_ORDERS)
        fail("a slice takes up to %d orders, with %d in flight", MAX_ORDERS, MAX_IN_FLIGHT);
    if (slice.rate && !slice.in_flight)
        fail("a paced slice needs an order in flight");
    network_stamp(slice.rate);
    Outcome outcome = slice_run(slice);
    printf("{\"orders\": %u, \"requests\": %" PRIu64 ", \"seconds\": %.6f, "
           "\"pause_seconds\": %.6f, \"samples_us\": ",
           outcome.orders, outcome.requests, (double)outcome.took_ns / SECOND_NS,
           (double)outcome.pause_ns / SECOND_NS);
    latency_print();
    puts("}");
}

/* No order can be accepted before the venue is called again, so the clients wait for that. */
static void fail_over(const Options *options) {
    int64_t deadline_ns = monotonic_ns() + PATIENCE_SECONDS * SECOND_NS;
    network_expect_failure();
    puts("{}");
    while (!network_is_called()) {
        if (monotonic_ns() > deadline_ns)
            fail("no standby called the venue within %d seconds", PATIENCE_SECONDS);
        network_poll(5);
    }
    clients_log_on(options->clients, options->standby_port, options->tls_ca);
    send_all(FILLED, 1, options);
    printf("{\"filled_at\": %.6f}\n", (double)monotonic_ns() / SECOND_NS);
}

int main(int argc, char **argv) {
    const Options options = parse_options(argc, argv);
    signal(SIGPIPE, SIG_IGN);
    setvbuf(stdin, NULL, _IONBF, 0); /* or a line could wait where poll() does not see it */
    setvbuf(stdout, NULL, _IOLBF, 0);
    orders.all = allocate(MAX_ORDERS + 1, sizeof(Order));
    orders.symbols = options.symbols;
    orders.accounts = options.accounts;
    latency_reserve();
    printf("{\"venue_port\": %u}\n", venue_open(options.market_data));

    for (char line[128];;) {
        network_serve_until_readable(STDIN_FILENO);
        if (!fgets(line, sizeof line, stdin) || !strcmp(line, "stop\n"))
            break;
        if (!strcmp(line, "start\n"))
            start(&options);
        else if (!strcmp(line, "failover\n"))
            fail_over(&options);
        else
            run_slice(&options, line);
    }
    clients_log_out();
    puts("{}");
}
