#include "options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "network.h"

static const char USAGE[] =
    "usage: driver MODE --port N [OPTION VALUE]...\n"
    "\n"
    "Plays FIX 4.4 clients and their venue around a relay on loopback. Prints the venue's port,\n"
    "and then answers each line of its input with a line of JSON.\n"
    "\n"
    "  filled       each order is filled\n"
    "  cancelled    each order is acknowledged, and then cancelled\n"
    "  refused      each order is outside the price band, and must be refused\n"
    "  mix          of ten orders one is filled, three are cancelled, and six are replaced twice\n"
    "               and then cancelled; the venue sends market data\n"
    "\n"
    "  --port N       where the relay accepts clients\n"
    "  --clients N, --symbols N, --accounts N, --resting N\n"
    "  --tls-ca FILE  clients use TLS and trust these certificates\n"
    "  --standby-port N  where clients go after a failover; gives way to a standby on this core\n"
    "\n"
    "  start        logs on, and places the resting orders\n"
    "  slice MS ORDERS IN_FLIGHT RATE SETTLE_MS\n"
    "               sends for MS, or that many ORDERS if sooner. With a RATE other than 0, sends\n"
    "               that many requests a second, and times those of MS after SETTLE_MS\n"
    "  failover     awaits the relay's death, and then also prints when the standby gave a fill\n"
    "  stop         logs out and exits, as does the end of the input\n";

static const Options MODES[] = {
    {.mode = "filled", .cycle = {1, {FILLED}}},
    {.mode = "cancelled", .cycle = {1, {CANCELLED}}},
    {.mode = "refused", .cycle = {1, {REFUSED}}},
    {.mode = "mix",
     .cycle = {10, {FILLED, REPLACED, REPLACED, CANCELLED, REPLACED, REPLACED, CANCELLED, REPLACED,
                    CANCELLED, REPLACED}},
     .market_data = true},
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
        options.clients = options.symbols = 1;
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
        {"--resting", &options->resting, 0, MAX_ORDERS},
        {"--clients", &options->clients, 1, MAX_CLIENTS},
        {"--symbols", &options->symbols, 1, MAX_SYMBOLS},
        {"--accounts", &options->accounts, 0, MAX_ACCOUNTS},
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
