/* The least that any relay can do: copy bytes between each client and a connection to the venue. */
#include <arpa/inet.h>
#include <err.h>
#include <netinet/tcp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "../hosts.h"

enum { MAX_SOCKETS = 1024 };

static int epoll, other_end[MAX_SOCKETS];

static void watch(int socket) {
    struct epoll_event event = {.events = EPOLLIN, .data.fd = socket};
    if (setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) ||
        epoll_ctl(epoll, EPOLL_CTL_ADD, socket, &event))
        err(1, "cannot watch a socket");
}

static void join(int listener, struct sockaddr_in venue_address) {
    int client = accept(listener, NULL, NULL), venue = socket(AF_INET, SOCK_STREAM, 0);
    if (client < 0 || connect(venue, &venue_address, sizeof venue_address))
        err(1, "cannot join a client to the venue");
    if (client >= MAX_SOCKETS || venue >= MAX_SOCKETS)
        errx(1, "too many clients");
    other_end[client] = venue;
    other_end[venue] = client;
    watch(client);
    watch(venue);
}

/* The write blocks, which is safe because the driver never stops reading. */
static bool copy(int from) {
    static char bytes[256 << 10];
    ssize_t length = recv(from, bytes, sizeof bytes, 0);
    return length > 0 && send(other_end[from], bytes, length, MSG_NOSIGNAL) == length;
}

int main(int argc, char **argv) {
    if (argc != 4 || (strcmp(argv[1], "wait") && strcmp(argv[1], "busy")))
        errx(2, "usage: bare_relay wait|busy CLIENT_PORT VENUE_PORT");
    int timeout_ms = strcmp(argv[1], "busy") ? -1 : 0;
    struct sockaddr_in address = AT_SUBJECT(atoi(argv[2]));
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (bind(listener, &address, sizeof address) || listen(listener, SOMAXCONN))
        err(1, "cannot listen on port %s", argv[2]);
    epoll = epoll_create1(0);
    watch(listener);
    puts("ready");
    fflush(stdout);

    for (;;) {
        struct epoll_event events[64];
        int ready = epoll_wait(epoll, events, sizeof events / sizeof *events, timeout_ms);
        for (int i = 0; i < ready; i++) {
            int socket = events[i].data.fd;
            if (socket == listener)
                join(listener, AT_DRIVER(atoi(argv[3])));
            else if (!copy(socket))
                return 0; /* the first peer to leave ends the run */
        }
    }
}
