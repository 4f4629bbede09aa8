#include "connection.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../hosts.h"
#include "bytes.h"
#include "system.h"

enum {
    BUFFER_BYTES = 8 << 20, /* address space: only the front is touched while the peer keeps up */
    /* Answering a part of the orders in flight at a time lets relay and driver work at once.
       It holds a whole TLS record, so OpenSSL never keeps bytes back where epoll misses them. */
    BATCH_BYTES = 32 << 10,
    CONNECT_SECONDS = 10,
};

static _Noreturn void fail_in_tls(const char *action) {
    ERR_print_errors_fp(stderr);
    fail("TLS could not %s", action);
}

static Connection adopt(int socket, SSL *tls) {
    size_t padded = BUFFER_BYTES + BLOCK_BYTES;
    Connection connection = {socket, tls, {calloc(padded, 1), 0}, {calloc(padded, 1), 0}, 0};
    if (!connection.in.bytes || !connection.out.bytes || fcntl(socket, F_SETFL, O_NONBLOCK) ||
        setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)))
        fail("cannot set up a connection: %m");
    return connection;
}

int listen_as_venue(uint16_t *port) {
    struct sockaddr_in address = AT_DRIVER(0);
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    if (bind(listener, &address, sizeof address) || listen(listener, SOMAXCONN) ||
        getsockname(listener, &address, &(socklen_t){sizeof address}))
        fail("cannot listen: %m");
    *port = ntohs(address.sin_port);
    return listener;
}

Connection connection_accept(int listener) {
    int socket = accept(listener, NULL, NULL);
    if (socket < 0)
        fail("cannot accept a connection: %m");
    return adopt(socket, NULL);
}

static SSL *shake_hands(int socket, const char *ca) {
    SSL_CTX *context = SSL_CTX_new(TLS_client_method());
    if (!context || !SSL_CTX_load_verify_locations(context, ca, NULL))
        fail_in_tls("load the trusted certificates");
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);
    SSL_CTX_set_mode(context, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
    SSL *tls = SSL_new(context);
    SSL_CTX_free(context);
    if (!tls || !SSL_set_fd(tls, socket) || SSL_connect(tls) != 1)
        fail_in_tls("connect");
    return tls;
}

Connection connection_open(uint16_t port, const char *tls_ca) {
    struct sockaddr_in address = AT_SUBJECT(port);
    struct timeval timeout = {.tv_sec = CONNECT_SECONDS};
    int client = socket(AF_INET, SOCK_STREAM, 0);
    if (setsockopt(client, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout) ||
        setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) ||
        connect(client, &address, sizeof address))
        fail("cannot connect to port %u: %m", port);
    return adopt(client, tls_ca ? shake_hands(client, tls_ca) : NULL);
}

/* Whether a read or write that moved nothing only has to be tried again. */
static bool would_block(const Connection *connection, int result) {
    if (!connection->tls)
        return result < 0 && errno == EAGAIN;
    int error = SSL_get_error(connection->tls, result);
    return error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE;
}

bool connection_read(Connection *connection) {
    Buffer *in = &connection->in;
    if (in->length + BATCH_BYTES > BUFFER_BYTES)
        fail("a message is longer than %zu bytes", in->length);
    char *end = in->bytes + in->length;
    int64_t *stamp_ns = &connection->received_stamp_ns;
    int result = connection->tls ? SSL_read(connection->tls, end, BATCH_BYTES)
                                 : receive_stamped(connection->socket, end, BATCH_BYTES, stamp_ns);
    if (result <= 0)
        return would_block(connection, result);
    in->length += result;
    return true;
}

char *connection_reserve(Connection *connection, size_t length) {
    Buffer *out = &connection->out;
    if (out->length + length > BUFFER_BYTES)
        fail("the peer has left %zu bytes unread", out->length);
    return out->bytes + out->length;
}

void connection_flush(Connection *connection) {
    Buffer *out = &connection->out;
    int result = connection->tls ? SSL_write(connection->tls, out->bytes, out->length)
                                 : send(connection->socket, out->bytes, out->length, 0);
    if (result > 0)
        buffer_drop(out, result);
    else if (!would_block(connection, result))
        fail("cannot send: %m");
}

void buffer_drop(Buffer *buffer, size_t length) {
    buffer->length -= length;
    memmove(buffer->bytes, buffer->bytes + length, buffer->length);
}
