#include "scan.h"

#include <ctype.h>
#include <string.h>

#include "bytes.h"
#include "system.h"

enum { START_BYTES = sizeof MESSAGE_START - 1, TRAILER_BYTES = sizeof "10=000" SOH - 1 };

void fail_on(const Message *message, const char *problem) {
    char shown[1024] = "";
    for (size_t i = 0; i < message->whole.length && i < sizeof shown - 1; i++) {
        unsigned char byte = message->whole.at[i];
        shown[i] = byte == *SOH ? '|' : isprint(byte) ? byte : '?';
    }
    fail("%s: %s", problem, shown);
}

uint32_t number(const Message *message, Text field) {
    if (field.length == 0 || field.length > 9)
        fail_on(message, "a number is missing or too long");
    uint32_t value = 0;
    for (size_t i = 0; i < field.length; i++) {
        unsigned digit = field.at[i] - '0';
        if (digit > 9)
            fail_on(message, "a number has something other than digits");
        value = value * 10 + digit;
    }
    return value;
}

static void keep(Message *message, unsigned tag, Text value) {
    switch (tag) {
    case 11: message->cl_ord_id = value; break;
    case 34: message->msg_seq_num = value; break;
    case 35: message->msg_type = value.length == 1 ? *value.at : '?'; break;
    case 41: message->orig_cl_ord_id = value; break;
    case 44: message->price = value; break;
    case 49: message->sender_comp_id = value; break;
    case 54: message->side = value; break;
    case 55: message->symbol = value; break;
    case 56: message->target_comp_id = value; break;
    case 108: message->heart_bt_int = value; break;
    case 112: message->test_req_id = value; break;
    case 141: message->reset_seq_num_flag = *value.at == 'Y'; break;
    case 150: message->exec_type = *value.at; break;
    case 526: message->secondary_cl_ord_id = value; break;
    }
}

/* Finding a block's delimiters at once lets the CPU work on several fields together. */
static void scan_fields(const char *field, const char *trailer, Message *message) {
    for (const char *block = field; block < trailer; block += BLOCK_BYTES) {
        for (uint64_t ends = delimiters(block); ends && field < trailer; ends &= ends - 1) {
            const char *end = block + __builtin_ctzll(ends);
            unsigned tag = 0;
            while (*field != '=') /* at worst, the trailer's stops this */
                tag = tag * 10 + (*field++ - '0');
            if (++field >= end)
                fail_on(message, "a field has no value");
            keep(message, tag, (Text){field, end - field});
            field = end + 1;
        }
    }
}

bool scan(Text bytes, Message *message) {
    if (bytes.length <= START_BYTES)
        return false;
    *message = (Message){.whole = bytes};
    if (memcmp(bytes.at, MESSAGE_START, START_BYTES))
        fail_on(message, "not the start of a FIX 4.4 message");

    const char *digits = bytes.at + START_BYTES;
    const char *after_digits = memchr(digits, *SOH, bytes.length - START_BYTES);
    if (!after_digits)
        return false;
    const char *body = after_digits + 1;
    size_t body_length = number(message, (Text){digits, after_digits - digits});
    size_t length = body - bytes.at + body_length + TRAILER_BYTES;
    if (length > bytes.length)
        return false;

    message->whole.length = length;
    const char *trailer = body + body_length;
    if (memcmp(trailer - 1, SOH "10=", 4) || trailer[TRAILER_BYTES - 1] != *SOH)
        fail_on(message, "wrong BodyLength");
    if (number(message, (Text){trailer + 3, 3}) != checksum(bytes.at, trailer))
        fail_on(message, "wrong CheckSum");
    scan_fields(body, trailer, message);
    return true;
}
