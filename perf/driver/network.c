#include "network.h"

#include <poll.h>
#include <sys/epoll.h>
#include <unistd.h>

/* A bare relay opens a connection to the venue for each client. */
static Session sessions[2 * MAX_CLIENTS];
static size_t session_count;
static int epoll, listener;
static Application *listening_application;
static Session *accepted;

static void watch(int socket, Session *session) {
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = session};
    if (epoll_ctl(epoll, EPOLL_CTL_ADD, socket, &event))
        fail("cannot watch a socket: %m");
}

uint16_t network_listen(Application *application) {
    uint16_t port;
    epoll = epoll_create1(0);
    listener = listen_as_venue(&port);
    listening_application = application;
    watch(listener, NULL);
    return port;
}

Session *network_add(Connection connection, Application *application, const Session *before) {
    if (session_count == sizeof sessions / sizeof *sessions)
        fail("more than %zu connections", session_count);
    Session *session = &sessions[session_count++];
    *session = (Session){.connection = connection, .application = application};
    if (before && before->state == FAILING) {
        session->sent = before->sent;
        session->received = before->received;
    }
    watch(connection.socket, session);
    return session;
}

void network_expect_failure(void) {
    for (size_t i = 0; i < session_count; i++)
        sessions[i].state = FAILING;
}

bool network_is_called(void) {
    return accepted && accepted->state == LOGGED_ON;
}

void network_stamp(bool is_wanted) {
    for (size_t i = 0; i < session_count; i++)
        if (sessions[i].state == LOGGED_ON)
            ask_for_stamps(sessions[i].connection.socket, is_wanted);
}

void network_serve_until_readable(int file) {
    struct pollfd watched[] = {{.fd = file, .events = POLLIN}, {.fd = epoll, .events = POLLIN}};
    do {
        network_poll(0);
        poll(watched, 2, -1);
    } while (!watched[0].revents);
}

static void flush(Session *session) {
    if (session->connection.out.length)
        connection_flush(&session->connection);
}

bool network_poll(int timeout_ms) {
    for (size_t i = 0; i < session_count; i++)
        flush(&sessions[i]);

    struct epoll_event events[64];
    int ready = epoll_wait(epoll, events, sizeof events / sizeof *events, timeout_ms);
    refresh_timestamp();
    for (int i = 0; i < ready; i++) {
        Session *session = events[i].data.ptr;
        if (session && events[i].events & EPOLLERR) /* the stamp of a send that was not timed */
            take_sent_stamp_ns(session->connection.socket);
        if (!session)
            accepted = network_add(connection_accept(listener), listening_application, accepted);
        else if (session_receive(session))
            flush(session);
        else
            close(session->connection.socket);
    }
    return ready > 0;
}
