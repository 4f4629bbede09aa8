/* The command line: a mode, and options that change its defaults. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "orders.h"

/* Orders take these stories in turn. */
typedef struct {
    uint32_t length;
    Story stories[10];
} Cycle;

typedef struct {
    const char *mode;
    Cycle cycle;
    bool market_data;
    uint32_t port, standby_port, clients, symbols, resting, orders, seconds, in_flight, rate;
    const char *tls_ca;
} Options;

Options parse_options(int argc, char **argv);
