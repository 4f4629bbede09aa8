# Cancelling the orders of a party that is close-only, but for those that together only reduce its
# positions. Of a client's orders, the oldest stay. The same sweep cancels all the orders of a party
# that has run away, and the quotes of one that was swept.

cdef enum:
    SWEEP_INTERVAL_MS = 100  # it walks every order of the clients concerned


cdef bint keep_lots(
    Table* kept, const Order* order, Stake stake, const Instrument* instrument, bint counts
) noexcept nogil:
    """Whether the order fits beside those kept so far. With `counts`, it joins them."""
    for place in range(outright_count(instrument)):
        leg = leg_order(stake.position, instrument, order.image.side, stake.reserved.lots, place)
        key, net = Slice(<const char*>&leg.position, sizeof(Position*)), net_of(leg.position)
        total = <int64_t*>find_or_add(kept, leg.side, key)
        if counts:
            total[0] += leg.lots
        elif total[0] + leg.lots > (net if leg.side == SELL else -net):
            return False
    return True


cdef inline bint is_enforced(const Book* book, Reason reason) noexcept nogil:
    return not book.settings.shadowed >> <int>reason & 1


cdef inline bint is_closed_by_loss(const Book* book, const Party* party) noexcept nogil:
    return party.blocks & BLOCKED_FOR_LOSS and is_enforced(book, LOSS_LIMIT)


cdef bint is_barred(const Book* book, const Order* order, const Party* party) noexcept nogil:
    if party.blocks & BLOCKED_FOR_EXECUTIONS and is_enforced(book, EXECUTION_THROTTLE):
        return True
    return order.image.kind == QUOTE_SIDE and is_enforced(book, QUOTE_PROTECTION) and (
        pause_left_ns(book, party, instrument_at(book, order.image.instrument))
    )


cdef uint64_t closed_stakes(Book* book, const Order* order) noexcept nogil:
    """A bit for each of its parties whose position it may only reduce."""
    cdef uint64_t closed = 0, measured, members = 0
    for place in range(stake_count(order)):
        party = stake_at(order, place).position.party
        closed |= <uint64_t>is_closed_by_loss(book, party) << place
        members |= <uint64_t>(party.kind == MEMBER) << place
    for index in range(kill_count(book)):
        kill, measured = kill_at(book, index), 0
        if kill.is_close_only and covers_order(book, kill, order):
            for place in range(stake_count(order)):
                party = stake_at(order, place).position.party
                measured |= <uint64_t>is_measured_by(kill, party) << place
            closed |= measured or members
    return closed


cdef void sweep_order(Book* book, Table* kept, Order* order) noexcept nogil:
    instrument, closed = instrument_at(book, order.image.instrument), closed_stakes(book, order)
    for place in range(stake_count(order)):
        stake = stake_at(order, place)
        if is_barred(book, order, stake.position.party) or (
            closed >> place & 1 and not keep_lots(kept, order, stake, instrument, False)
        ):
            want_cancel(book, order)
            return
    for place in range(stake_count(order) if closed else 0):
        keep_lots(kept, order, stake_at(order, place), instrument, True)


cdef bint is_concerned(Book* book, uint16_t client) noexcept nogil:
    """Whether any of the client's orders may have to go."""
    if not client_at(book, client).serves_its_traders:
        return True
    for index in range(queue_size(&book.stopped)):
        party = party_at(book, queue_front(&book.stopped)[index].key)
        if party.blocks == BLOCKED_FOR_REPEATS and not has_paused_quotes(book, party):
            continue
        if serves(book, client, party):
            return True
    for index in range(kill_count(book)):
        kill = kill_at(book, index)
        if kill.is_close_only and kill.client in (ANY, client):
            if kill.party == ANY or serves(book, client, party_at(book, kill.party)):
                return True
    return False


cdef void sweep_client(Book* book, Table* kept, uint16_t index) noexcept nogil:
    client = client_at(book, index)
    order, was_known = client.orders.first, client.serves_its_traders
    client.serves_its_traders = True
    book.orders_walked += client.live_orders
    while order != NULL:
        if not was_known and not serves(book, index, order.trader):
            client.serves_its_traders = False
        if not order.image.wants_cancel:
            sweep_order(book, kept, order)
        order = next_order(order, OF_CLIENT)


cdef void sweep_close_only(Book* book) noexcept nogil:
    cdef Table kept
    memset(&kept, 0, sizeof(kept))
    reset_table(&kept, sizeof(int64_t))
    book.is_sweep_due, book.swept_at_ns = False, now_of(book)
    for _ in range(queue_size(&book.stopped)):
        party = party_at(book, pop(&book.stopped).key)
        party.is_stopped = False
        if party.blocks or party.guard != NULL and party.guard.paused_until_ns > now_of(book):
            note_stopped(book, party)
    for index in range(book.clients.count):
        if client_at(book, index).live_orders and is_concerned(book, index):
            sweep_client(book, &kept, index)
    reset_table(&kept, 0)


cdef inline bint watch_risk(Book* book) noexcept nogil:
    """After whatever moves a price or a position. Returns whether cancels may be due."""
    if queue_size(&book.to_revalue):
        revalue(book, True)
    if queue_size(&book.breaches):
        act_on_breaches(book)
    if book.is_sweep_due and now_of(book) - book.swept_at_ns >= SWEEP_INTERVAL_MS * MILLISECOND:
        sweep_close_only(book)
        return True
    return False
