/* The FIX session layer, for both ends. Nothing is ever resent: a gap fails the run. */
#pragma once

#include "connection.h"
#include "write.h"

typedef enum { AWAITING_LOGON, LOGGED_ON, AWAITING_LOGOUT, LOGGED_OUT, FAILING } SessionState;

typedef struct Session Session;
typedef void Application(Session *session, const Message *message);

struct Session {
    Connection connection;
    Application *application;
    bool initiator;
    SessionState state;
    uint32_t sent, received; /* the last MsgSeqNum each way */
    int64_t read_at_ns;
    char header[256]; /* the template, from BeginString to TargetCompID */
    size_t header_length;
};

/* Brings the time that messages carry up to date. */
void refresh_timestamp(void);
void put_timestamp(Writer *writer, const char *opening);

void session_log_on(Session *session, const char *sender, const char *target);
void session_log_out(Session *session);

/* The caller writes the body between these two. */
Writer session_begin(Session *session, char msg_type);
void session_end(Session *session, Writer *writer);

/* Reads once and handles each whole message. False once the peer has closed, if it may. */
bool session_receive(Session *session);
