/* Reads FIX 4.4 messages: BodyLength, CheckSum and the few fields that the driver acts on. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SOH "\001"
#define MESSAGE_START "8=FIX.4.4" SOH "9="

typedef struct {
    const char *at;
    size_t length; /* 0 for a field that is absent */
} Text;

typedef struct {
    Text whole;
    char msg_type;  /* '?' for a type of several letters */
    char exec_type;
    bool reset_seq_num_flag;
    Text msg_seq_num, sender_comp_id, target_comp_id, heart_bt_int, test_req_id;
    Text cl_ord_id, orig_cl_ord_id, secondary_cl_ord_id, symbol, side, price;
} Message;

/* False until the bytes hold a whole message. A garbled one fails the run. */
bool scan(Text bytes, Message *message);

/* The value of a field of digits. Anything else fails the run. */
uint32_t number(const Message *message, Text field);

_Noreturn void fail_on(const Message *message, const char *problem);
