/* What should happen to each order, and how far it has got. Clients and venue check against it. */
#pragma once

#include "scan.h"

/* The market that perf/gateway_config.py sets up. A buy at the bid or a sell at the ask rests. */
enum { BID = 14999, ASK = 15001, OUTSIDE_THE_BAND_BY = 500 };

enum { SERIAL_DIGITS = 8, SYMBOL_DIGITS = 5, MAX_SYMBOLS = 100000 };
enum { ACCOUNT_DIGITS = 5, MAX_ACCOUNTS = 100000 };
enum { MAX_ORDERS = 50000000, MAX_IN_FLIGHT = 1024 };
#define SYMBOL_OPENING "55=IBX"

typedef enum { FILLED, RESTING, REFUSED, CANCELLED, REPLACED } Story;

/* The MsgType of each request of a story, and the ExecType that answers it. */
typedef struct {
    char requests[8], answers[8];
} Script;

typedef struct {
    uint8_t story;
    uint8_t forwarded; /* requests that the venue has seen */
    uint8_t answered;  /* answers that the client has seen */
} Order;

/* An order's serial is its place in `all`. */
typedef struct {
    Order *all;
    uint32_t started, finished;
    uint64_t requests;
    uint32_t symbols, accounts;
} Orders;

extern Orders orders;

const Script *script_of(const Order *order);
uint32_t symbol_of(uint32_t serial);
uint32_t account_of(uint32_t serial);

/* The serial in a field of a message. One that was never sent fails the run. */
uint32_t serial_in(const Message *message, Text field);

_Noreturn void fail_on_lost_order(void);
