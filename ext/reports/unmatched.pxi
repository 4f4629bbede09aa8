# Orders made elsewhere. A fill that fits no order of ours is still booked if it is clear whose it
# is, on an external id entry with a ledger like any other. It moves to our order, or to its
# strategy, if a later report shows that it belongs there.

cdef Key external_key(
    Book* book, const Report* report, uint8_t id_space, const Instrument* instrument, int side,
    const Party* party,
) noexcept nogil:
    """By OrderID, and by member too if `party` is given."""
    text, order_id = cleared(&book.scratch), id_in(report.message, OrderID)
    if not order_id.size and get_char(report.message, MultiLegReportingType) == c'2':
        order_id = id_in(report.message, SecondaryExecID)
    put_count(text, instrument.prices.instrument)
    put_char(text, c'b' if side == BUY else c's')
    put_slice(text, last_bytes(order_id, MAX_CLIENT_ID_BYTES - 16))
    if party != NULL:
        put_char(text, SOH)
        put_count(text, party.member.index)
    return client_key(report.venue.index, id_space, contents(text))


cdef IdEntry* find_external(
    Book* book, const Report* report, uint8_t id_space, const Instrument* instrument, int side,
    const Party* party, Key* key,
) noexcept nogil:
    """Leaves in `key` where it would be. Two members' orders may share an OrderID, or have none."""
    key[0] = external_key(book, report, id_space, instrument, side, NULL)
    id_entry = <IdEntry*>table_find(&book.ids.by_client_id, key)
    if party != NULL and (not id_in(report.message, OrderID).size or id_entry != NULL and (
        party_at(book, id_entry.image.trader).member != party.member
    )):
        key[0] = external_key(book, report, id_space, instrument, side, party)
        id_entry = <IdEntry*>table_find(&book.ids.by_client_id, key)
    return id_entry


cdef bint attach_external(
    Book* book, Report* report, Instrument* instrument, const Party* party
) noexcept nogil:
    cdef Key key
    message, side = report.message, side_of(get_char(report.message, Side))
    if instrument == NULL or side < 0:
        return False
    # A venue's ids last a day, so yesterday's serve only for what says that it is about yesterday.
    cdef IdEntry* id_entry = NULL
    date = parse_date(get(message, TradeDate))
    if report.effects & AMENDS or (
        is_sent_again(report) if date == NO_TIME else date < book.settings.trading_date
    ):
        id_entry = find_external(book, report, EARLIER_EXTERNAL_IDS, instrument, side, party, &key)
    id_entry = find_external(book, report, EXTERNAL_IDS, instrument, side, party, &key) or id_entry
    if id_entry == NULL:
        if party == NULL or instrument.rules == NULL or not report.effects & FILLS:
            return False
        if client_at(book, report.venue.index).ids >= book.settings.max_ids:
            return False
        image = IdEntryImage(
            0, 0, instrument.prices.instrument, report.venue.index, report.venue.index,
            party.index, side, FOR_NOTHING, BOOK_ORDER, EXTERNAL_IDS, False, False, 0,
            owners_reported(book, party.member, message),
        )
        id_entry = issue_id(book, image, &key)
    attach(book, report, id_entry, side)
    link = id_in(message, SecondaryExecID)
    if link.size and get_char(message, MultiLegReportingType) == c'2' and not instrument.leg_count:
        name = link_name(book, link, instrument.prices.instrument, side)
        learn_name(book, id_entry, side, LINK_NAME, name, False)
    if not id_in(message, OrderID).size:  # so its CumQty may be another order's
        report.cum_qty = NO_QUANTITY
    return True


cdef void adopt(Book* book, const Report* report, IdEntry* external, int leg) noexcept nogil:
    cdef Report unmatched = report[0]
    cdef Fill* fill = NULL
    if external == NULL or not is_external(external) or external == report.first:
        return
    own = party_at(book, report.first.image.trader)
    if party_at(book, external.image.trader).member != own.member:
        return
    attach(book, &unmatched, external, external.image.side)
    ledger, ratio = unmatched.ledger, magnitude(report.instrument.legs[leg - 1].ratio) if leg else 1
    if not ledger.flags & IS_OPEN:
        open_ledger(&unmatched)
    while (fill := next_trade(ledger, 0, fill)) != NULL:
        if fill.quantity and find_fill(book, report.ledger, leg, name_of(fill)) == NULL:
            image = image_of_fill(report, fill.quantity // ratio, fill.price)
            image.facts = fill.facts
            image.facts.leg, image.facts.run = leg, report.run.number
            image.facts.marks |= 0 if is_external(report.first) else UNSENT
            if leg:
                count = legs_of(book, report.ledger).fill_counts[leg]
                image.facts.link = fill.facts.link or digest_number(count, quantity_of(&image))
            book_fill(book, report, &image, name_of(fill))
        if fill.quantity:
            resize_fill(book, &unmatched, fill, 0, NO_PRICE)
    if not leg:
        report.run.shown = max(cum_qty_of(report.run), ledger.run.shown)
        report.ledger.flags |= IS_IRREGULAR
    ledger.run.shown = ledger.run.start = 0
    book_traded(book, &unmatched)
    record_ledger(book.journal, external, ledger)


cdef void adopt_external_fills(Book* book, const Report* report) noexcept nogil:
    """Those that came under an order's OrderID before the report that tied the two."""
    cdef Key key
    party, side = party_at(book, report.first.image.trader), report.side
    if id_in(report.message, OrderID).size:
        external = find_external(book, report, EXTERNAL_IDS, report.instrument, side, party, &key)
        adopt(book, report, external, 0)


cdef void link_instrument(
    Book* book, const Report* report, const Instrument* instrument, int side
) noexcept nogil:
    for index in range(2 if report.leg or is_external(report.first) else 1):
        if (link := id_in(report.message, OrderID if index else SecondaryExecID)).size:
            name = link_name(book, link, instrument.prices.instrument, side)
            learn_name(book, report.first, report.side, LINK_NAME, name, False)


cdef void link_legs(Book* book, const Report* report) noexcept nogil:
    """From now on its SecondaryExecID and OrderID lead to the strategy, from each of its legs."""
    cdef Key key
    strategy, party = report.instrument, party_at(book, report.first.image.trader)
    link = id_in(report.message, SecondaryExecID)
    for place in range(strategy.leg_count):
        leg = strategy.legs[place].instrument
        side = report.side if strategy.legs[place].ratio > 0 else 1 - report.side
        if book.has_external_orders:
            adopt(book, report, find_linked(book, report.venue.index, link, leg, side), place + 1)
            if id_in(report.message, OrderID).size:
                external = find_external(book, report, EXTERNAL_IDS, leg, side, party, &key)
                adopt(book, report, external, place + 1)
        link_instrument(book, report, leg, side)
    if report.leg and strategy.leg_count:
        link_instrument(book, report, strategy, report.side)
