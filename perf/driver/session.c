#include "session.h"

#include <time.h>

#include "bytes.h"

#define HEADER_START MESSAGE_START "000" SOH "35=?" SOH

enum {
    BODY_LENGTH_AT = sizeof MESSAGE_START - 1,
    BODY_AT = BODY_LENGTH_AT + sizeof "000" SOH - 1,
    MSG_TYPE_AT = BODY_AT + sizeof "35=" - 1,
};

static char timestamp[] = "YYYYMMDD-HH:MM:SS.sss";

void refresh_timestamp(void) {
    static time_t second;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (now.tv_sec != second) {
        second = now.tv_sec;
        strftime(timestamp, sizeof timestamp, "%Y%m%d-%H:%M:%S.", gmtime(&second));
    }
    patch_digits(timestamp + sizeof timestamp - sizeof "sss", now.tv_nsec / 1000000, 3);
}

void put_timestamp(Writer *writer, const char *opening) {
    put_text(writer, opening, (Text){timestamp, sizeof timestamp - 1});
}

static void build_header(Session *session, Text sender, Text target) {
    Writer header = {session->header, session->header};
    put(&header, HEADER_START);
    put_text(&header, "49=", sender);
    put_text(&header, "56=", target);
    session->header_length = header.at - header.start;
}

Writer session_begin(Session *session, char msg_type) {
    char *start = connection_reserve(&session->connection, MAX_WRITTEN_BYTES);
    Writer writer = {start, start};
    put_bytes(&writer, session->header, session->header_length);
    start[MSG_TYPE_AT] = msg_type;
    put_number(&writer, "34=", ++session->sent);
    put_timestamp(&writer, "52=");
    return writer;
}

void session_end(Session *session, Writer *writer) {
    patch_digits(writer->start + BODY_LENGTH_AT, writer->at - writer->start - BODY_AT, 3);
    put_padded(writer, "10=", checksum(writer->start, writer->at), 3);
    session->connection.out.length += writer->at - writer->start;
}

static void send_logon(Session *session, uint32_t heart_bt_int, bool reset_seq_num_flag) {
    Writer logon = session_begin(session, 'A');
    put(&logon, "98=0" SOH);
    put_number(&logon, "108=", heart_bt_int);
    if (reset_seq_num_flag)
        put(&logon, "141=Y" SOH);
    session_end(session, &logon);
}

void session_log_on(Session *session, const char *sender, const char *target) {
    session->initiator = true;
    build_header(session, (Text){sender, strlen(sender)}, (Text){target, strlen(target)});
    send_logon(session, 30, false);
}

void session_log_out(Session *session) {
    Writer logout = session_begin(session, '5');
    session_end(session, &logout);
    session->state = AWAITING_LOGOUT;
}

static void on_logon(Session *session, const Message *logon) {
    if (logon->msg_type != 'A')
        fail_on(logon, "expected a Logon");
    if (!session->initiator) {
        /* The venue takes any name it is called by: a bare relay passes on the client's header. */
        build_header(session, logon->target_comp_id, logon->sender_comp_id);
        send_logon(session, number(logon, logon->heart_bt_int), logon->reset_seq_num_flag);
    }
    session->state = LOGGED_ON;
}

static void on_logout(Session *session, const Message *logout) {
    if (!session->initiator)
        session_log_out(session);
    else if (session->state != AWAITING_LOGOUT)
        fail_on(logout, "a client was logged out");
    session->state = LOGGED_OUT;
}

static void on_test_request(Session *session, const Message *request) {
    Writer heartbeat = session_begin(session, '0');
    put_text(&heartbeat, "112=", request->test_req_id);
    session_end(session, &heartbeat);
}

static void on_message(Session *session, const Message *message) {
    if (number(message, message->msg_seq_num) != ++session->received)
        fail_on(message, "MsgSeqNum is out of sequence");
    if (session->state == AWAITING_LOGON)
        on_logon(session, message);
    else if (message->msg_type == '5')
        on_logout(session, message);
    else if (message->msg_type == '1')
        on_test_request(session, message);
    else if (message->msg_type != '0')
        session->application(session, message);
}

bool session_receive(Session *session) {
    if (!connection_read(&session->connection)) {
        if (session->state != LOGGED_OUT && session->state != FAILING)
            fail("%s was disconnected", session->initiator ? "a client" : "the venue");
        return false;
    }
    session->read_at_ns = monotonic_ns();
    Buffer *in = &session->connection.in;
    size_t used = 0;
    for (Message message; scan((Text){in->bytes + used, in->length - used}, &message);) {
        on_message(session, &message);
        used += message.whole.length;
    }
    buffer_drop(in, used);
    return true;
}
