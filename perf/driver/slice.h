/* A stretch of load. It stops sending at its count or its time, and ends with the last answer. */
#pragma once

#include "orders.h"

/* Orders take these stories in turn. */
typedef struct {
    uint32_t length;
    Story stories[10];
} Cycle;

typedef struct {
    Cycle cycle;
    uint32_t orders, in_flight, duration_ms;
    uint32_t rate, settle_ms; /* when paced: the same load comes first for that long, untimed */
    bool shares_core;
} Slice;

typedef struct {
    uint32_t orders;
    uint64_t requests;
    int64_t took_ns;
    int64_t pause_ns; /* the longest turn of the loop, which never waits for the subject */
} Outcome;

Outcome slice_run(Slice slice);
