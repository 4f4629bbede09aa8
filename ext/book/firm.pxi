# The firm's totals are its members' added up. They are never stored, and are kept only from when a
# limit, a kill or a question needs them.

cdef void add_to_firm(Position* total, const Position* position) noexcept nogil:
    """What opened is whole lots, so only what traded has a fraction."""
    total.opening += position.opening
    add_traded(total, position.traded * ONE + position.rounding)
    total.priced += position.priced
    total.cost += position.cost
    total.filled_value += position.filled_value


cdef inline void stake_firm(Book* book, Order* order) noexcept nogil:
    """It comes last among an order's parties, so the others need not be looked up again."""
    if order.is_moving:
        reserve_anew(book, order)
        return
    total = position_of(book, book.firm, order.image.instrument)
    order.positions.of[order.positions.count] = total
    order.positions.count += 1
    add_reservation(total, order.image.side, order.reserved)
    for index in range(order.version_count):
        widen_best_bound(order, order.versions + index)


cdef void track_firm(Book* book, Party* firm) noexcept nogil:
    """The caller derives all totals afterwards."""
    cdef size_t cursor = 0
    book.firm, firm.filled_value = firm, 0
    for index in range(book.members.size // sizeof(Party*)):
        firm.filled_value += (<Party**>book.members.at)[index].filled_value
    while (position := <Position*>next_value(&book.positions, &cursor)) != NULL:
        if position.party.kind == MEMBER:
            add_to_firm(position_of(book, firm, image_of_position(position).instrument), position)
    for slot in range(book.orders.count):
        if (order := order_at(book, slot)) != NULL:
            stake_firm(book, order)
