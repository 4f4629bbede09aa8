/* Buffered TCP connections on loopback, with or without TLS. */
#pragma once

#include <openssl/ssl.h>
#include <stdbool.h>
#include <stdint.h>

#include "stamps.h"

typedef struct {
    char *bytes;
    size_t length;
} Buffer;

typedef struct {
    int socket;
    SSL *tls;
    Buffer in, out;
    int64_t received_stamp_ns; /* of the latest read, if stamps were asked for */
} Connection;

/* Listens on a free port, and says which. */
int listen_as_venue(uint16_t *port);
Connection connection_accept(int listener);

/* With `tls_ca`, speaks TLS and trusts only the certificates in that file. */
Connection connection_open(uint16_t port, const char *tls_ca);

/* Appends one batch of what has arrived to `in`. False once the peer has closed. */
bool connection_read(Connection *connection);

/* The end of `out`, with room for that many more bytes. */
char *connection_reserve(Connection *connection, size_t length);

/* Sends as much of `out` as the socket takes. */
void connection_flush(Connection *connection);

void buffer_drop(Buffer *buffer, size_t length);
