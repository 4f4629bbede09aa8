#include "venue.h"

#include "bytes.h"
#include "latency.h"
#include "network.h"
#include "orders.h"
#include "schedule.h"

enum { MAX_REQUEST_BYTES = 512 };

/* A request whose answer is not yet due. */
typedef struct {
    Session *session;
    uint32_t serial, length;
    char bytes[MAX_REQUEST_BYTES + BLOCK_BYTES];
} Waiting;

static bool sends_market_data;
static uint32_t last_exec_id;
static Waiting *waiting; /* a ring */
static uint32_t waiting_from, waiting_to;

static void send_report(Session *session, const Message *request, char exec_type) {
    Writer report = session_begin(session, '8');
    put_text(&report, "37=", request->secondary_cl_ord_id);
    put_text(&report, "11=", request->cl_ord_id);
    if (request->msg_type != 'D')
        put_text(&report, "41=", request->orig_cl_ord_id);
    put_number(&report, "17=", ++last_exec_id);
    put_letter(&report, "150=", exec_type);
    put_text(&report, "55=", request->symbol);
    put_text(&report, "54=", request->side);
    put(&report, "38=1" SOH);
    if (exec_type == 'F') {
        put(&report, "39=2" SOH "151=0" SOH "14=1" SOH "32=1" SOH "851=1" SOH);
        put_text(&report, "31=", request->price);
        put_text(&report, "6=", request->price);
    } else if (exec_type == '4') {
        put(&report, "39=4" SOH "151=0" SOH "14=0" SOH "6=0" SOH);
    } else {
        put(&report, "39=0" SOH "151=1" SOH "14=0" SOH "6=0" SOH);
        put_text(&report, "44=", request->price);
    }
    put_timestamp(&report, "60=");
    session_end(session, &report);
}

static void put_best_price(Writer *update, char md_entry_type, Text symbol, uint32_t price) {
    put_letter(update, "279=1" SOH "269=", md_entry_type);
    put_text(update, "55=", symbol);
    put_number(update, "270=", price);
    put_number(update, "271=", 1 + last_exec_id % 50);
}

static void send_market_data(Session *session, Text symbol) {
    Writer update = session_begin(session, 'X');
    put(&update, "268=2" SOH);
    put_best_price(&update, '0', symbol, BID);
    put_best_price(&update, '1', symbol, ASK);
    session_end(session, &update);
}

static void answer(Session *session, const Message *request, uint32_t serial) {
    const Order *order = &orders.all[serial];
    send_report(session, request, script_of(order)->answers[order->answered]);
    latency_send(session, serial);
    if (request->msg_type == 'D' && sends_market_data)
        send_market_data(session, request->symbol);
}

static void answer_later(Session *session, const Message *request, uint32_t serial) {
    if (request->whole.length > MAX_REQUEST_BYTES)
        fail_on(request, "a request is too long to keep");
    Waiting *kept = &waiting[waiting_to++ % MAX_IN_FLIGHT];
    kept->session = session;
    kept->serial = serial;
    kept->length = request->whole.length;
    memcpy(kept->bytes, request->whole.at, kept->length);
}

void venue_send_due(int64_t now_ns) {
    for (; waiting_from != waiting_to; waiting_from++) {
        const Waiting *kept = &waiting[waiting_from % MAX_IN_FLIGHT];
        if (answer_due_ns(kept->serial) > now_ns)
            return;
        Message request;
        scan((Text){kept->bytes, kept->length}, &request);
        answer(kept->session, &request, kept->serial);
    }
}

static void on_message(Session *session, const Message *request) {
    char msg_type = request->msg_type;
    if (msg_type == 'V' || msg_type == 'e') /* subscriptions */
        return;
    if (msg_type == 'H') /* a new day asks after the resting orders */
        return;
    if (msg_type != 'D' && msg_type != 'G' && msg_type != 'F')
        fail_on(request, "the venue expected an order, a replace or a cancel");
    uint32_t serial = serial_in(request, request->secondary_cl_ord_id);
    Order *order = &orders.all[serial];
    const Script *script = script_of(order);

    if (order->story == REFUSED)
        fail_on(request, "an order outside the price band reached the venue");
    if (order->forwarded != order->answered || msg_type != script->requests[order->forwarded])
        fail_on(request, "a request reached the venue twice");

    order->forwarded++;
    if (msg_type != 'G')
        latency_record_arrival(session, serial, msg_type == 'D' ? ORDER : CANCEL);
    if (is_paced())
        answer_later(session, request, serial);
    else
        answer(session, request, serial);
}

uint16_t venue_open(bool market_data) {
    sends_market_data = market_data;
    waiting = allocate(MAX_IN_FLIGHT, sizeof *waiting);
    return network_listen(on_message);
}
