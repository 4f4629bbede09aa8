#include "options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "network.h"

static const char USAGE[] =
    "usage: driver MODE --port N [OPTION VALUE]...\n"
    "\n"
    "Plays FIX 4.4 clients and their venue around a relay on loopback. Prints the venue's port,\n"
    "starts on a line or the end of standard input, and prints the result as JSON.\n"
    "\n"
    "  throughput   each order is filled\n"
    "  latency      the same, at 5,000 orders a second\n"
    "  refusals     each order is outside the price band, and must be refused\n"
    "  mix          of ten orders one is filled, three are cancelled, and six are replaced twice\n"
    "               and then cancelled; the venue sends market data\n"
    "  scale        throughput with 200 clients, 100,000 symbols and 1,000,000 resting orders\n"
    "\n"
    "  --port N       where the relay accepts clients\n"
    "  --orders N     stop after this many orders (1,500,000)\n"
    "  --seconds N    or after this long (5); a warm-up a tenth as long comes first\n"
    "  --in-flight N  most orders in progress at once (512)\n"
    "  --rate N       send this many orders a second, and measure their latency\n"
    "  --clients N, --symbols N, --resting N\n"
    "  --tls-ca FILE  clients use TLS and trust these certificates\n"
    "  --standby-port N  give way to a standby on this core. After the result, await the relay's\n"
    "                 death, carry on at this port, and print when an order was first filled there\n";

static const Options MODES[] = {
    {.mode = "throughput", .cycle = {1, {FILLED}}},
    {.mode = "latency", .cycle = {1, {FILLED}}, .rate = 5000},
    {.mode = "refusals", .cycle = {1, {REFUSED}}},
    {.mode = "mix",
     .cycle = {10, {FILLED, REPLACED, REPLACED, CANCELLED, REPLACED, REPLACED, CANCELLED, REPLACED,
                    CANCELLED, REPLACED}},
     .market_data = true},
    {.mode = "scale", .cycle = {1, {FILLED}}, .clients = 200, .symbols = 100000,
     .resting = 1000000},
};

static _Noreturn void usage(void) {
    fputs(USAGE, stderr);
    exit(2);
}

static Options defaults_of(const char *mode) {
    for (size_t i = 0; i < sizeof MODES / sizeof *MODES; i++) {
        Options options = MODES[i];
        if (strcmp(options.mode, mode))
            continue;
        options.clients = options.clients ?: 1;
        options.symbols = options.symbols ?: 1;
        options.orders = 1500000;
        options.seconds = 5;
        options.in_flight = 512;
        return options;
    }
    usage();
}

static void set(Options *options, const char *name, const char *value) {
    const struct {
        const char *name;
        uint32_t *field, least, most;
    } numbers[] = {
        {"--port", &options->port, 1, UINT16_MAX},
        {"--standby-port", &options->standby_port, 1, UINT16_MAX},
        /* With the warm-up and the resting orders, serials stay within their eight digits. */
        {"--orders", &options->orders, 1, 80000000},
        {"--resting", &options->resting, 0, 10000000},
        {"--seconds", &options->seconds, 1, 3600},
        {"--in-flight", &options->in_flight, 1, 8192},
        {"--rate", &options->rate, 1, 10000000},
        {"--clients", &options->clients, 1, MAX_CLIENTS},
        {"--symbols", &options->symbols, 1, MAX_SYMBOLS},
    };
    if (!strcmp(name, "--tls-ca")) {
        options->tls_ca = value;
        return;
    }
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        if (strcmp(name, numbers[i].name))
            continue;
        char *end;
        long parsed = strtol(value, &end, 10);
        if (end == value || *end || parsed < numbers[i].least || parsed > numbers[i].most)
            fail("%s takes a number from %u to %u", name, numbers[i].least, numbers[i].most);
        *numbers[i].field = parsed;
        return;
    }
    usage();
}

Options parse_options(int argc, char **argv) {
    if (argc % 2)
        usage();
    Options options = defaults_of(argv[1]);
    for (int i = 2; i < argc; i += 2)
        set(&options, argv[i], argv[i + 1]);
    if (!options.port)
        usage();
    return options;
}
