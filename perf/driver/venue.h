/* The venue: verifies each request and answers it as the order's story says. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Returns the port. With `market_data`, each new order is followed by an update of its book. */
uint16_t venue_open(bool market_data);

/* In a paced slice, answers wait for their time. */
void venue_send_due(int64_t now_ns);
