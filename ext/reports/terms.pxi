# The terms that a report shows: taking them over, also for an order that had ended.

cdef inline wide held_lot_value(const Instrument* instrument, int64_t price) noexcept nogil:
    """At the higher of that and last."""
    return known_lot_value(instrument, max(price, instrument.last))


cdef inline void set_price(
    Order* order, OrderVersion* version, const Instrument* instrument, int64_t price
) noexcept nogil:
    if price != version.price and is_possible_price(instrument, price):
        version.price = price
        version.lot_value = held_lot_value(instrument, price)
        widen_best_bound(order, version)


cdef inline void take_terms(
    Order* order, OrderVersion* version, const Report* report
) noexcept nogil:
    """Even past a limit: the venue's word is the truth."""
    message = report.message
    # What a venue gives as the price of a market order is no limit.
    if version.price != NO_PRICE or get_char(message, OrdType) in (LIMIT, STOP_LIMIT):
        set_price(order, version, report.instrument, parse_rounded(get(message, Price)))
    if has(message, TimeInForce):
        version.time_in_force = get_char(message, TimeInForce)
    if version.stop_price == NO_PRICE:
        return
    if report.exec_type == c'L' or is_set(message, WorkingIndicator):
        for index in range(order.version_count):
            order.versions[index].flags |= TRIGGERED
    elif is_possible_price(report.instrument, parse_rounded(get(message, StopPx))):
        version.stop_price = parse_rounded(get(message, StopPx))


cdef Order* reopen(Book* book, Report* report) noexcept nogil:
    """With the terms that it last had, for the caller to correct before it updates the exposure."""
    first, instrument, last = report.first, report.instrument, &report.ledger.last_version
    cdef OrderVersion version = OrderVersion(
        first.image.id, NO_PRICE, NO_PRICE, 0, 0, LIMIT, DAY, CONFIRMED
    )
    if last.lots:
        version = OrderVersion(
            last.id, last.price, NO_PRICE, 0, last.lots, last.ord_type, last.time_in_force,
            last.flags & ~(ATTACKS_BOOK | TRADES_AT_ONCE) | CONFIRMED,
        )
    elif is_possible_price(instrument, parse_rounded(get(report.message, Price))):
        version.price = parse_rounded(get(report.message, Price))
    version.id = report.version if find_id_entry(&book.ids, report.version) else first.image.id
    version.lot_value = held_lot_value(instrument, version.price)
    owners = find_id_entry(&book.ids, version.id).image.owners
    if report.order == NULL:
        image = image_for(report.id_entry if kind_of(report) == QUOTE_SIDE else first, instrument)
        image.side = report.side
        handle = sides_of(book, first) + report.side if image.kind == QUOTE_SIDE else &first.order
        report.order = open_order(book, &image, owners, NULL, handle)
        if not serves(book, image.client, report.order.trader):
            client_at(book, image.client).serves_its_traders = False
    order = report.order
    add_version(book, order, &version, owners)
    memmove(order.versions + 1, order.versions, (order.version_count - 1) * sizeof(OrderVersion))
    order.versions[0] = version  # any others are later requests
    return order


cdef void cancel_if_unwanted(CoreState* core, Order* order) noexcept nogil:
    """One that the venue has brought back or enlarged may have missed a kill or a disconnection."""
    cancel_if_killed(&core.book, order)
    if client_at(&core.book, order.image.client).cancels_on_disconnect:
        if not session_at(&core.wire, order.image.client).sequence.is_online:
            want_cancel(&core.book, order)
