# The one way to find what a report is about. Each step is a lookup:
#
# 1. One of our ids, alone or at the end of a longer value.
# 2. One of the venue's own, from an earlier report.
# 3. One of ours in SecondaryClOrdID, which comes last because a client can set it.
#
# An id entry counts only if its venue, its member, its instrument or a leg, and its side agree.

cdef enum:
    UNKNOWN_LEG = MAX_LEGS + 1

cdef int32_t[7] OUR_ID_TAGS = [
    ClOrdID, OrigClOrdID, QuoteEntryID, QuoteID, QuoteMsgID, CrossID, TradeReportID,
]


cdef struct Search:
    Report* report
    const IdEntry* contradicted  # one that the report names, but does not agree with


cdef inline Slice symbol_in(const Message* message) noexcept nogil:
    symbol = get(message, Symbol)
    return Slice(symbol.at, 0) if equals(symbol, "[N/A]") else symbol


cdef inline bint names_instrument_in(
    const Message* message, const Instrument* instrument
) noexcept nogil:
    """Some venues put a product group in Symbol."""
    return (
        same(get(message, Symbol), instrument.symbol)
        or same(get(message, SecurityDesc), instrument.symbol)
        or instrument.security_id.size and same(get(message, SecurityID), instrument.security_id)
    )


cdef Instrument* instrument_in(const Book* book, const Message* message) noexcept nogil:
    return (
        find_instrument(book, get(message, Symbol))
        or find_instrument(book, get(message, SecurityDesc))
        or find_by_security_id(book, get(message, SecurityID))
    )


cdef inline bint agrees_with(
    const Book* book, const Message* message, const Instrument* instrument
) noexcept nogil:
    return names_instrument_in(message, instrument) or (
        not symbol_in(message).size and instrument_in(book, message) == NULL
    )


cdef int leg_in(const Message* message, const Instrument* strategy) noexcept nogil:
    cdef bint is_of_leg = get_char(message, MultiLegReportingType) == c'2'
    if is_of_leg or not names_instrument_in(message, strategy):
        for place in range(strategy.leg_count):
            if names_instrument_in(message, strategy.legs[place].instrument):
                return place + 1
    return 0


cdef const IdEntry* entry_traded(
    Book* book, const IdEntry* mass_quote, const Message* message
) noexcept nogil:
    """The entry for the report's symbol, or else for a strategy that has it as a leg."""
    cdef const IdEntry* other = NULL
    cdef bint is_of_leg = get_char(message, MultiLegReportingType) == c'2'
    part = first_part(book, mass_quote)
    while part != NULL:
        instrument = instrument_at(book, part.image.instrument)
        is_named = names_instrument_in(message, instrument)
        if is_named and not is_of_leg:
            return part
        if leg_in(message, instrument) or other == NULL and is_named:
            other = part
        part = following_part(book, mass_quote, part)
    return other


cdef int side_of_quote(Book* book, const IdEntry* quote, const Message* message) noexcept nogil:
    """For a report without Side: the one side that has its OrderID or could trade there, or -1."""
    cdef bint[2] has_id, could
    sides, price = sides_of(book, quote), parse_rounded(get(message, LastPx))
    ledgers = ledger_of(book, first_id_entry(book, quote), BUY)
    for side in range(2):
        has_id[side] = has(message, OrderID) and same(
            order_id_in(ledgers + side), get(message, OrderID)
        )
        could[side] = sides[side] != NULL and price != NO_PRICE and reaches(
            side, latest_version(sides[side]).price, price
        )
    if could[BUY] != could[SELL]:
        return BUY if could[BUY] else SELL
    return -1 if has_id[BUY] == has_id[SELL] else BUY if has_id[BUY] else SELL


cdef inline int side_in(const Report* report, const Instrument* instrument) noexcept nogil:
    """The order's, also where the report gives a leg's. -1 if it has none."""
    side = side_of(get_char(report.message, Side))
    return side ^ (instrument.legs[report.leg - 1].ratio < 0) if report.leg and side >= 0 else side


cdef inline bint fits_execution(Book* book, Report* report, const IdEntry* id_entry) noexcept nogil:
    message = report.message
    if id_entry.image.kind == FOR_MASS_QUOTE:
        id_entry = entry_traded(book, id_entry, message)
    elif id_entry.image.kind > FOR_MASS_QUOTE:
        id_entry = part_on_side(book, id_entry, side_of(get_char(message, Side)))
    if id_entry == NULL:
        return False
    report.id_entry = id_entry
    if id_entry.image.kind == FOR_NOTHING and not is_external(id_entry):  # a block's counterparty's
        return True
    instrument = instrument_at(book, id_entry.image.instrument)
    report.leg = leg_in(message, instrument) if instrument.leg_count else 0
    if not report.leg and not agrees_with(book, message, instrument):
        return False
    if instrument.leg_count and not report.leg and get_char(message, MultiLegReportingType) == c'2':
        report.leg = UNKNOWN_LEG
        side = -1 if id_entry.image.order_kind == QUOTE_SIDE else id_entry.image.side
    elif id_entry.image.order_kind == QUOTE_SIDE:
        side = side_in(report, instrument)
        side = side if side >= 0 else side_of_quote(book, id_entry, message)
    elif report.leg or side_in(report, instrument) in (-1, id_entry.image.side):
        side = id_entry.image.side  # some venues give the strategy's side on its legs
    else:
        return False
    if side >= 0:
        attach(book, report, id_entry, side)
    return True


