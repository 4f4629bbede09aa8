# The trades that a report tells of, or gives away by its CumQty.

# In place of an ExecID, for what the gateway books without one. No FIX value holds a delimiter.
cdef const char* INFERRED = b"\x01inferred"


cdef inline FillImage value_fill(
    const Report* report, int64_t quantity, int64_t price
) noexcept nogil:
    """A fill keeps the value at which it was held, unless its own price is higher."""
    image, instrument, order = &report.first.image, report.instrument, report.order
    cdef wide per_lot = order.versions.lot_value if order != NULL else 0
    if price != NO_PRICE or order == NULL:
        basis = instrument.last if price == NO_PRICE else price
        per_lot = max(per_lot, known_lot_value(instrument, basis))
    family = family_of(instrument)
    cdef FillImage fill = FillImage(
        image.id, 0, price, 0, image.instrument, image.trader, 0, report.side, family, 0, 0
    )
    set_quantity(&fill, quantity)
    fill.value = times(per_lot, fill.lots)
    if fill.fraction:
        fill.value += per_lot // ONE * fill.fraction
    return fill


cdef inline void book_fill(
    Book* book, const Report* report, const FillImage* fill, Slice exec_id, Slice amends
) noexcept nogil:
    cdef FillImage part
    if fill.lots > ORDINARY_LOTS or amends.size or report.instrument.leg_count:
        if not fill.flags & MADE_ELSEWHERE:
            quantity = quantity_that_fits(book, report, fill, amends)
            if quantity != quantity_of(fill):
                part = value_fill(report, quantity, fill.price)
                part.flags, fill = fill.flags, &part
    position = report.order.position if report.order != NULL else NULL
    apply_fill(book, report.history, fill, position, exec_id, amends)
    record_fill(book.journal, fill[0], exec_id, amends)


cdef void resize_fill(
    Book* book, const Report* report, Execution* execution, int64_t quantity, int64_t price,
    Slice exec_id,
) noexcept nogil:
    """Without a price, each lot keeps its value. A new `exec_id` becomes another of its names."""
    if exec_id.size and find_execution(book, report.history, exec_id) != NULL:
        exec_id.size = 0
    fill = value_fill(report, quantity, price)
    if price == NO_PRICE and execution.quantity > 0:
        fill.value = execution.value if quantity == execution.quantity else times(
            execution.value // execution.quantity, quantity
        )
    book_fill(book, report, &fill, exec_id, exec_id_of(execution))


cdef inline bint was_attack(const Report* report) noexcept nogil:
    """The venue's word overrides our guess."""
    message, rules = report.message, report.instrument.rules
    if rules == NULL or rules.hft_lots == NO_LIMIT or is_block_trade(report.first.image.order_kind):
        return False
    liquidity = get_char(message, LastLiquidityInd)
    aggressor = get_char(message, AggressorIndicator)
    if liquidity == c'2' or aggressor == c'Y':
        return True
    if liquidity == c'1' or aggressor == c'N':
        return False
    return report.order != NULL and report.order.held.attacking_lots > 0


cdef inline int64_t inferred_quantity(Book* book, const History* history) noexcept nogil:
    inferred = find_execution(book, history, literal(INFERRED))
    return inferred.quantity if inferred != NULL else 0


cdef inline int64_t seen_quantity(Book* book, const History* history) noexcept nogil:
    """Of the fills that were told of, rather than inferred."""
    return history.progress.booked - inferred_quantity(book, history)


cdef int64_t likely_price(const Report* report) noexcept nogil:
    """For a fill that came without one: the order's limit, which is the worst, or else last."""
    price = report.order.versions.price if report.order != NULL else NO_PRICE
    return price if price != NO_PRICE else report.instrument.last


cdef inline void book_told_fill(Book* book, const Report* report, bint is_latest) noexcept nogil:
    cdef char[9] made_up
    message, exec_id = report.message, report.exec_id
    fill = value_fill(report, report.last_qty, parse_rounded(get(message, LastPx)))
    if fill.price == NO_PRICE:
        fill.price = likely_price(report)
        is_latest = False
    if was_attack(report):
        fill.flags |= WAS_ATTACK
    # A resent fill is older than the prices that came since.
    if is_latest and report.last_qty and not is_set(message, PossDupFlag):
        image = &report.first.image
        if image.id_space != FOREIGN_IDS and not is_block_trade(image.order_kind):
            fill.flags |= MOVES_LAST
    if not exec_id.size:  # it needs a name all the same, to be amended by
        position = next_position(book.journal)
        made_up[0] = SOH
        memcpy(&made_up[1], &position, sizeof(position))
        exec_id = Slice(&made_up[0], sizeof(made_up))
    book_fill(book, report, &fill, exec_id, Slice(NULL, 0))


cdef inline void infer_fills(Book* book, const Report* report) noexcept nogil:
    """What CumQty shows beyond the fills is booked as one, which shrinks as they come."""
    progress = &report.history.progress
    missing = progress.base + progress.cum_qty - progress.booked
    if not missing:
        return
    inferred = find_execution(book, report.history, literal(INFERRED))
    if missing > 0:
        notify(report.wire, report.venue, "fills_missed", get(report.message, ClOrdID))
        price = parse_rounded(get(report.message, AvgPx))
        fill = value_fill(report, missing, price if price > 0 else NO_PRICE)
        if fill.price == NO_PRICE:
            fill.price = likely_price(report)
        if inferred == NULL:
            book_fill(book, report, &fill, literal(INFERRED), Slice(NULL, 0))
            return
        set_quantity(&fill, inferred.quantity + missing)
        fill.value += inferred.value
        book_fill(book, report, &fill, Slice(NULL, 0), literal(INFERRED))
    elif inferred != NULL and inferred.quantity > 0:
        quantity = max(0, inferred.quantity + missing)
        resize_fill(book, report, inferred, quantity, NO_PRICE, Slice(NULL, 0))
