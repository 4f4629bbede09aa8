# QuoteStatusReport and MassQuoteAcknowledgement. A symbol or a side that is named changes alone.

cdef enum:
    REPLENISHED = 18  # QuoteStatus (297)


cdef inline bint is_gone(int64_t status) noexcept nogil:
    """Cancelled, removed, expired, not found, traded and removed, or terminated."""
    return status in (1, 2, 3, 4, 6, 7, 9, 14, 15, 17, 22, 23)


cdef int64_t lots_used(Book* book, const IdEntry* quote, int side) noexcept nogil:
    """Since it was made, or last replenished."""
    ledger = ledger_of(book, first_id_entry(book, quote), side)
    return lots_above(cum_qty_in(ledger) - ledger.run.start)


cdef void replenish(Book* book, Report* report, OrderVersion* version, int64_t lots) noexcept nogil:
    """Its CumQty may start again. If lots were left and it is not just back at its size, a fill is
    missing, and must not end it."""
    ledger, used = report.ledger, lots_used(book, report.id_entry, report.side)
    if not ledger.flags & IS_OPEN:
        open_ledger(report)
    if ledger.flags & LACKS_LAST_FILL:
        guess(report)
    if version == NULL or used and version.lots + used == lots:
        begin_replenished_run(book, report)
    else:
        version.flags |= UNWANTED
        await_status(book, report.order)
        ledger.flags |= LACKS_LAST_FILL | IS_IRREGULAR  # its run begins after that fill
        review_later(book, report.first, ledger)
    record_ledger(book.journal, report.first, ledger)


