# Cancelling the orders of a party that is close-only, but for those that together only reduce its
# positions. Of a client's orders, the oldest stay.

cdef enum:
    SWEEP_INTERVAL_MS = 100  # it walks every order of the clients concerned


cdef bint keep_lots(
    Table* kept, const Order* order, const Position* position, const Instrument* instrument,
    bint counts,
) noexcept nogil:
    """Whether the order fits beside those kept so far. With `counts`, it joins them."""
    for place in range(outright_count(instrument)):
        leg = leg_order(position, instrument, order.image.side, order.reserved.lots, place)
        key, net = Slice(<const char*>&leg.position, sizeof(Position*)), net_of(leg.position)
        total = <int64_t*>find_or_add(kept, leg.side, key)
        if counts:
            total[0] += leg.lots
        elif total[0] + leg.lots > (net if leg.side == SELL else -net):
            return False
    return True


cdef inline bint is_closed_by_loss(const Book* book, const Party* party) noexcept nogil:
    return party.blocks & BLOCKED_FOR_LOSS and not book.settings.shadowed >> <int>LOSS_LIMIT & 1


cdef void sweep_order(Book* book, Table* kept, Order* order) noexcept nogil:
    trader, own, image = order.trader, order.position, &order.image
    instrument = instrument_at(book, image.instrument)
    of_operator, of_member = is_closed_by_loss(book, trader), is_closed_by_loss(book, trader.member)
    for index in range(kill_count(book)):
        kill = kill_at(book, index)
        if kill.is_close_only and covers(kill, trader, image.client, image.venue, instrument):
            of_operator |= is_about_operator(kill, trader)
            of_member |= not is_about_operator(kill, trader)
    if (
        of_operator and not keep_lots(kept, order, own, instrument, False)
        or of_member and not keep_lots(kept, order, own.member, instrument, False)
    ):
        want_cancel(book, order)
    elif of_operator or of_member:
        keep_lots(kept, order, own, instrument, True)
        keep_lots(kept, order, own.member, instrument, True)


cdef bint is_concerned(Book* book, uint16_t client, const Queue* losers) noexcept nogil:
    """Whether any of the client's orders may be a close-only party's."""
    if not client_at(book, client).serves_its_traders:
        return True
    for index in range(queue_size(losers)):
        if serves(book, client, party_at(book, queue_front(losers)[index].key)):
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
    cdef Queue losers = Queue(Buffer(NULL, 0, 0), 0)
    memset(&kept, 0, sizeof(kept))
    reset_table(&kept, sizeof(int64_t))
    book.is_sweep_due, book.swept_at_ns = False, now_of(book)
    for index in range(book.parties.count):
        if is_closed_by_loss(book, party_at(book, index)):
            push(&losers, index, 0)
    for index in range(book.clients.count):
        if client_at(book, index).live_orders and is_concerned(book, index, &losers):
            sweep_client(book, &kept, index)
    free_queue(&losers)
    reset_table(&kept, 0)


cdef inline bint watch_risk(Book* book) noexcept nogil:
    """After whatever moves a price or a position. Returns whether cancels may be due."""
    if queue_size(&book.to_revalue):
        revalue(book, True)
    if book.is_sweep_due and now_of(book) - book.swept_at_ns >= SWEEP_INTERVAL_MS * MILLISECOND:
        sweep_close_only(book)
        return True
    return False