cdef inline bint fits(Book* book, Search* search, const IdEntry* id_entry) noexcept nogil:
    report = search.report
    if id_entry == NULL or is_of_another_member(book, report.message, id_entry):
        return False
    if report.message.type == ExecutionReport:
        if fits_execution(book, report, id_entry):
            return True
    elif id_entry.image.kind in (FOR_MASS_QUOTE, FOR_NOTHING) or agrees_with(
        book, report.message, instrument_at(book, id_entry.image.instrument)
    ):
        report.id_entry = id_entry
        return True
    if search.contradicted == NULL:
        search.contradicted = id_entry
    return False


cdef bint is_todays_fill(const Book* book, const Report* report) noexcept nogil:
    date = parse_date(get(report.message, TradeDate))
    return report.exec_type == c'F' and date != NO_TIME and date >= book.settings.trading_date


cdef const IdEntry* named_by_venue(
    Book* book, const Report* report, int32_t tag, NameKind kind
) noexcept nogil:
    """The request whose terms the venue has, as far as is known."""
    entry = find_name(book, report.venue.index, kind, get(report.message, tag))
    if entry == NULL:
        return NULL
    first, side = first_id_entry(book, entry[0]), side_of(get_char(report.message, Side))
    ledger, order_id = ledger_of(book, first, side == SELL), id_in(report.message, OrderID)
    if first.image.is_earlier and first.order == NULL and is_todays_fill(book, report):
        return NULL  # the venue has used that id again
    if kind == TRADE_NAME and order_id.size and ledger.order_id != NULL:
        if not same(order_id, order_id_in(ledger)):  # the other side of that trade, perhaps
            return NULL
    return find_id_entry(&book.ids, current_version_id(first, ledger)) or first


cdef Slice link_name(Book* book, Slice link, uint32_t instrument, int side) noexcept nogil:
    name = cleared(&book.scratch)
    put_slice(name, last_bytes(link, MAX_VENUE_NAME_BYTES - 16))
    put_char(name, c'b' if side == BUY else c's')
    put_count(name, instrument)
    return contents(name)


cdef IdEntry* find_linked(
    Book* book, uint16_t venue, Slice link, const Instrument* leg, int side
) noexcept nogil:
    """The order that has traded that leg under this SecondaryExecID or OrderID."""
    if not link.size or leg == NULL or side < 0:
        return NULL
    entry = find_name(book, venue, LINK_NAME, link_name(book, link, leg.prices.instrument, side))
    return entry[0] if entry != NULL else NULL


cdef const IdEntry* strategy_linked(Book* book, const Report* report, int32_t tag) noexcept nogil:
    message = report.message
    leg, side = instrument_in(book, message), side_of(get_char(message, Side))
    id_entry = find_linked(book, report.venue.index, id_in(message, tag), leg, side)
    if id_entry == NULL or not instrument_at(book, id_entry.image.instrument).leg_count:
        return NULL
    return NULL if id_entry.image.is_earlier and not report.effects & AMENDS else id_entry


cdef inline bint find_subject(CoreState* core, Search* search) noexcept nogil:
    book, report = &core.book, search.report
    message, venue = report.message, report.venue
    for tag in OUR_ID_TAGS:
        if has(message, tag) and fits(book, search, id_entry_named(core, venue, get(message, tag))):
            report.has_our_id = True
            return True
    return (
        fits(book, search, id_entry_named(core, venue, get(message, TradeReportRefID)))
        or fits(book, search, named_by_venue(book, report, OrderID, ORDER_NAME))
        or fits(book, search, named_by_venue(book, report, SecondaryOrderID, SECONDARY_NAME))
        or fits(book, search, named_by_venue(book, report, SecondaryOrderID, ORDER_NAME))
        or fits(book, search, named_by_venue(book, report, OrderID, SECONDARY_NAME))
        or fits(book, search, strategy_linked(book, report, SecondaryExecID))
        or fits(book, search, strategy_linked(book, report, OrderID))
        or fits(book, search, named_by_venue(book, report, TradeID, TRADE_NAME))
        or fits(book, search, id_entry_named(core, venue, get(message, SecondaryClOrdID)))
    )
