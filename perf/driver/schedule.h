/* When each message of a paced slice is due.

   Requests come at the rate, and each answer half way to the next request. So every message finds
   the subject idle for as long as an order does. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Starts at the next order. At a rate of 0, nothing is paced and every message goes at once. */
void schedule_begin(uint32_t requests_per_second);
bool is_paced(void);

/* Of the order's next request, and of the answer to the request that the venue has just seen. */
int64_t request_due_ns(uint32_t serial);
int64_t answer_due_ns(uint32_t serial);
