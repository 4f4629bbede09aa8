# Putting fills in a ledger, and keeping the positions at what it has traded.

cdef void open_ledger(Report* report) noexcept nogil:
    """Before an order's first report, or its first since version 3 of the journal."""
    ledger, run, order = report.ledger, &report.ledger.run, report.order
    if order != NULL and ledger.fills == NULL and not run.shown:  # version 1 kept no more
        run.start = order.image.filled * ONE
    run.shown = run.start + run.reported + ledger.inferred
    ledger.flags |= IS_OPEN


cdef inline FillImage image_of_fill(
    const Report* report, int64_t quantity, int64_t price
) noexcept nogil:
    """A fill keeps the value at which it was held, unless its own price is higher."""
    image, instrument, order = &report.first.image, report.instrument, report.order
    cdef wide per_lot = order.versions.lot_value if order != NULL else 0
    cdef wide at_price = per_lot
    if price != NO_PRICE or order == NULL:
        at_price = known_lot_value(instrument, instrument.last if price == NO_PRICE else price)
        per_lot = max(per_lot, at_price)
    cdef FillImage fill = FillImage(
        image.id, 0, price, 0, image.instrument, image.trader, 0, report.side,
        family_of(instrument), 0, 0, FillFacts(0, 0, c'F', 0, 0, report.run.number, 0),
        report.owners, 0, 0, 0,
    )
    set_quantity(&fill, quantity)
    fill.value = times(per_lot, fill.lots)
    if per_lot != at_price:
        fill.excess = fill.value - times(at_price, fill.lots)
    if fill.fraction:
        fill.value += per_lot // ONE * fill.fraction
    return fill


cdef inline void mark_as_execution(const Report* report, FillImage* fill) noexcept nogil:
    kind = kind_of(report)
    fill.flags |= IS_EXECUTION | IS_OFF_BOOK * is_block_trade(kind)
    if kind == QUOTE_SIDE:
        fill.quoted, fill.quote = underlying_key(report.instrument), <uint32_t>report.version


cdef inline Fill* store_fill(
    Book* book, const Report* report, const FillImage* image, Slice name, Slice original
) noexcept nogil:
    record_fill(book.journal, image[0], name, original)
    return apply_fill(book, report.ledger, image, report.order, name, original)


cdef inline int64_t bounded(Book* book, const Report* report, int64_t change) noexcept nogil:
    if 0 <= change <= ORDINARY_LOTS * ONE and not report.instrument.leg_count:
        return change
    return change_that_fits(book, report, change)


cdef inline Fill* book_fill(
    Book* book, const Report* report, FillImage* image, Slice name
) noexcept nogil:
    """A new one, in the report's run."""
    if image.facts.leg:
        image.flags = IS_NO_TRADE
    else:
        report.run.reported += quantity_of(image)
    return store_fill(book, report, image, name, Slice(NULL, 0))


cdef void resize_fill(
    Book* book, const Report* report, Fill* fill, int64_t quantity, int64_t price
) noexcept nogil:
    """Without a price, each lot keeps its value. Its facts are stored as they stand."""
    if is_counted(fill) and quantity != fill.quantity:
        quantity = fill.quantity + bounded(book, report, quantity - fill.quantity)
    image = image_of_fill(report, quantity, price)
    if price == NO_PRICE and fill.quantity > 0:
        image.price, image.value = fill.price, fill.value
        if quantity != fill.quantity:
            image.value = times(fill.value // fill.quantity, quantity)
    image.facts, image.flags, image.owners = fill.facts, IS_NO_TRADE, fill.owners
    if is_counted(fill) and not fill.facts.leg and not equals(name_of(fill), INFERRED):
        run_numbered(report.ledger, fill.facts.run).reported += quantity - fill.quantity
    store_fill(book, report, &image, name_of(fill), Slice(NULL, 0))


cdef void store_facts(Book* book, const Report* report, Fill* fill) noexcept nogil:
    resize_fill(book, report, fill, fill.quantity, NO_PRICE)


cdef int64_t likely_price(const Report* report) noexcept nogil:
    """For a fill that came without one: the order's limit, which is the worst, or else last."""
    price = report.order.versions.price if report.order != NULL else NO_PRICE
    if (
        kind_of(report) == REPORTED_SIDE and report.order == NULL
        and report.ledger.last_version.lots
    ):
        price = report.ledger.last_version.price
    return price if price != NO_PRICE else report.instrument.last


cdef int64_t inferred_price(const Report* report) noexcept nogil:
    """By its legs, or by AvgPx, where a zero stands for none."""
    instrument, legs = report.instrument, report.ledger.legs
    cdef wide price = 0
    if not report.leg:
        average = parse_rounded(get(report.message, AvgPx))
        return average if average and is_possible_price(instrument, average) else NO_PRICE
    if legs == NULL or not do_legs_agree(report.ledger, instrument):
        return NO_PRICE
    for leg in range(outright_count(instrument)):
        if legs.price[leg] == NO_PRICE:
            return NO_PRICE
        price += <wide>legs.price[leg] * (instrument.legs[leg].ratio if instrument.leg_count else 1)
    return <int64_t>price if -MAX_NUMBER <= price <= MAX_NUMBER else NO_PRICE


cdef void infer(Book* book, const Report* report, int64_t quantity) noexcept nogil:
    ledger, price = report.ledger, inferred_price(report)
    inferred = find_fill(book, ledger, 0, literal(INFERRED))
    if quantity <= ledger.inferred:
        price = price if quantity == ledger.inferred else NO_PRICE
        resize_fill(book, report, inferred, quantity, price)
        return
    if not report.leg and kind_of(report) != REPORTED_SIDE:
        notify(report.wire, report.venue, "fills_missed", get(report.message, ClOrdID))
    image = image_of_fill(report, bounded(book, report, quantity - ledger.inferred), price)
    if price == NO_PRICE:
        image.price = likely_price(report)
    # One inferred fill cannot be two accounts', and only a leg under a replace's id says whose.
    cdef bint is_named = report.leg and report.has_our_id and report.id_entry != report.first and (
        report.id_entry.image.owners == report.owners
    )
    if ledger.flags & HAS_MOVED and not is_named or (
        inferred != NULL and inferred.quantity and inferred.owners != report.owners
    ):
        ledger.flags |= OWNERS_UNSURE
    if inferred != NULL:
        image.owners = inferred.owners if inferred.quantity else image.owners
        set_quantity(&image, quantity_of(&image) + inferred.quantity)
        image.value, image.flags = image.value + inferred.value, IS_NO_TRADE
    mark_as_execution(report, &image)
    store_fill(book, report, &image, literal(INFERRED), Slice(NULL, 0))


cdef inline void book_traded(Book* book, const Report* report) noexcept nogil:
    """What has traded beyond the fills is booked as one, which shrinks as they come."""
    ledger = report.ledger
    unreported = traded_of(ledger) - tally(ledger).reported
    if (
        unreported != ledger.inferred
        or unreported and report.leg and unreported == traded_by_legs(ledger)
    ):
        infer(book, report, unreported)


cdef void book_outside_trade(
    Book* book, const IdEntry* id_entry, int64_t lots, int64_t price
) noexcept nogil:
    """For the risk desk."""
    cdef Report trade
    memset(&trade, 0, sizeof(trade))
    attach(book, &trade, id_entry, id_entry.image.side)
    image = image_of_fill(&trade, lots * ONE, trade.instrument.last if price == NO_PRICE else price)
    image.flags = MADE_ELSEWHERE
    store_fill(book, &trade, &image, literal("elsewhere"), Slice(NULL, 0))
