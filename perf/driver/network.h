/* Every session of the process, clients' and venue's, in one polling loop. */
#pragma once

#include "session.h"

enum { MAX_CLIENTS = 400 };

/* Gives each connection that arrives a session with this application. Returns the port. */
uint16_t network_listen(Application *application);

Session *network_add(Connection connection, Application *application);

/* Sends what is waiting, then handles and answers what has arrived. A timeout of 0 never sleeps. */
void network_poll(int timeout_ms);