cdef void restate_quote(
    CoreState* core, Report* report, Span entry, const IdEntry* quote, int side, bint may_grow,
    bint may_replenish,
) noexcept nogil:
    """Takes the size and price shown. A repeated acknowledgement shows those from before a fill."""
    book, message = &core.book, report.message
    size = parse_rounded(get_in(message, entry, BidSize + side))
    price = parse_rounded(get_in(message, entry, BidPx + side))
    cdef Report shown = report[0]
    attach(book, &shown, quote, side)
    order = shown.order
    shown.version, status = version_id(quote), parse_count(get(message, QuoteStatus))
    version = find_version(order, shown.version) if order != NULL else NULL
    cdef int64_t left = version.lots if version != NULL else 0
    if status == REPLENISHED and size < 0 and (used := lots_used(book, quote, side)):
        size = min(left + used, MAX_QUANTITY // ONE) * ONE
    cdef bint is_reopened = version == NULL, is_replenished = status == REPLENISHED and size > 0
    is_replenished &= may_replenish or lots_above(size) > left
    if is_replenished:
        replenish(book, &shown, version, lots_above(size))
    if is_reopened:
        if size <= 0 or status not in (16, REPLENISHED):
            return
        if order != NULL and order.versions.flags & CONFIRMED or is_sent_again(report) and (
            not is_replenished
        ):
            return
        order = reopen(book, &shown)
        version = order.versions
    if size >= 0 and (may_grow or lots_above(size) < version.lots):
        version.lots = lots_above(size)
    set_price(order, version, shown.instrument, price)
    if not version.lots:
        drop_versions(order, version, 1)
    update_exposure(book, order)
    if order.version_count and (is_replenished or size > left * ONE and may_grow or is_reopened):
        cancel_if_unwanted(core, order)


cdef bint is_being_cancelled(Book* book, const IdEntry* quote) noexcept nogil:
    """And was accepted, so that a refusal under its id may be the cancel's."""
    for side in range(2 if quote.image.kind == FOR_QUOTE else 0):
        order = sides_of(book, quote)[side]
        if order != NULL and order.image.wants_cancel and order.versions.flags & CONFIRMED:
            if order.versions.id == version_id(quote):
                return True
    return False


cdef void take_status_of_quote(
    CoreState* core, Report* report, Span entry, const IdEntry* quote, int64_t status
) noexcept nogil:
    book, message, id = &core.book, report.message, version_id(quote)
    if status == 5 and not is_being_cancelled(book, quote):
        withdraw_request(book, quote)
    # Queried, active or replenished.
    cdef bint stands = status in (8, 16, REPLENISHED) and quote.image.kind == FOR_QUOTE
    if not (is_gone(status) or status == 0 or stands):
        return
    named_side = side_of(as_char(get_in(message, entry, Side)))
    sides = sides_of(book, quote)
    # A replenishment may repeat the side that has not traded, or give no sizes at all.
    cdef bint[2] is_used
    cdef bint is_unsized = status == REPLENISHED and stands and not (
        index_in(message, entry, BidSize) or index_in(message, entry, OfferSize)
    )
    for side in range(2):
        is_used[side] = status == REPLENISHED and lots_used(book, quote, side) > 0
    for side in range(2):
        order = sides[side]
        was_awaited = awaits(order, id)
        if order != NULL:
            confirm(book, order, id)
            drop_versions_before(order, id + (is_gone(status) and named_side in (-1, side)))
            update_exposure(book, order)
        if not is_gone(status) and quote.image.kind == FOR_QUOTE:
            if is_unsized and named_side in (-1, side) or (
                index_in(message, entry, BidSize + side) or index_in(message, entry, BidPx + side)
            ):
                restate_quote(
                    core, report, entry, quote, side, was_awaited or status != 0,
                    is_used[side] or not is_used[1 - side],
                )


cdef int64_t status_of_entry(const Message* message, Span entry, int64_t otherwise) noexcept nogil:
    if index_in(message, entry, QuoteEntryRejectReason):
        return 5
    status = parse_count(get_in(message, entry, QuoteEntryStatus))
    return status if status >= 0 else otherwise


cdef const IdEntry* entry_with_symbol(
    Book* book, const IdEntry* mass_quote, Slice symbol
) noexcept nogil:
    part = first_part(book, mass_quote)
    while part != NULL and not same(instrument_at(book, part.image.instrument).symbol, symbol):
        part = following_part(book, mass_quote, part)
    return part


cdef int32_t narrowing_tag(const Message* message, int64_t status) noexcept nogil:
    """What says which instruments of a mass quote have gone, where no Symbol does. 0 for all."""
    cdef bint pulls_some = message.type == QuoteStatusReport and is_gone(status) and status != 4
    if pulls_some and has(message, SecurityID):
        return SecurityID
    # An acknowledgement's quote sets may only repeat the underlyings that the client gave.
    if has(message, UnderlyingSymbol) and (pulls_some or status == 3):
        return UnderlyingSymbol
    return SecurityType if status == 2 and has(message, SecurityType) else 0


cdef bint is_named_by(
    const Message* message, int32_t tag, const Instrument* instrument
) noexcept nogil:
    cdef Span entry = Span(0, 0)
    while next_entry(message, tag, &entry):
        value = value_at(message, entry.begin)
        if tag == SecurityType:
            if has_security_type(instrument, value):
                return True
        elif same(value, instrument.security_id if tag == SecurityID else instrument.underlying):
            return True
    return False


cdef void take_mass_quote_status(
    CoreState* core, Report* report, const IdEntry* whole, int64_t status
) noexcept nogil:
    """An entry that it lists follows its own status. The rest follow the message's, unless that
    ends what it names."""
    book, message = &core.book, report.message
    cdef Span entry = Span(0, 0)
    cdef bint names_any = False
    book.stamp += 1
    delimiter = QuoteEntryID if has(message, QuoteEntryID) else Symbol
    while next_entry(message, delimiter, &entry):
        part = id_entry_named(core, report.venue, get_in(message, entry, QuoteEntryID))
        if part == NULL or part.image.kind != FOR_QUOTE:
            part = entry_with_symbol(book, whole, get_in(message, entry, Symbol)) or (
                entry_with_symbol(book, whole, get_in(message, entry, SecurityDesc))
            )
        names_any |= part != NULL or not equals(get_in(message, entry, Symbol), "[N/A]")
        if part != NULL:
            instrument_at(book, part.image.instrument).stamp = book.stamp
            span = entry if message.type == MassQuoteAcknowledgement else body_of(message)
            take_status_of_quote(core, report, span, part, status_of_entry(message, entry, status))
    if names_any and (message.type == QuoteStatusReport or is_gone(status) and status != 4):
        return
    tag, part = narrowing_tag(message, status), first_part(book, whole)
    while part != NULL:
        instrument = instrument_at(book, part.image.instrument)
        if not tag or is_named_by(message, tag, instrument):
            names_any = True
            if instrument.stamp != book.stamp:
                take_status_of_quote(core, report, Span(0, 0), part, status)
        part = following_part(book, whole, part)
    if tag and not names_any:
        flag(book, report, "mismatch", "the mass quote has nothing that it names")


cdef bint take_quote_status(CoreState* core, Report* report) noexcept nogil:
    book, message = &core.book, report.message
    cdef const IdEntry* id_entry = report.id_entry
    status = parse_count(get(message, QuoteStatus))
    if message.type == QuoteAck:
        status = quote_status_of_ack(message)
    if message.type == MassQuoteAcknowledgement:
        id_entry = whole_of(book, id_entry)
    if id_entry.image.kind == FOR_MASS_QUOTE:
        take_mass_quote_status(core, report, id_entry, status)
    elif id_entry.image.order_kind == QUOTE_SIDE:
        status = status_of_entry(message, body_of(message), status)
        take_status_of_quote(core, report, body_of(message), id_entry, status)
    return True


cdef const IdEntry* quote_pulled(
    Book* book, const Report* report, const Party* party, const Order* order
) noexcept nogil:
    """The quote of which `order` is a side, if a status that names none of ours is about it."""
    message, instrument = report.message, instrument_at(book, order.image.instrument)
    if order.image.kind != QUOTE_SIDE or order.image.venue != report.venue.index:
        return NULL
    if party not in (order.trader, order.trader.member) or not order.versions.flags & CONFIRMED:
        return NULL
    if not symbol_in(message).size and has(message, UnderlyingSymbol):
        if not same(instrument.underlying, get(message, UnderlyingSymbol)):
            return NULL
    return find_id_entry(&book.ids, order.versions.id)


cdef size_t list_pulled(
    Book* book, const Report* report, const Party* party, const Instrument* instrument,
    Queue* quotes,
) noexcept nogil:
    """With no instrument, those in all of them."""
    cdef size_t slot = 0
    cdef Order* order = NULL
    if instrument != NULL:
        order = position_of(book, party.member, instrument.prices.instrument).orders.first
    while order != NULL or instrument == NULL and slot < book.orders.count:
        if instrument == NULL:
            order, slot = order_at(book, slot), slot + 1
        if order != NULL and (quote := quote_pulled(book, report, party, order)) != NULL:
            bid = sides_of(book, quote)[BUY]
            if order == bid or bid == NULL or bid.versions.id != quote.image.id:  # once for both
                push(quotes, quote.image.id, order.image.trader)
        order = next_order(order, OF_POSITION) if instrument != NULL else NULL
    return queue_size(quotes)


cdef bint place_quote_status(CoreState* core, Report* report, const Party* party) noexcept nogil:
    """By symbol, member and operator. Returns whether that was clear."""
    book, message = &core.book, report.message
    status, symbol = parse_count(get(message, QuoteStatus)), symbol_in(message)
    instrument = instrument_in(book, message)
    cdef bint is_sweeping = status == 4 or status == 3 and has(message, UnderlyingSymbol)
    if party == NULL or status == 5 or instrument == NULL and (symbol.size or not is_sweeping):
        return False
    cdef Queue quotes = Queue(Buffer(NULL, 0, 0), 0)
    count = list_pulled(book, report, party, instrument, &quotes)
    cdef bint is_clear = count > 0
    for index in range(count):  # of several operators' quotes, it could mean any
        is_clear &= is_sweeping or queue_front(&quotes)[index].value == queue_front(&quotes).value
    for index in range(count if is_clear else 0):
        quote = find_id_entry(&book.ids, queue_front(&quotes)[index].key)
        take_status_of_quote(core, report, body_of(message), quote, status)
        forward_report(core, report.venue, message, quote)
    free_queue(&quotes)
    return is_clear
