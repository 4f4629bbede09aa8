# The trades that an ExecutionReport tells of.

# In place of an ExecID, for what the gateway books without one. No FIX value holds a delimiter.
cdef const char* INFERRED = b"\x01inferred"
cdef const char* REPORTED = b"\x01reported"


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
    if rules == NULL or rules.hft_lots == NO_LIMIT:
        return False
    if is_block_trade(execution.ticket.image.order_kind):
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


cdef int64_t take_from_inferred(
    Book* book, const Execution* execution, int64_t lots
) noexcept nogil:
    """A fill may come after CumQty has given it away. Returns how much of it was booked then."""
    order, fill = execution.order, value_fill(execution, 0, NO_PRICE)
    inferred = find_fill(book, &fill, literal(INFERRED))
    if inferred == NULL or not inferred.lots:
        return 0
    if order != NULL and traded_lots(get(execution.report, CumQty)) > order.image.filled:
        return 0
    lots = min(lots, inferred.lots)
    fill.lots = inferred.lots - lots
    fill.value = inferred.value // inferred.lots * fill.lots
    book_fill(book, &fill, NULL, Slice(NULL, 0), literal(INFERRED))
    return lots


cdef void book_reported_side(Book* book, const Execution* side) noexcept nogil:
    """A reported trade is done, whole, at the venue's first word of it."""
    if side.order != NULL:
        fill = value_fill(side, side.order.versions.lots, side.order.versions.price)
        book_fill(book, &fill, NULL, literal(REPORTED), Slice(NULL, 0))
        side.order.version_count = 0
        settle(book, side.order)


cdef bint book_reported_trade(Book* book, Execution* execution) noexcept nogil:
    """Its ExecID becomes another name for that one fill, which a trade cancel may then use."""
    book_reported_side(book, execution)
    execution.order = NULL
    fill = value_fill(execution, traded_lots(get(execution.report, LastQty)), NO_PRICE)
    if (reported := find_fill(book, &fill, literal(REPORTED))) != NULL:
        fill.lots, fill.value = reported.lots, reported.value
    return book_fill(book, &fill, NULL, get(execution.report, ExecID), literal(REPORTED))


cdef bint adds_to_cum_qty(const Execution* execution, int64_t lots) noexcept nogil:
    """Whether a fill is new although its ExecID is not, as from a venue that reuses them."""
    report, order = execution.report, execution.order
    if order == NULL or order.image.kind == QUOTE_SIDE:
        return False
    if is_set(report, PossDupFlag) or is_set(report, PossResend):
        return False
    # A first fill has no earlier one whose id it could reuse: it is a copy of one since cancelled.
    return order.image.filled and traded_lots(get(report, CumQty)) == order.image.filled + lots


cdef inline bint book_trade(Book* book, Execution* execution) noexcept nogil:
    """Returns False for one seen before."""
    report, order, kind = execution.report, execution.order, execution.ticket.image.order_kind
    if kind == REPORTED_SIDE:
        return book_reported_trade(book, execution)
    lots = traded_lots(get(report, LastQty))
    fill = value_fill(execution, lots, parse_price(get(report, LastPx)))
    if was_attack(execution):
        fill.flags |= WAS_ATTACK
    # A resent fill is older than the prices that came since.
    if lots and not is_block_trade(kind) and not is_set(report, PossDupFlag):
        fill.flags |= MOVES_LAST
    cdef bint is_first = find_ticket(&book.tickets, fill.order_id).first_fill == NULL
    position = order.position if order != NULL else NULL
    if not book_fill(book, &fill, position, get(report, ExecID), Slice(NULL, 0)):
        if not adds_to_cum_qty(execution, lots):
            return False
        book_fill(book, &fill, position, Slice(NULL, 0), Slice(NULL, 0))
    if not is_first:
        lots -= take_from_inferred(book, execution, lots)
    if order != NULL:
        take_from_order(book, execution, lots)
    return True


cdef bint book_leg_trade(CoreState* core, const Execution* execution) noexcept nogil:
    """The strategy's own report carries the position, so this is only told from its repeats."""
    report, fill = execution.report, value_fill(execution, 0, NO_PRICE)
    id = cleared(&core.translated)
    put_slice(id, get(report, ExecID))
    put_field(id, Symbol, get(report, Symbol))
    return not has(report, ExecID) or book_fill(
        &core.book, &fill, NULL, contents(id), Slice(NULL, 0)
    )


cdef void book_missed_fills(
    CoreState* core, const Session* venue, const Execution* execution
) noexcept nogil:
    """CumQty gives away fills that were lost with a sequence reset."""
    report, order = execution.report, execution.order
    lots = traded_lots(get(report, CumQty)) - order.image.filled
    if lots > 0:
        notify(&core.wire, venue, "fills_missed", get(report, ClOrdID))
        fill = value_fill(execution, lots, parse_price(get(report, AvgPx)))
        if (earlier := find_fill(&core.book, &fill, literal(INFERRED))) == NULL:
            book_fill(&core.book, &fill, NULL, literal(INFERRED), Slice(NULL, 0))
        else:
            fill.lots, fill.value = fill.lots + earlier.lots, fill.value + earlier.value
            book_fill(&core.book, &fill, NULL, Slice(NULL, 0), literal(INFERRED))
        order.image.filled += lots
