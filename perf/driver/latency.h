/* One-way times through the subject, in a paced slice.

   An order is timed from when it was due. That charges a stall to every order that it delays,
   where the actual send would leave out just the orders that waited. A fill or a cancel cannot go
   before the message that it follows has arrived, so it is timed from its write.

   Each is also timed by the kernel, from when loopback took it to the subject's socket until
   loopback took what the subject wrote. That leaves out the driver's own system calls. */
#pragma once

#include "session.h"

typedef enum { ORDER, FILL, CANCEL, LEGS } Leg;

enum { MAX_SAMPLES = 100000 };

void latency_reserve(void);

/* Forgets earlier samples, and takes those of the orders from this serial on. */
void latency_begin(uint32_t first_serial);

/* Sends the order's message, which has just been written to the session. */
void latency_send(Session *session, uint32_t serial);
void latency_record_arrival(const Session *session, uint32_t serial, Leg leg);

/* As a JSON object of lists, in microseconds. */
void latency_print(void);
