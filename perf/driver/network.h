/* Every session of the process, clients' and venue's, in one polling loop. */
#pragma once

#include "session.h"

enum { MAX_CLIENTS = 400 };

/* Gives each connection that arrives a session with this application. Returns the port. */
uint16_t network_listen(Application *application);

/* It carries on the sequence numbers of `before`, if that is FAILING. */
Session *network_add(Connection connection, Application *application, const Session *before);

/* From now on, every session's peer may die. */
void network_expect_failure(void);

/* Whether the latest connection that arrived is logged on. */
bool network_is_called(void);

/* Whether the kernel stamps what the sessions that are logged on send and receive. */
void network_stamp(bool is_wanted);

/* Keeps the sessions alive, asleep but for their messages, until there is input on that file. */
void network_serve_until_readable(int file);

/* Sends what is waiting, then handles and answers what has arrived. A timeout of 0 never sleeps.
   Returns whether anything had. */
bool network_poll(int timeout_ms);
