# OrderMassStatusRequest: which of the client's live orders it asks about, and a report on each.

cdef enum:
    MAX_ASKED_PARTIES = 8


cdef const char* mass_status_fault(const Message* request) noexcept nogil:
    """Why it cannot be honoured, or NULL. To ignore its scope would give a wrong answer."""
    type = get_char(request, MassStatusReqType)
    cdef Span entry = Span(0, 0)
    cdef size_t parties = 0
    if type not in b"124578":
        return "MassStatusReqType (585) must be 1, 2, 4, 5, 7 or 8"
    if type == c'1' and not (has(request, Symbol) or has(request, SecurityID)):
        return "585=1 needs a Symbol (55) or a SecurityID (48)"
    if type == c'2' and not has(request, UnderlyingSymbol):
        return "585=2 needs an UnderlyingSymbol (311)"
    if type == c'4' and not has(request, CFICode):
        return "585=4 needs a CFICode (461)"
    if type == c'5' and not has(request, SecurityType):
        return "585=5 needs a SecurityType (167)"
    while next_entry(request, PartyID, &entry):
        parties += 1
    if type == c'8' and not 0 < parties <= MAX_ASKED_PARTIES:
        return "585=8 needs from one to eight Parties (453)"
    if has(request, TargetPartyID):
        return "TargetParties (1461) is not supported: use 585=8 with Parties (453)"
    return NULL


cdef bint is_the_one_asked(const Message* request, const Instrument* instrument) noexcept nogil:
    if has(request, Symbol) and not equals(get(request, Symbol), "[N/A]"):
        return same(get(request, Symbol), instrument.symbol)
    return has(request, SecurityID) and same(get(request, SecurityID), instrument.security_id)


cdef bint has_party(
    CoreState* core, const Order* order, Slice identity, Slice name, int64_t role
) noexcept nogil:
    if role in (ORIGINATION_TRADER, EXECUTING_TRADER) and same(name, contents(&order.trader.name)):
        return True
    if role in (EXECUTING_FIRM, ORIGINATION_FIRM):
        if same(name, contents(&order.trader.member.name)):
            return True
    customer = owner_in(order.owners, CUSTOMER)
    if role == CLIENT_ID and customer:
        if same(name, contents(&party_at(&core.book, customer).name)):
            return True
    if not identity.size:
        return False
    scan_body(&core.rescanned, 0, identity)
    core.book.orders_walked += core.rescanned.end
    span = body_of(&core.rescanned)
    while (named := party_with_role(&core.rescanned, &span, role)).size:
        if same(named, name):
            return True
    return False


cdef bint has_asked_party(
    CoreState* core, const Message* request, const Order* order, Slice identity
) noexcept nogil:
    """Each firm that is named, and one of the other parties."""
    cdef Span entry = Span(0, 0)
    cdef bint names_others = False, has_one = False
    core.book.orders_walked += request.end
    while next_entry(request, PartyID, &entry):
        role = parse_count(get_in(request, entry, PartyRole))
        if has_party(core, order, identity, value_at(request, entry.begin), role):
            has_one |= role not in (EXECUTING_FIRM, ORIGINATION_FIRM)
        elif role in (EXECUTING_FIRM, ORIGINATION_FIRM):
            return False
        names_others |= role not in (EXECUTING_FIRM, ORIGINATION_FIRM)
    return has_one or not names_others


cdef bint is_asked_about(
    CoreState* core, const Message* request, const Order* order
) noexcept nogil:
    book, type = &core.book, get_char(request, MassStatusReqType)
    instrument = instrument_at(book, order.image.instrument)
    if order.image.kind not in (BOOK_ORDER, CROSS_SIDE):
        return False
    if has(request, Side) and side_of(get_char(request, Side)) != order.image.side:
        return False
    if has(request, Account) or type == c'8':
        identity = kept_fields(book, find_id_entry(&book.ids, order.versions.id)).body
        book.orders_walked += identity.size // 16
        if has(request, Account) and not same(get(request, Account), field_in(identity, Account)):
            return False
        if type == c'8':
            return has_asked_party(core, request, order, identity)
    if type == c'1':
        return is_the_one_asked(request, instrument)
    if type == c'2':
        return same(get(request, UnderlyingSymbol), instrument.underlying)
    if type == c'4':
        return cfi_agrees(get(request, CFICode), instrument)
    return type == c'7' or has_security_type(instrument, get(request, SecurityType))


