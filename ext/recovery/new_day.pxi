# What a new trading day keeps: live orders, and for that one day all that ended the day before.

cdef inline bint is_given_up(const Order* order) noexcept nogil:
    """A reported trade that was already unanswered when the day began."""
    return order.image.kind == REPORTED_SIDE and order.image.is_in_doubt


cdef bint names_live_order(Book* book, const Ticket* ticket) noexcept nogil:
    """Whether it names a live order or quote, as it now stands or as it began."""
    id = ticket.image.id
    if id and ticket.image.order_kind == REPORTED_SIDE:  # one answer is for all of its sides
        whole = whole_of(book, ticket)
        part = first_part(book, whole)
        while part != NULL and (part.order == NULL or is_given_up(part.order)):
            part = following_part(book, whole, part)
        return part != NULL
    if ticket.image.kind == FOR_QUOTE:
        sides = sides_of(book, ticket)
        for side in range(2):
            if sides[side] != NULL and find_version(sides[side], id) != NULL:
                return True
    order = order_of(book, ticket) if id else NULL
    if order == NULL or is_given_up(order):
        return False
    return id in (order.image.id, order.image.cancel_id) or find_version(order, id) != NULL


cdef bint is_kept_tomorrow(Book* book, const Ticket* ticket) noexcept nogil:
    if not ticket.image.id or ticket.image.is_earlier and not names_live_order(book, ticket):
        return False
    first = first_ticket(book, ticket)
    return first == ticket or is_kept_tomorrow(book, first)


cdef TicketImage as_of_tomorrow(Book* book, const Ticket* ticket) noexcept nogil:
    """A client may use an id again on a new day, unless it names a live order."""
    cdef TicketImage image = ticket.image
    image.is_earlier = not names_live_order(book, ticket)
    if image.id_space in (ORDER_IDS, EARLIER_ORDER_IDS):
        image.id_space = EARLIER_ORDER_IDS if image.is_earlier else ORDER_IDS
    elif image.is_earlier:
        image.id_space = EARLIER_FOREIGN_IDS if is_foreign(ticket) else UNLISTED
    return image


cdef void doubt_day_orders(Book* book) noexcept nogil:
    for slot in range(book.orders.count):
        order = order_at(book, slot)
        if order != NULL and order.versions.time_in_force != GOOD_TILL_CANCEL:
            doubt(book, order)
            if is_given_up(order):
                report_unanswered(book, order)


cdef void carry_over(const Position* position, PositionImage* image) noexcept nogil:
    """A strategy's position passes to its legs for good."""
    quantity, derived = own_quantity(position), position.derived
    if derived != NULL:
        quantity = 0 if derived.instrument.leg_count else quantity + derived.in_strategies.net
    image.opening, image.traded = lots_above(quantity), 0
    image.rounding = quantity - image.opening * ONE
