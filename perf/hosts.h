/* Where each end listens: on loopback, unless perf/veth.py has named other addresses. */
#pragma once

#include <arpa/inet.h>
#include <stdlib.h>

static inline struct sockaddr_in address_in(const char *variable, uint16_t port) {
    const char *host = getenv(variable);
    return (struct sockaddr_in){.sin_family = AF_INET,
                                .sin_port = htons(port),
                                .sin_addr = {inet_addr(host ? host : "127.0.0.1")}};
}

#define AT_SUBJECT(port) address_in("PERF_SUBJECT_HOST", port)
#define AT_DRIVER(port) address_in("PERF_DRIVER_HOST", port)
