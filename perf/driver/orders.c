#include "orders.h"

#include "system.h"

Orders orders;

const Script *script_of(const Order *order) {
    static const Script scripts[] = {
        [FILLED] = {"D", "F"},
        [RESTING] = {"D", "0"},
        [REFUSED] = {"D", "8"},
        [CANCELLED] = {"DF", "04"},
        [REPLACED] = {"DGGF", "0554"},
    };
    return &scripts[order->story];
}

/* Scattered, so that a relay's caches gain nothing from the sequence. */
uint32_t symbol_of(uint32_t serial) {
    uint32_t hash = serial * 2654435761u;
    return (uint64_t)hash * orders.symbols >> 32;
}

uint32_t account_of(uint32_t serial) {
    uint32_t hash = serial * 2246822519u;
    return (uint64_t)hash * orders.accounts >> 32;
}

uint32_t serial_in(const Message *message, Text field) {
    uint32_t serial = number(message, field);
    if (serial >= orders.started)
        fail_on(message, "no such order was sent");
    return serial;
}

void fail_on_lost_order(void) {
    const Order *order = orders.all;
    while (!script_of(order)->requests[order->answered])
        order++;
    fail("%u orders got no answer. The first is number %td, whose 35=%c %s the venue",
         orders.started - orders.finished, order - orders.all,
         script_of(order)->requests[order->answered],
         order->forwarded > order->answered ? "reached" : "never reached");
}
