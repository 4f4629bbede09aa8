# An order's life in the book. Whoever changes an order then calls `update_exposure`, which journals
# it and brings every total in line with it. Totals are never stored, so they cannot disagree.

cdef inline void add_reservation(
    Party* trader, Position* position, uint8_t family, int side, Reservation more
) noexcept nogil:
    trader.open_orders += more.orders
    trader.open_value += more.value
    trader.member.open_orders += more.orders
    trader.member.open_value += more.value
    move_working(position, side, more)
    move_working(position.member, side, more)
    if more.attacking_lots:
        trader.attacks[family][side].reserved += more.attacking_lots


cdef inline void update_reservation(Order* order) noexcept nogil:
    reservation = reservation_of(order, NULL, order.image.kind)
    more = difference(reservation, order.reserved)
    add_reservation(order.trader, order.position, order.image.family, order.image.side, more)
    order.reserved = reservation


cdef inline OrderImage image_for(
    const IdEntry* id_entry, const Instrument* instrument
) noexcept nogil:
    cdef OrderImage image
    memset(&image, 0, sizeof(image))
    image.id, image.instrument = id_entry.image.id, id_entry.image.instrument
    image.client, image.venue = id_entry.image.client, id_entry.image.venue
    image.trader, image.side = id_entry.image.trader, id_entry.image.side
    image.kind = id_entry.image.order_kind
    image.family = family_of(instrument)
    return image


cdef inline Order* open_order(
    Book* book, const OrderImage* image, Position* position, Order** handle
) noexcept nogil:
    """An order with no terms yet."""
    order = book.free_orders
    if order != NULL:
        book.free_orders = next_order(order, OF_CLIENT)
    else:
        order = <Order*>reach_item(&book.orders, book.orders.count, sizeof(Order))
    order.image = image[0]
    order.versions = &order.only_version
    order.trader, order.position = party_at(book, image.trader), position
    order.handle, order.cancel_asked_by = handle, NULL
    handle[0] = order
    client = client_at(book, image.client)
    client.live_orders += 1
    link_order(&client.orders, OF_CLIENT, order)
    link_order(&position.member.orders, OF_POSITION, order)
    return order


cdef inline void close_order(Book* book, Order* order) noexcept nogil:
    if order.image.kind != QUOTE_SIDE and has_current_version(order):
        first = find_id_entry(&book.ids, order.image.id)
        note_end(ledger_of(book, first, order.image.side), order.versions)
    order.handle[0] = NULL
    client = client_at(book, order.image.client)
    client.live_orders -= 1
    unlink_order(&client.orders, OF_CLIENT, order)
    unlink_order(&order.position.member.orders, OF_POSITION, order)
    order.links[<int>OF_CLIENT].next = book.free_orders
    book.free_orders = order


cdef inline void wait_in(Book* book, Order* order, OrderList* orders) noexcept nogil:
    if order.waits_in != NULL:
        unlink_order(order.waits_in, OF_VENUE, order)
    order.waits_in = orders
    if orders != NULL:
        order.asked_at_ns = now_of(book)
        link_order(orders, OF_VENUE, order)


cdef inline bint is_unanswered(const Order* order) noexcept nogil:
    # FIX has no status request for a quote side or a reported trade.
    if not order.version_count or order.image.kind == REPORTED_SIDE:
        return False
    if order.image.wants_cancel or order.image.kind == QUOTE_SIDE:
        return order.image.wants_cancel
    cdef bint is_confirmed = order.version_count == 1 and order.versions.flags & CONFIRMED
    return not is_confirmed or order.image.cancel_id or order.image.awaits_status


cdef inline void account_for(Book* book, Order* order) noexcept nogil:
    update_reservation(order)
    shrink_versions(order)
    if not is_unanswered(order):
        order.image.times_asked = 0
        wait_in(book, order, NULL)
    elif order.waits_in == NULL:
        wait_in(book, order, &venue_at(book, order.image.venue).awaiting)
    if not order.version_count:
        close_order(book, order)


cdef inline void update_exposure(Book* book, Order* order) noexcept nogil:
    """An order left with no versions has ended, and must not be used afterwards."""
    record_order(book.journal, order)
    account_for(book, order)


cdef void make_due(Book* book, Order* order) noexcept nogil:
    update_exposure(book, order)
    due = &venue_at(book, order.image.venue).due
    if order.waits_in not in (NULL, due):
        wait_in(book, order, due)


cdef bint want_cancel(Book* book, Order* order) noexcept nogil:
    """Returns whether it can be cancelled: a reported trade cannot."""
    if order.image.kind == REPORTED_SIDE:
        return False
    if not order.image.wants_cancel:
        order.image.wants_cancel, order.image.awaits_status = True, False
        make_due(book, order)
    return True


cdef void await_status(Book* book, Order* order) noexcept nogil:
    """Has its state found out. A quote's cannot be, so it is withdrawn."""
    if order.image.kind == QUOTE_SIDE:
        want_cancel(book, order)
    else:
        order.image.awaits_status = True
        make_due(book, order)


cdef inline void await_rest(Book* book, Order* order) noexcept nogil:
    if order.version_count and order.versions.flags & CONFIRMED:
        if order.versions.flags & ATTACKS_BOOK:
            push(&book.attackers, order.image.rests_at_ns, <int64_t><size_t>order)


cdef void cancel_if_killed(Book* book, Order* order) noexcept nogil:
    instrument = instrument_at(book, order.image.instrument)
    if find_kill(book, order.trader, order.image.client, order.image.venue, instrument) != NULL:
        want_cancel(book, order)
    elif book.has_close_only_kills or order.trader.blocks | order.trader.member.blocks:
        book.is_sweep_due = True


cdef inline void confirm(Book* book, Order* order, uint64_t id) noexcept nogil:
    """The venue has taken that request, so what came before it no longer stands."""
    drop_versions_before(order, id)
    if order.version_count and order.versions.id == id and not order.versions.flags & CONFIRMED:
        order.versions.flags = order.versions.flags & ~TRADES_AT_ONCE | CONFIRMED
        order.image.rests_at_ns = now_of(book) + book.settings.attack_release_ns
        await_rest(book, order)


cdef inline void release_resting(Book* book) noexcept nogil:
    """Follows from the time alone, so it is not journaled."""
    while queue_size(&book.attackers) and queue_front(&book.attackers).key <= now_of(book):
        attacker = pop(&book.attackers)
        order = <Order*><size_t>attacker.value
        if order.version_count and order.image.rests_at_ns == attacker.key:
            if order.versions.flags & CONFIRMED:
                order.versions.flags &= ~ATTACKS_BOOK
                update_reservation(order)


cdef void report_unanswered(Book* book, Order* order) noexcept nogil:
    order.image.times_asked = 0xff  # once is enough
    id_entry = find_id_entry(&book.ids, latest_version(order).id)
    first = first_id_entry(book, id_entry)
    begin_break_text(book, first, "the venue does not say what became of it")
    open_break_on(book, id_entry, "unanswered")


cdef void write_off(Book* book, Order* order) noexcept nogil:
    """Ends it without the venue's word. A later report still counts, and may bring it back."""
    order.version_count = 0
    update_exposure(book, order)
