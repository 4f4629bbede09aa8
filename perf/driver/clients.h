/* The clients, CLIENT1 and up: they send each order's requests and verify the answers. */
#pragma once

#include "orders.h"

void clients_log_on(uint32_t count, uint16_t port, const char *tls_ca);

/* The next serial, whose story has been set. */
void clients_start_order(void);

/* In a paced slice, an order's later requests wait for their time. */
void clients_send_due(int64_t now_ns);

/* Waits for the answering Logouts, behind which no doubled report can hide. */
void clients_log_out(void);