cdef void find_orders(
    CoreState* core, const Session* session, Inquiries* inquiries, const Message* request,
    uint64_t until,
) noexcept nogil:
    """A client's list changes between turns, so only a short one is followed. Slots stay put."""
    book = &core.book
    client = client_at(book, session.index)
    if not inquiries.cursor and client.live_orders <= 256:
        order = client.orders.first
        while order != NULL:
            if is_asked_about(core, request, order):
                add_found(inquiries, order.image.id)
            order = next_order(order, OF_CLIENT)
        book.orders_walked += client.live_orders
        inquiries.is_found = True
        return
    while inquiries.cursor < book.orders.count and book.orders_walked < until:
        order = order_at(book, inquiries.cursor)
        inquiries.cursor += 1
        book.orders_walked += 1
        if order != NULL and order.image.client == session.index:
            if order.image.id < inquiries.next_id and is_asked_about(core, request, order):
                add_found(inquiries, order.image.id)
    inquiries.is_found = inquiries.cursor >= book.orders.count


cdef int64_t average_price(Book* book, const Ledger* ledger) noexcept nogil:
    """Of the fills whose price is known, or 0."""
    cdef wide cost = 0, quantity = 0
    cdef const Fill* fill = NULL
    while ledger != NULL and (fill := next_trade(ledger, 0, fill)) != NULL:
        book.orders_walked += 1
        if fill.price != NO_PRICE:
            cost, quantity = cost + <wide>fill.quantity * fill.price, quantity + fill.quantity
    return <int64_t>(cost // quantity) if quantity > 0 else 0


cdef void put_terms(Buffer* draft, const OrderVersion* terms) noexcept nogil:
    if terms.lots:
        put_count_field(draft, OrderQty, terms.lots)
        put_char_field(draft, OrdType, terms.ord_type)
        if terms.price != NO_PRICE:
            put_decimal_field(draft, Price, terms.price, PRICE_DECIMALS)
        if terms.stop_price != NO_PRICE:
            put_decimal_field(draft, StopPx, terms.stop_price, PRICE_DECIMALS)
        put_char_field(draft, TimeInForce, terms.time_in_force)


cdef void put_order_status(Book* book, Buffer* draft, const IdEntry* first) noexcept nogil:
    """As it stands now, under the id whose terms the venue has. It may have ended meanwhile."""
    order, ledger, standing = first.order, first.ledger, standing_of(book, first)
    cdef OrderVersion terms = OrderVersion(first.image.id, NO_PRICE, NO_PRICE, 0, 0, 0, 0, 0)
    if order != NULL:
        terms = order.versions[0]
        if order.image.cancel_id or order.version_count > 1:
            standing.status = c'6' if order.image.cancel_id else c'E'
    elif ledger != NULL:
        last = &ledger.last_version
        terms.id, terms.price, terms.lots = last.id, last.price, last.lots
        terms.ord_type, terms.time_in_force = last.ord_type, last.time_in_force
    cdef const IdEntry* current = find_id_entry(&book.ids, terms.id)
    if current == NULL:
        current = first
    identity = kept_fields(book, current).body
    book.orders_walked += identity.size // 16
    put_field(draft, OrderID, standing.order_id)
    put_field(draft, ClOrdID, client_id_of(current))
    put_char_field(draft, OrdStatus, standing.status)
    put_field(draft, Account, field_in(identity, Account))
    put_field(draft, Symbol, instrument_at(book, first.image.instrument).symbol)
    if field_in(identity, SecurityID).size:
        put_field(draft, SecurityID, field_in(identity, SecurityID))
        put_field(draft, SecurityIDSource, field_in(identity, SecurityIDSource))
    put_char_field(draft, Side, side_as_sent(book, first))
    put_terms(draft, &terms)
    put_count_field(draft, LeavesQty, standing.leaves)
    put_decimal_field(draft, CumQty, standing.cum_qty, PRICE_DECIMALS)
    put_decimal_field(draft, AvgPx, average_price(book, ledger), PRICE_DECIMALS)


cdef void draft_status_report(
    CoreState* core, const Session* session, Inquiries* inquiries, const Message* request
) noexcept nogil:
    """On the next order found. If none was, the only report says so."""
    draft, total = &core.wire.draft, found_count(inquiries)
    cdef const IdEntry* first = NULL
    if total:
        first = find_id_entry(&core.book.ids, take_found(inquiries))
    if first != NULL:
        put_order_status(&core.book, draft, first)
    else:
        put(draft, "37=NONE\x0139=8\x0155=[N/A]\x0154=7\x01151=0\x0114=0\x016=0\x01")
        put_field(draft, Text, literal("no live order matches"))
    put_count_field(draft, ExecID, 0)  # as FIX has it for a status
    put_char_field(draft, ExecType, c'I')
    echo_field(draft, request, MassStatusReqID)
    put_count_field(draft, TotNumReports, total)
    put_char_field(draft, LastRptRequested, c'Y' if inquiries.cursor == total else c'N')
    put_field(draft, TransactTime, timestamp(&core.wire, session))
