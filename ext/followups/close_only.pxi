# Cancelling the orders of a party that is close-only, but for those that together only reduce its
# positions. Of a client's orders, the oldest stay.

cdef enum:
    SWEEP_INTERVAL_MS = 100  # it walks every order


cdef bint keep_lots(
    Table* kept, const Order* order, const Position* position, const Instrument* instrument,
    bint counts,
) noexcept nogil:
    """Whether the order fits beside those kept so far. With `counts`, it joins them."""
    for place in range(outright_count(instrument)):
        leg = leg_order(position, instrument, order.image.side, order.held.lots, place)
        key, net = Slice(<const char*>&leg.position, sizeof(Position*)), net_of(leg.position)
        total = <int64_t*>find_or_add(kept, leg.side, key)
        if counts:
            total[0] += leg.lots
        elif total[0] + leg.lots > (net if leg.side == SELL else -net):
            return False
    return True


cdef void sweep_order(Book* book, Table* kept, Order* order) noexcept nogil:
    trader, own, image = order.trader, order.position, &order.image
    instrument = instrument_at(book, image.instrument)
    cdef bint is_loss_shadowed = book.settings.shadowed >> <int>LOSS_LIMIT & 1
    cdef uint32_t enforced = 0 if is_loss_shadowed else BLOCKED_FOR_LOSS
    cdef bint of_operator = trader.blocks & enforced != 0
    cdef bint of_member = trader.member.blocks & enforced != 0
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


cdef void sweep_close_only(Book* book) noexcept nogil:
    cdef Table kept
    memset(&kept, 0, sizeof(kept))
    reset_table(&kept, sizeof(int64_t))
    book.is_sweep_due, book.swept_at_ns = False, now_of(book)
    for index in range(book.clients.count):
        order = client_at(book, index).orders.first
        while order != NULL:
            if not order.image.wants_cancel:
                sweep_order(book, &kept, order)
            order = next_order(order, OF_CLIENT)
    reset_table(&kept, 0)


cdef inline bint watch_risk(Book* book) noexcept nogil:
    """After whatever moves a price or a position. Returns whether cancels may be due."""
    if queue_size(&book.to_revalue):
        revalue(book, True)
    if book.is_sweep_due and now_of(book) - book.swept_at_ns >= SWEEP_INTERVAL_MS * MILLISECOND:
        sweep_close_only(book)
        return True
    return False
