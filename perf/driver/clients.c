#include "clients.h"

#include <stdio.h>

#include "latency.h"
#include "network.h"
#include "schedule.h"

enum {
    /* Clients take turns to send this many orders. With one each, many clients would measure
       little but the driver's own system calls. */
    BURST = 64,
    HANDSHAKE_SECONDS = 10,
};

static Session *clients[MAX_CLIENTS];
static uint32_t client_count;
static uint32_t waiting[MAX_IN_FLIGHT], waiting_from, waiting_to; /* a ring of serials */

static Session *owner_of(uint32_t serial) {
    return clients[serial / BURST % client_count];
}

/* A ClOrdID is a letter for the step of the story, then the serial. */
static void put_id(Writer *writer, const char *opening, uint32_t serial, int step) {
    put(writer, opening);
    put_char(writer, 'A' + step);
    put_padded(writer, "", serial, SERIAL_DIGITS);
}

static uint32_t price_of(const Order *order, bool buys) {
    if (order->story == REFUSED)
        return buys ? ASK + OUTSIDE_THE_BAND_BY : BID - OUTSIDE_THE_BAND_BY;
    /* Each replace steps a point away from the market. */
    return buys ? BID - order->answered : ASK + order->answered;
}

static void send_next_request(uint32_t serial) {
    const Order *order = &orders.all[serial];
    char msg_type = script_of(order)->requests[order->answered];
    bool buys = serial % 2;
    Session *client = owner_of(serial);

    Writer request = session_begin(client, msg_type);
    put_id(&request, "11=", serial, order->answered);
    if (msg_type != 'D')
        put_id(&request, "41=", serial, order->answered - 1);
    /* The gateway replaces ClOrdID, so the venue reads the serial from SecondaryClOrdID. */
    put_padded(&request, "526=", serial, SERIAL_DIGITS);
    put_padded(&request, SYMBOL_OPENING, symbol_of(serial), SYMBOL_DIGITS);
    if (orders.accounts) {
        put_padded(&request, "1=", account_of(serial), ACCOUNT_DIGITS);
        put(&request, "9001=ALGO" SOH);
    }
    put_letter(&request, "54=", buys ? '1' : '2');
    put_timestamp(&request, "60=");
    put(&request, "38=1" SOH);
    if (msg_type != 'F')
        put_number(&request, "40=2" SOH "44=", price_of(order, buys));
    session_end(client, &request);
    latency_send(client, serial);
    orders.requests++;
}

void clients_start_order(void) {
    send_next_request(orders.started++);
}

void clients_send_due(int64_t now_ns) {
    while (waiting_from != waiting_to &&
           request_due_ns(waiting[waiting_from % MAX_IN_FLIGHT]) <= now_ns)
        send_next_request(waiting[waiting_from++ % MAX_IN_FLIGHT]);
}

static void on_message(Session *client, const Message *report) {
    if (report->msg_type == 'X') /* a bare relay passes on the venue's market data */
        return;
    if (report->msg_type != '8' || report->cl_ord_id.length != 1 + SERIAL_DIGITS)
        fail_on(report, "a client expected a report on one of its orders");
    uint32_t serial = serial_in(report, (Text){report->cl_ord_id.at + 1, SERIAL_DIGITS});
    Order *order = &orders.all[serial];
    const Script *script = script_of(order);

    if (client != owner_of(serial))
        fail_on(report, "a report reached the wrong client");
    if (*report->cl_ord_id.at != 'A' + order->answered || !script->requests[order->answered])
        fail_on(report, "a request was answered twice");
    if (report->exec_type != script->answers[order->answered])
        fail_on(report, "a client expected another ExecType");
    if (order->story != REFUSED && order->forwarded == order->answered)
        fail_on(report, "a report did not come from the venue");

    if (report->exec_type == 'F')
        latency_record_arrival(client, serial, FILL);
    if (!script->requests[++order->answered])
        orders.finished++;
    else if (is_paced())
        waiting[waiting_to++ % MAX_IN_FLIGHT] = serial;
    else
        send_next_request(serial);
}

static void await_state(uint32_t client, SessionState state, const char *answer) {
    int64_t deadline_ns = monotonic_ns() + HANDSHAKE_SECONDS * SECOND_NS;
    while (clients[client]->state != state) {
        if (monotonic_ns() > deadline_ns)
            fail("CLIENT%u got no %s in %d seconds", client + 1, answer, HANDSHAKE_SECONDS);
        network_poll(1);
    }
}

void clients_log_on(uint32_t count, uint16_t port, const char *tls_ca) {
    client_count = count;
    for (uint32_t i = 0; i < count; i++) {
        char comp_id[MAX_VALUE_BYTES];
        snprintf(comp_id, sizeof comp_id, "CLIENT%u", i + 1);
        clients[i] = network_add(connection_open(port, tls_ca), on_message, clients[i]);
        session_log_on(clients[i], comp_id, "GATEWAY");
        await_state(i, LOGGED_ON, "Logon");
    }
}

void clients_log_out(void) {
    for (uint32_t i = 0; i < client_count; i++) {
        session_log_out(clients[i]);
        await_state(i, LOGGED_OUT, "Logout");
    }
}
