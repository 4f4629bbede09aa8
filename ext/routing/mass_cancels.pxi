# OrderMassCancelRequest and QuoteCancel. Clients share a venue's session, so neither is forwarded:
# each of the client's own orders or quotes gets a cancel.

cdef bint names_symbol(const Message* message, int32_t tag, Slice name) noexcept nogil:
    cdef Span entry = Span(0, 0)
    while next_entry(message, tag, &entry):
        if same(value_at(message, entry.begin), name):
            return True
    return False


cdef bint is_in_scope(Book* book, const Message* message, const Order* order) noexcept nogil:
    instrument = instrument_at(book, order.image.instrument)
    cdef bint by_symbol, by_underlying
    if (order.image.kind == QUOTE_SIDE) != (message.type == QuoteCancel):
        return False
    if message.type == QuoteCancel:
        scope = get_char(message, QuoteCancelType)
        if scope == c'5':
            ticket = find_ticket(&book.tickets, latest_terms(order).id)
            return same(client_id_of(ticket), get(message, QuoteID))
        by_symbol, by_underlying = scope == c'1', scope == c'3'
    else:
        scope = get_char(message, MassCancelRequestType)
        if has(message, Side) and side_of(get_char(message, Side)) != order.image.side:
            return False
        by_symbol, by_underlying = scope == c'1', scope == c'2'
    if by_symbol:
        return names_symbol(message, Symbol, instrument.symbol)
    return not by_underlying or names_symbol(message, UnderlyingSymbol, instrument.underlying)


cdef void judge_mass_cancel(Engine* engine) noexcept nogil:
    request, verdict = &engine.request, &engine.verdict
    message = request.message
    request.is_unstoppable = True
    request.trader = find_operator(engine, operator_name(message, body_of(message)))
    check_spare_ids(engine)
    if message.type == QuoteCancel:
        if get_char(message, QuoteCancelType) not in b"1345":
            refuse(verdict, INVALID_ORDER, "QuoteCancelType (298) must be 1, 3, 4 or 5")
    elif get_char(message, MassCancelRequestType) not in b"127":
        refuse(verdict, INVALID_ORDER, "MassCancelRequestType (530) must be 1, 2 or 7")
    elif get_char(message, MassCancelRequestType) == c'1':
        symbol = get(message, Symbol)
        if find_instrument(&engine.book, symbol) == NULL:
            refuse_for(
                verdict, UNKNOWN_INSTRUMENT, "{detail} is not in the instrument file", symbol
            )


cdef const Ticket* use_up_id(Engine* engine) noexcept nogil:
    """Files the id of a request that is not forwarded."""
    request = &engine.request
    cdef TicketImage image
    memset(&image, 0, sizeof(image))
    image.client, image.id_space = request.session.index, key_id_space(&request.key)
    ticket = add_ticket(&engine.book, &image, &request.key)
    record_ticket(&engine.journal, ticket)
    return ticket


cdef void book_mass_cancel(Engine* engine) noexcept nogil:
    request, book = &engine.request, &engine.book
    message, ticket = request.message, use_up_id(engine)
    cdef uint64_t affected = 0
    order = request.client.orders.first
    while order != NULL:
        if is_in_scope(book, message, order):
            affected += want_cancel(book, order)
            if message.type == QuoteCancel:
                order.cancel_asked_by = ticket
        order = next_order(order, OF_CLIENT)

    draft, member = cleared(&engine.wire.draft), request.client.member
    if message.type == OrderMassCancelRequest:
        draft_mass_cancel_report(engine, draft, message, get_char(message, MassCancelRequestType))
        put_count_field(draft, TotalAffectedOrders, affected)
        post_to_client(engine, request.session, member, OrderMassCancelReport, FIX44)
    elif not affected:  # otherwise the venue's answers are the reply
        echo_field(draft, message, QuoteID)
        put_field(draft, Symbol, or_else(get(message, Symbol), "[N/A]"))
        put_count_field(draft, QuoteStatus, 4 if get_char(message, QuoteCancelType) == c'4' else 9)
        post_to_client(engine, request.session, member, QuoteStatusReport, FIX44)
    do_all_chores(engine)
