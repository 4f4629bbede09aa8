#include "schedule.h"

#include <string.h>

#include "orders.h"
#include "system.h"

static int64_t start_ns;
static uint32_t first_serial, rate;

void schedule_begin(uint32_t requests_per_second) {
    rate = requests_per_second;
    first_serial = orders.started;
    start_ns = monotonic_ns();
}

bool is_paced(void) {
    return rate;
}

int64_t request_due_ns(uint32_t serial) {
    const Order *order = &orders.all[serial];
    int64_t each = strlen(script_of(order)->requests);
    int64_t earlier = (serial - first_serial) * each + order->answered;
    return start_ns + earlier * SECOND_NS / rate;
}

int64_t answer_due_ns(uint32_t serial) {
    return request_due_ns(serial) + SECOND_NS / rate / 2;
}
