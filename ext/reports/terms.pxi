# The terms that a report shows: which version they are, and taking them over.

cdef inline bint contradicts(const Report* report, const Terms* terms) noexcept nogil:
    lots = parse_lots(get(report.message, OrderQty))
    price = parse_rounded(get(report.message, Price))
    cdef bint has_price = terms.price != NO_PRICE and is_possible_price(report.instrument, price)
    return lots > 0 and lots != terms.lots or has_price and price != terms.price


cdef Terms* pending_version_shown(const Report* report) noexcept nogil:
    """The replace that the venue turns out to have taken, if any."""
    order, exec_type = report.order, report.exec_type
    if exec_type in b"EA" or report.status == c'E' and exec_type != c'5':
        return NULL
    cdef bint has_confirmed = has_current_version(order)
    cdef bint has_moved_on = not has_confirmed or contradicts(report, order.versions)
    cdef size_t index
    named = find_version(order, report.ticket.image.id)
    if named != NULL and named >= order.versions + has_confirmed:
        if exec_type in b"4C" and has(report.message, OrigClOrdID) and not report.has_new_order_id:
            return NULL  # it may be the end of the version before
        if exec_type == c'I' and not has_moved_on and contradicts(report, named):
            return NULL  # a status comes under the id that it was asked about
        if has_confirmed or exec_type in b"05I" or report.has_our_id:
            return named
    for index in range(has_confirmed, order.version_count):
        if not contradicts(report, order.versions + index):
            # A restatement is the venue's own change, even if it happens to match.
            if exec_type == c'5' or has_confirmed and has_moved_on and exec_type != c'D':
                return order.versions + index
    return NULL


cdef inline wide held_lot_value(const Instrument* instrument, int64_t price) noexcept nogil:
    """At the higher of that and last."""
    return known_lot_value(instrument, max(price, instrument.last))


cdef inline void set_price(
    Order* order, Terms* terms, const Instrument* instrument, int64_t price
) noexcept nogil:
    if price != terms.price and is_possible_price(instrument, price):
        terms.price = price
        terms.lot_value = held_lot_value(instrument, price)
        widen_best_bound(order, terms)


cdef inline void take_terms(Order* order, Terms* terms, const Report* report) noexcept nogil:
    """Even past a limit: the venue's word is the truth."""
    message = report.message
    # What a venue gives as the price of a market order is no limit.
    if terms.price != NO_PRICE or get_char(message, OrdType) in (LIMIT, STOP_LIMIT):
        set_price(order, terms, report.instrument, parse_rounded(get(message, Price)))
    if has(message, TimeInForce):
        terms.time_in_force = get_char(message, TimeInForce)
    if terms.stop_price == NO_PRICE:
        return
    if report.exec_type == c'L' or is_set(message, WorkingIndicator):
        for index in range(order.version_count):
            order.versions[index].flags |= TRIGGERED
    elif is_possible_price(report.instrument, parse_rounded(get(message, StopPx))):
        terms.stop_price = parse_rounded(get(message, StopPx))


cdef inline void take_quantity(Order* order, const Report* report, int64_t leaves) noexcept nogil:
    terms, lots = order.versions, lots_above(quantity_in(report.message, OrderQty))
    if lots > 0 and has(report.message, OrderQty):
        terms.lots = lots
    elif leaves != NO_QUANTITY and report.cum_qty != NO_QUANTITY:
        terms.lots = lots_above(report.cum_qty + leaves)
    if leaves != NO_QUANTITY:
        terms.lots = max(<int64_t>terms.lots, lots_above(leaves))
        order.image.filled = terms.lots - lots_above(leaves)


cdef Order* reopen(Book* book, Report* report) noexcept nogil:
    """With the terms that it last had, for the caller to bring up to date and settle."""
    first, instrument, last = report.first, report.instrument, &report.history.last_terms
    cdef Terms terms = Terms(first.image.id, NO_PRICE, NO_PRICE, 0, 0, LIMIT, DAY, CONFIRMED)
    if last.lots:
        terms = Terms(
            last.id, last.price, NO_PRICE, 0, last.lots, last.ord_type, last.time_in_force,
            last.flags & ~(ATTACKS_BOOK | TRADES_AT_ONCE) | CONFIRMED,
        )
    elif is_possible_price(instrument, parse_rounded(get(report.message, Price))):
        terms.price = parse_rounded(get(report.message, Price))
    if find_ticket(&book.tickets, terms.id) == NULL:
        terms.id = first.image.id
    if report.ticket.image.kind == FOR_REPLACE and report.order == NULL:
        terms.id = max(terms.id, report.ticket.image.id)
    terms.lot_value = held_lot_value(instrument, terms.price)
    if report.order == NULL:
        image = image_for(first, instrument)
        image.side = report.side
        handle = sides_of(book, first) + report.side if image.kind == QUOTE_SIDE else &first.order
        position = position_of(book, party_at(book, image.trader), image.instrument)
        report.order = open_order(book, &image, position, handle)
        if not serves(book, image.client, report.order.trader):
            client_at(book, image.client).serves_its_traders = False
    order = report.order
    add_version(order, &terms)
    memmove(order.versions + 1, order.versions, (order.version_count - 1) * sizeof(Terms))
    order.versions[0] = terms  # any others are later requests
    return order


cdef void cancel_if_unwanted(CoreState* core, Order* order) noexcept nogil:
    """One that is live again missed the kill or the disconnection that would have ended it."""
    cancel_if_killed(&core.book, order)
    if client_at(&core.book, order.image.client).cancels_on_disconnect:
        if not session_at(&core.wire, order.image.client).sequence.is_online:
            want_cancel(&core.book, order)
