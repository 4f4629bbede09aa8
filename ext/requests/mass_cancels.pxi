# OrderMassCancelRequest and QuoteCancel. Clients share a venue's session, so neither is forwarded:
# each of the client's own orders or quotes gets a cancel.

cdef enum Scope:
    NO_SCOPE
    EVERYTHING
    BY_SYMBOL
    BY_UNDERLYING
    BY_QUOTE_ID


cdef Scope scope_of(const Message* message) noexcept nogil:
    if message.type == QuoteCancel:
        type = get_char(message, QuoteCancelType)
        if type == c'5':
            return BY_QUOTE_ID
        everything, by_underlying = c'4', c'3'
    else:
        type, everything, by_underlying = get_char(message, MassCancelRequestType), c'7', c'2'
    if type == c'1':
        return BY_SYMBOL
    return (
        EVERYTHING if type == everything else BY_UNDERLYING if type == by_underlying else NO_SCOPE
    )


cdef bint has_quote_id(Book* book, const Order* quote, Slice id) noexcept nogil:
    """As any of its versions' own, or as that of the mass quote which it came in."""
    for index in range(quote.version_count):
        id_entry = find_id_entry(&book.ids, quote.versions[index].id)
        while id_entry != NULL and id_entry.image.is_part:
            book.orders_walked += 1
            id_entry = find_id_entry(&book.ids, id_entry.image.id - 1)
        if id_entry != NULL and same(client_id_of(id_entry), id):
            return True
    return False


cdef bint is_targeted(Book* book, const Message* message, const Party* trader) noexcept nogil:
    """Its operator is among those named, if any are, and so is its member."""
    cdef bint[2] is_asked = [False, False]
    cdef bint[2] is_named = [False, False]
    cdef bint is_firm
    cdef Span entry = Span(0, 0)
    member = contents(&trader.member.name)
    while next_entry(message, TargetPartyID, &entry):
        book.orders_walked += 1
        name = value_at(message, entry.begin)
        role = parse_count(get_in(message, entry, TargetPartyRole))
        is_firm = role in (EXECUTING_FIRM, ORIGINATION_FIRM) or role < 0 and same(name, member)
        is_asked[is_firm] = True
        is_named[is_firm] |= same(name, member if is_firm else contents(&trader.name))
    return is_asked[0] == is_named[0] and is_asked[1] == is_named[1]


cdef void check_targets(Verdict* verdict, const Message* message) noexcept nogil:
    """To ignore a target would cancel more than was asked."""
    cdef Span rest = body_of(message)
    if has(message, TargetPartyRole) and not has(message, TargetPartyID):
        refuse(verdict, INVALID_ORDER, "TargetPartyID (1462) is missing")
    while (index := index_in(message, rest, TargetPartyRole)):
        if parse_count(value_at(message, index)) not in (
            EXECUTING_FIRM, ORIGINATION_TRADER, EXECUTING_TRADER, ORIGINATION_FIRM
        ):
            refuse(verdict, INVALID_ORDER, "TargetPartyRole (1464) must be 1, 11, 12 or 13")
        rest.begin = index + 1


cdef bint has_value(Book* book, const Message* message, int32_t tag, Slice value) noexcept nogil:
    cdef Span entry = Span(0, 0)
    while next_entry(message, tag, &entry):
        book.orders_walked += 1
        if same(value_at(message, entry.begin), value):
            return True
    return False


cdef bint is_in_scope(Book* book, const Message* message, const Order* order) noexcept nogil:
    scope, instrument = scope_of(message), instrument_at(book, order.image.instrument)
    if (order.image.kind == QUOTE_SIDE) != (message.type == QuoteCancel):
        return False
    if message.type != QuoteCancel and has(message, Side):
        if side_of(get_char(message, Side)) != order.image.side:
            return False
    if not is_targeted(book, message, order.trader):
        return False
    if scope == BY_SYMBOL and not has(message, Symbol):
        return has_value(book, message, SecurityID, instrument.security_id)
    if scope == BY_QUOTE_ID:
        return has_quote_id(book, order, get(message, QuoteID))
    if scope == BY_UNDERLYING:
        return same(instrument.underlying, get(message, UnderlyingSymbol))
    return scope == EVERYTHING or instrument.stamp == book.stamp


