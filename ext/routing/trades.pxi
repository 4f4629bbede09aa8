# The trades that an ExecutionReport tells of, cancels or corrects.

cdef inline FillImage value_fill(
    const Execution* execution, int64_t lots, int64_t price
) noexcept nogil:
    """A fill keeps the value at which it was held, unless its own price is higher."""
    image, instrument, order = &execution.ticket.image, execution.instrument, execution.order
    cdef wide per_lot = max(lot_value(instrument, price), 0)
    if order != NULL:
        per_lot = max(per_lot, order.versions.lot_value)
    family = instrument.rules.family if instrument.rules != NULL else NO_FAMILY
    return FillImage(
        image.order_id, lots, price, times(per_lot, lots), image.instrument, image.trader, 0,
        execution.side, family, 0, 0,
    )


cdef inline bint was_attack(const Execution* execution) noexcept nogil:
    """The venue's word overrides our guess."""
    report, rules = execution.report, execution.instrument.rules
    if rules == NULL or rules.hft_lots == NO_LIMIT or is_block(execution.ticket.image.order_kind):
        return False
    liquidity, aggressor = get_char(report, LastLiquidityInd), get_char(report, AggressorIndicator)
    if liquidity == c'2' or aggressor == c'Y':
        return True
    if liquidity == c'1' or aggressor == c'N':
        return False
    return execution.order != NULL and execution.order.held.attacking_lots > 0


cdef inline int64_t traded_lots(Slice quantity) noexcept nogil:
    """Rounded up, so that a fraction cannot hide part of a position."""
    return (max(0, parse_price(quantity)) + ONE - 1) // ONE


cdef inline void take_from_order(
    Book* book, const Execution* execution, int64_t lots
) noexcept nogil:
    order = execution.order
    if order.image.kind != QUOTE_SIDE:
        order.image.filled += lots
        return
    confirm(book, order, version_id(execution.ticket))
    if (terms := find_version(order, version_id(execution.ticket))) != NULL:
        terms.lots -= min(lots, <int64_t>terms.lots)
        if not terms.lots:
            drop_versions(order, terms, 1)


cdef inline bint book_trade(Book* book, const Execution* execution) noexcept nogil:
    """Returns False for one seen before."""
    report, order, kind = execution.report, execution.order, execution.ticket.image.order_kind
    lots = traded_lots(get(report, LastQty))
    if kind == REPORTED_SIDE and order == NULL:
        lots = 0  # counted when the venue accepted the report
    fill = value_fill(execution, lots, parse_price(get(report, LastPx)))
    if was_attack(execution):
        fill.flags |= WAS_ATTACK
    # A resent fill is older than the prices that came since.
    if lots and not is_block(kind) and not is_set(report, PossDupFlag):
        fill.flags |= MOVES_LAST
    position = order.position if order != NULL else NULL
    if not book_fill(book, &fill, position, get(report, ExecID), Slice(NULL, 0)):
        return False
    if order != NULL:
        take_from_order(book, execution, lots)
    return True


cdef bint book_leg_trade(Engine* engine, const Execution* execution) noexcept nogil:
    """The strategy's own report carries the position, so this is only told from its repeats."""
    report, fill = execution.report, value_fill(execution, 0, NO_PRICE)
    id = cleared(&engine.translated)
    put_slice(id, get(report, ExecID))
    put_field(id, Symbol, get(report, Symbol))
    return not has(report, ExecID) or book_fill(
        &engine.book, &fill, NULL, contents(id), Slice(NULL, 0)
    )


cdef bint book_amendment(
    Engine* engine, const Session* venue, const Execution* execution
) noexcept nogil:
    """A trade cancel or correction. Returns False for one seen before."""
    book, report, order = &engine.book, execution.report, execution.order
    cdef bint is_cancel = execution.exec_type == c'H'
    amends = get(report, ExecRefID)
    fill = value_fill(
        execution, traded_lots(get(report, LastQty)), parse_price(get(report, LastPx))
    )
    if find_fill(book, &fill, amends) == NULL:
        # An earlier day's: a cancel's own quantity reverses it, but a correction has no base.
        notify(&engine.wire, venue, "unknown_fill_amended", amends)
        fill.lots, fill.value = -fill.lots if is_cancel else 0, 0
    elif is_cancel:
        fill.lots = fill.value = 0
    if not book_fill(book, &fill, NULL, get(report, ExecID), amends):
        return False
    leaves = parse_lots(get(report, LeavesQty))
    if order != NULL and order.image.kind != QUOTE_SIDE and leaves >= 0:
        order.image.filled = max(0, <int64_t>order.versions.lots - leaves)
    elif order == NULL and leaves > 0:
        notify(&engine.wire, venue, "ended_order_reopened", get(report, ClOrdID))
    return True


cdef void book_missed_fills(
    Engine* engine, const Session* venue, const Execution* execution
) noexcept nogil:
    """CumQty gives away fills that were lost with a sequence reset."""
    report, order = execution.report, execution.order
    lots = traded_lots(get(report, CumQty)) - order.image.filled
    if lots > 0:
        notify(&engine.wire, venue, "fills_missed", get(report, ClOrdID))
        fill = value_fill(execution, lots, parse_price(get(report, AvgPx)))
        book_fill(&engine.book, &fill, order.position, Slice(NULL, 0), Slice(NULL, 0))
        order.image.filled += lots
