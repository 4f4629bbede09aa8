# An order's life in the book. Whoever changes an order then calls `update_exposure`, which journals
# it and brings every total in line with it. Totals are never stored, so they cannot disagree.

cdef inline void add_reservation(Position* position, int side, Reservation more) noexcept nogil:
    position.party.open_orders += more.orders
    position.party.open_value += more.value
    move_working(position, side, more)


cdef inline Reservation undone(Reservation reserved) noexcept nogil:
    return difference(Reservation(0, 0, 0, 0), reserved)


cdef void list_stakes(Book* book, Order* order) noexcept nogil:
    """Each party of any version holds the largest of its own versions."""
    cdef Positions positions
    cdef Stake stake
    for index in range(order.version_count):
        owners = owners_of_version(book, order, index)
        find_positions(book, &positions, order.trader, owners, order.image.instrument)
        for place in range(positions.count):
            stake.position = positions.of[place]
            if not order.stakes.size or stake_in(order, stake.position).position == NULL:
                others = versions_without(book, order, stake.position.party)
                stake.reserved = reservation_of(order, NULL, order.image.kind, others)
                put_slice(&order.stakes, Slice(<const char*>&stake, sizeof(stake)))


cdef void reserve_anew(Book* book, Order* order) noexcept nogil:
    """When its parties may have changed."""
    cdef bint is_moving = False
    for index in range(stake_count(order)):
        stake = stake_at(order, index)
        add_reservation(stake.position, order.image.side, undone(stake.reserved))
    free_buffer(&order.stakes)
    for index in range(order.version_count):
        if not index:
            order.owners = owners_of_version(book, order, 0)
        is_moving |= owners_of_version(book, order, index) != order.owners
    order.is_moving, order.reserved = is_moving, reservation_of(order, NULL, order.image.kind)
    find_positions(book, &order.positions, order.trader, order.owners, order.image.instrument)
    if is_moving:
        list_stakes(book, order)
    for index in range(stake_count(order)):
        stake = stake_at(order, index)
        add_reservation(stake.position, order.image.side, stake.reserved)
    for index in range(order.version_count):
        widen_best_bound(order, order.versions + index)


cdef inline void update_reservation(Book* book, Order* order) noexcept nogil:
    reservation = reservation_of(order, NULL, order.image.kind)
    more, side = difference(reservation, order.reserved), order.image.side
    if more.attacking_lots:
        attacks_of(order.trader, order.image.family, side).reserved += more.attacking_lots
    if order.is_moving:
        reserve_anew(book, order)
        return
    for index in range(order.positions.count):
        add_reservation(order.positions.of[index], side, more)
    # One by one, since a copy of what was just stored in pieces stalls the processor.
    order.reserved.orders, order.reserved.lots = reservation.orders, reservation.lots
    order.reserved.attacking_lots += more.attacking_lots
    order.reserved.value = reservation.value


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
    Book* book, const OrderImage* image, Owners owners, const Positions* positions, Order** handle
) noexcept nogil:
    """An order with no terms yet. `positions` may be NULL."""
    order = book.free_orders
    if order != NULL:
        book.free_orders = next_order(order, OF_CLIENT)
    else:
        order = <Order*>reach_item(&book.orders, book.orders.count, sizeof(Order))
    order.image = image[0]
    order.versions = &order.only_version
    order.trader, order.owners = party_at(book, image.trader), owners
    if positions != NULL:
        order.positions = positions[0]
    else:
        find_positions(book, &order.positions, order.trader, owners, image.instrument)
    order.handle, order.cancel_asked_by = handle, NULL
    handle[0] = order
    client = client_at(book, image.client)
    client.live_orders += 1
    link_order(&client.orders, OF_CLIENT, order)
    link_order(&member_position(&order.positions).orders, OF_POSITION, order)
    return order


cdef inline void close_order(Book* book, Order* order) noexcept nogil:
    if order.image.kind != QUOTE_SIDE and has_current_version(order):
        first = find_id_entry(&book.ids, order.image.id)
        note_end(ledger_of(book, first, order.image.side), order.versions)
    order.handle[0] = NULL
    client = client_at(book, order.image.client)
    client.live_orders -= 1
    unlink_order(&client.orders, OF_CLIENT, order)
    unlink_order(&member_position(&order.positions).orders, OF_POSITION, order)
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
    update_reservation(book, order)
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
    if is_killed(book, order):
        want_cancel(book, order)
        return
    book.is_sweep_due |= book.has_close_only_kills
    for index in range(stake_count(order)):
        party = stake_at(order, index).position.party
        book.is_sweep_due |= party.blocks != 0 or has_paused_quotes(book, party)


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
                update_reservation(book, order)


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
