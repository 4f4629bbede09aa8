/* The command line: what becomes of each order, and who sends them where. */
#pragma once

#include "slice.h"

typedef struct {
    const char *mode;
    Cycle cycle;
    bool market_data;
    uint32_t port, standby_port, clients, symbols, accounts, resting;
    const char *tls_ca;
} Options;

Options parse_options(int argc, char **argv);
