# Bringing an order or a quote up to date with an ExecutionReport.

cdef inline bint confirms_replace(const Execution* execution) noexcept nogil:
    terms = find_version(execution.order, execution.ticket.image.id)
    if terms == NULL or execution.exec_type == c'5':
        return terms != NULL
    # A status shows whichever terms the venue has, under the id that it was asked about.
    report = execution.report
    return (
        execution.exec_type == c'I' and execution.status != c'E'
        and parse_lots(get(report, OrderQty)) == terms.lots
        and parse_price(get(report, Price)) in (terms.price, NO_PRICE)
    )


cdef inline bint ends_order(const Execution* execution) noexcept nogil:
    if execution.status in b"4C" or execution.exec_type in b"4C":
        return True
    good_till = execution.order.versions.time_in_force in (GOOD_TILL_CANCEL, GOOD_TILL_DATE)
    return execution.status == c'3' and not good_till


cdef inline void update_order(
    CoreState* core, const Session* venue, const Execution* execution
) noexcept nogil:
    book, order, status = &core.book, execution.order, execution.status
    order_id = get(execution.report, OrderID)
    if 0 < order_id.size <= VENUE_ID_BYTES and not equals(order_id, "NONE"):
        copy_bytes(order.image.venue_id, order_id.at, order_id.size)
        order.image.venue_id_size = order_id.size
    if execution.ticket.image.kind == FOR_REPLACE and confirms_replace(execution):
        confirm(book, order, execution.ticket.image.id)
    elif status != c'A' and execution.exec_type != c'A' and order.versions.id == order.image.id:
        confirm(book, order, order.image.id)
    ends = ends_order(execution)
    if ends or status == c'2' or execution.exec_type == c'I':
        book_missed_fills(core, venue, execution)
    if execution.exec_type == c'I':
        order.image.is_in_doubt = False
        if status != c'6':
            order.image.cancel_id = 0
    if ends or status == c'2' and execution.exec_type == c'I':
        order.version_count = 0
    elif status == c'2' and order.versions.flags & CONFIRMED:
        drop_versions(order, order.versions, 1)  # a pending replace may yet add to it
    settle(book, order)


cdef void update_quote(Book* book, const Execution* execution) noexcept nogil:
    order, id = execution.order, version_id(execution.ticket)
    if order.version_count and execution.exec_type != c'A':
        confirm(book, order, id)
    if order.version_count and ends_order(execution):
        drop_versions_before(order, id + 1)
    settle(book, order)


cdef bint take_rejection(CoreState* core, const Execution* execution) noexcept nogil:
    """Returns whether the venue's report is still to be passed on."""
    book, ticket, order = &core.book, execution.ticket, execution.order
    terms = find_version(order, version_id(ticket)) if order != NULL else NULL
    if execution.exec_type == c'I':  # it does not know the order
        if terms == NULL:
            return True
        report_failure(core, ticket, VENUE_UNAVAILABLE, literal("the venue does not have it"))
        if (order := order_of(book, ticket)) != NULL:
            doubt(book, order)
        return False
    if get_char(execution.report, OrdRejReason) == c'6':
        if terms != NULL and terms.flags & CONFIRMED:
            return False  # it refused a resend of an order that it has
    withdraw(book, order, version_id(ticket))
    return ticket.image.kind != FOR_OWN_CANCEL


cdef inline bint apply_execution(
    CoreState* core, const Session* venue, Execution* execution
) noexcept nogil:
    """Returns whether the report is to be passed on."""
    book = &core.book
    if not read_execution(book, execution):
        if execution.exec_type == c'F' and execution.ticket.image.kind != FOR_NOTHING:
            notify(
                &core.wire, venue, "fill_not_counted", literal("its quote's side is not clear")
            )
        return True
    exec_type = execution.exec_type
    if exec_type == c'8' or execution.status == c'8' and exec_type not in b"FGH":
        return take_rejection(core, execution)
    cdef bint is_new = True
    if execution.is_of_leg:
        is_new = exec_type not in b"FGH" or book_leg_trade(core, execution)
    elif exec_type == c'F':
        is_new = book_trade(book, execution)
    elif exec_type in b"GH":
        is_new = book_amendment(core, venue, execution)
    core.duplicate_fills += not is_new
    if is_new and execution.order != NULL and not execution.is_of_leg:
        if execution.order.image.kind == QUOTE_SIDE:
            update_quote(book, execution)
        else:
            update_order(core, venue, execution)
    return is_new