cdef void stamp_symbols(Book* book, Verdict* verdict, const Message* message) noexcept nogil:
    cdef Span entry = Span(0, 0)
    if not has(message, Symbol) and not has(message, SecurityID):
        refuse(verdict, UNKNOWN_INSTRUMENT, "Symbol (55) is missing")
    while next_entry(message, Symbol, &entry):
        symbol = value_at(message, entry.begin)
        if (instrument := find_instrument(book, symbol)) != NULL:
            instrument.stamp = book.stamp
        elif message.type != QuoteCancel:  # which still cancels the others that it names
            refuse_unlisted(verdict, symbol)


cdef void judge_mass_cancel(CoreState* core) noexcept nogil:
    request, verdict = &core.request, &core.verdict
    message = request.message
    request.is_unstoppable = True
    request.trader = find_operator(core, operator_name(message, body_of(message)))
    check_spare_ids(core)
    check_targets(verdict, message)
    scope = scope_of(message)
    if scope == NO_SCOPE:
        refuse(verdict, INVALID_ORDER, "the type must be 530=1, 2 or 7, or 298=1, 3, 4 or 5")
    elif scope == BY_QUOTE_ID and not has(message, QuoteID):
        refuse(verdict, INVALID_ORDER, "298=5 needs a QuoteID (117)")
    elif scope == BY_SYMBOL:
        stamp_symbols(&core.book, verdict, message)
    elif scope == BY_UNDERLYING:
        others = Span(message.first[<int>UnderlyingSymbol] + 1, message.end)
        if not has(message, UnderlyingSymbol) or index_in(message, others, UnderlyingSymbol):
            refuse(verdict, INVALID_ORDER, "give one UnderlyingSymbol (311)")


cdef void book_mass_cancel(CoreState* core) noexcept nogil:
    request, book = &core.request, &core.book
    message = request.message
    # Without an id of its own, a quote cancel is answered under those of the quotes.
    cdef const IdEntry* id_entry = use_up_id(core) if request.key.text.size else NULL
    cdef uint64_t affected = 0
    order = request.client.orders.first
    book.orders_walked += request.client.live_orders
    while order != NULL:
        if is_in_scope(book, message, order):
            if not order.image.wants_cancel and order.image.kind != REPORTED_SIDE:
                request.novelty = REAL_CANCEL
            affected += want_cancel(book, order)
            if message.type == QuoteCancel:
                order.cancel_asked_by = id_entry
        order = next_order(order, OF_CLIENT)

    draft, member = cleared(&core.wire.draft), request.client.customer or request.client.member
    put_field(draft, DeliverToCompID, get(message, OnBehalfOfCompID))
    if message.type == OrderMassCancelRequest:
        draft_mass_cancel_report(core, draft, message, get_char(message, MassCancelRequestType))
        put_count_field(draft, TotalAffectedOrders, affected)
        send_to_client(core, request.session, member, OrderMassCancelReport, FIX44)
    elif not affected:  # otherwise the venue's answers are the reply
        echo_field(draft, message, QuoteID)
        version = FIX50SP2 if request.session.version == FIX50SP2 else FIX44
        if version == FIX50SP2:
            echo_field(draft, message, QuoteMsgID)
        put_field(draft, Symbol, or_else(get(message, Symbol), "[N/A]"))
        put_count_field(draft, QuoteStatus, 4 if get_char(message, QuoteCancelType) == c'4' else 9)
        send_to_client(core, request.session, member, QuoteStatusReport, version)
