/* The kernel's own times for what a socket sends and receives, on the wall clock. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

void ask_for_stamps(int socket, bool is_wanted);

/* When the latest send reached the device, or 0. On loopback, that is before the send returns. */
int64_t take_sent_stamp_ns(int socket);

/* As recv(), and says when the last of those bytes left the device, or 0. */
ssize_t receive_stamped(int socket, char *bytes, size_t room, int64_t *stamp_ns);
