# What a new trading day keeps: live orders, and for that one day all that ended the day before.

cdef inline bint is_given_up(const Order* order) noexcept nogil:
    """A reported trade that was already unanswered when the day began."""
    return order.image.kind == REPORTED_SIDE and order.image.awaits_status


cdef bint names_live_order(Book* book, const IdEntry* id_entry) noexcept nogil:
    """Whether it names a live order or quote, as it now stands or as it began."""
    id = id_entry.image.id
    if id and id_entry.image.order_kind == REPORTED_SIDE:  # one answer is for all of its sides
        whole = whole_of(book, id_entry)
        part = first_part(book, whole)
        while part != NULL and (part.order == NULL or is_given_up(part.order)):
            part = following_part(book, whole, part)
        return part != NULL
    if id_entry.image.kind == FOR_QUOTE:
        sides = sides_of(book, id_entry)
        for side in range(2):
            if sides[side] != NULL and find_version(sides[side], id) != NULL:
                return True
    order = order_of(book, id_entry) if id else NULL
    if order == NULL or is_given_up(order):
        return False
    return id in (order.image.id, order.image.cancel_id) or find_version(order, id) != NULL


cdef bint is_kept_tomorrow(Book* book, const IdEntry* id_entry) noexcept nogil:
    if not id_entry.image.id or id_entry.image.is_earlier and not names_live_order(book, id_entry):
        return False
    first = first_id_entry(book, id_entry)
    return first == id_entry or is_kept_tomorrow(book, first)


cdef IdEntryImage as_of_tomorrow(Book* book, const IdEntry* id_entry) noexcept nogil:
    """A client may use an id again on a new day, unless it names a live order."""
    cdef IdEntryImage image = id_entry.image
    image.is_earlier = not names_live_order(book, id_entry)
    if image.id_space in (ORDER_IDS, EARLIER_ORDER_IDS):
        image.id_space = EARLIER_ORDER_IDS if image.is_earlier else ORDER_IDS
    elif image.is_earlier:
        image.id_space = EARLIER_EXTERNAL_IDS if is_external(id_entry) else UNLISTED
    return image


cdef void await_day_order_statuses(Book* book) noexcept nogil:
    for slot in range(book.orders.count):
        order = order_at(book, slot)
        if order != NULL and order.versions.time_in_force != GOOD_TILL_CANCEL:
            await_status(book, order)
            if is_given_up(order):
                report_unanswered(book, order)


cdef void carry_over(const Position* position, PositionImage* image) noexcept nogil:
    """A strategy's position passes to its legs for good."""
    quantity, derived = own_quantity(position), position.derived
    if derived != NULL:
        quantity = 0 if derived.instrument.leg_count else quantity + derived.in_strategies.net
    image.opening, image.traded = lots_above(quantity), 0
    image.rounding = quantity - image.opening * ONE
