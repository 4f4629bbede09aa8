# Reading a client more slowly, where refusing it would not help or is not allowed. A message costs
# time by its size, and a client that has run up too much is not read until it has paid. What it
# sends meanwhile waits in its own socket, so nothing is lost and no verdict changes.

cdef enum:
    FLOOD_NS_PER_BYTE = 800  # 1.25 MB of journal a second
    FLOOD_CREDIT_MS = 200
    LONGEST_FLOOD_WAIT_MS = 1000  # for one message, since a cancel may be next
    QUIET_BYTES = 32 * 1024  # a second, below which a client's throttles are not looked up
    QUEUE_FILL_SECONDS = 1024  # that one client takes to queue bounds.max_queued_bytes
    QUEUE_CREDIT_MS = 1000


cdef void charge(
    Session* client, int64_t* due_ns, int64_t cost_ns, int64_t credit_ms, int64_t now_ns
) noexcept nogil:
    due_ns[0] = max(due_ns[0], now_ns - credit_ms * MILLISECOND) + cost_ns
    if due_ns[0] > now_ns:
        client.pace.slowed_until_ns = max(client.pace.slowed_until_ns, due_ns[0])
        client.connection.has_unread = True  # which ends its turn


cdef bint is_past_throttle(
    CoreState* core, Session* client, size_t journaled, bint is_judged
) noexcept nogil:
    """The message counts, although the parties' own counts leave out much that is refused."""
    pace, now_ns = &client.pace, now_of(&core.book)
    if now_ns >= pace.second_ends_ns:
        if pace.messages <= pace.throttle or now_ns >= pace.past_throttle_until_ns:
            pace.throttle = NO_LIMIT
        pace.second_ends_ns, pace.messages, pace.journaled = now_ns + SECOND, 0, 0
    if pace.journaled < QUIET_BYTES <= pace.journaled + journaled:
        pace.throttle = min(pace.throttle, lowest_throttle_of_client(&core.book, client.index))
    pace.messages += 1
    pace.journaled += journaled
    throttle = pace.throttle
    if is_judged and core.request.trader != NULL:  # another operator's throttle is not its own
        throttle = lowest_throttle_of_request(core)
        pace.throttle = min(pace.throttle, throttle)
        if throttle == NO_LIMIT:
            return False
    if pace.messages > throttle or is_judged and core.verdict.reason == THROTTLE:
        # A repeat that is answered for this very reason must not keep it so.
        if pace.messages > throttle or core.request.novelty != ANSWERED_REPEAT:
            pace.past_throttle_until_ns = now_ns + SECOND
        return True
    return now_ns < pace.past_throttle_until_ns


cdef inline bint is_crowded(const Wire* wire, const Connection* venue) noexcept nogil:
    """By the clients. Lag that a kill causes ends too soon for that, and so slows no one."""
    from_clients = venue.lagging_bytes - venue.lagging_burst_bytes
    return venue.is_congested or from_clients > wire.max_queued_bytes // 16


cdef void pace_client(
    CoreState* core, Session* client, size_t journaled, bint is_judged, bint has_id
) noexcept nogil:
    """After any message of a client's but an order, a replace or a quote that passed its checks."""
    request, pace, now_ns = &core.request, &client.pace, now_of(&core.book)
    cdef bint is_forwarded = has_id or (
        is_judged and core.verdict.reason == ACCEPTED and not request.is_ignored
    )
    cdef int64_t cost_ns
    is_forwarded = is_forwarded and request.venue != NULL
    if is_forwarded and is_crowded(&core.wire, &request.venue.connection):
        pace.queue = &request.venue.connection
        cost_ns = request.message.size * (QUEUE_FILL_SECONDS * SECOND // core.wire.max_queued_bytes)
        charge(client, &pace.queue_due_ns, cost_ns, QUEUE_CREDIT_MS, now_ns)
    if is_judged and request.novelty == REAL_CANCEL:
        return
    if is_past_throttle(core, client, journaled, is_judged):
        # The venue's answer will take about as much again.
        cost_ns = journaled * FLOOD_NS_PER_BYTE * (2 if is_forwarded else 1)
        cost_ns = min(cost_ns, LONGEST_FLOOD_WAIT_MS * MILLISECOND)
        charge(client, &pace.journal_due_ns, cost_ns, FLOOD_CREDIT_MS, now_ns)
