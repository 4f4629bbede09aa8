/* One-way latency, from when an order was due to be sent until the venue read it.

   Measuring from the schedule charges a stall to every order that it delays. Measuring from the
   actual send would leave out just the orders that waited. */
#pragma once

#include <stdint.h>

/* Makes room for that many samples. Without it, nothing is recorded. */
void latency_reserve(uint32_t count);

/* Starts a schedule at the next order, and forgets earlier samples. */
void latency_schedule(uint32_t orders_per_second);

int64_t latency_due_ns(uint32_t serial);
void latency_record_arrival(uint32_t serial, int64_t arrived_ns);

/* Prints the percentiles, if there are samples, as further members of a JSON object. */
void latency_print(void);
