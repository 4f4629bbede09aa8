# A request that names an instrument by SecurityID alone is given the symbol before it is judged.
# So the checks, the refusals and the venue all see one and the same instrument.

cdef Slice symbol_for(CoreState* core, Slice id) noexcept nogil:
    """Empty if there is none. A cancel or a status request gets its order's in any case."""
    cdef const Instrument* found = find_by_security_id(&core.book, id)
    cdef const Instrument* other
    cdef const char* fault = "SecurityID {detail} is not in the instrument file"
    for number in range(MAX_NAMESAKES):
        if (entry := <Instrument**>lookup(&core.book.symbols, NAMESAKES + number, id)) == NULL:
            break
        other = entry[0]
        if other != found and other.rules != NULL and same(other.security_id, id):
            if found != NULL and found.rules != NULL:
                found, fault = NULL, "several instruments have SecurityID {detail}: give the symbol"
                break
            found = other
    if found != NULL:
        return found.symbol
    if core.verdict.is_in_entry or core.request.message.type not in (
        OrderCancelRequest, OrderStatusRequest, Quote, MassQuote  # each entry asks again
    ):
        refuse_for(&core.verdict, UNKNOWN_INSTRUMENT, fault, id)
    return Slice(NULL, 0)


cdef uint32_t lone_security_id(const Message* message, Span span) noexcept nogil:
    """Its field, if the span has no symbol. Else 0."""
    symbol = get_in(message, span, Symbol)
    return 0 if symbol.size and not equals(symbol, "[N/A]") else index_in(message, span, SecurityID)


cdef void put_symbol_in(CoreState* core, Span span, uint32_t* copied) noexcept nogil:
    """If the span lacks one, copies the request up to its place, and adds it."""
    message = core.request.message
    given, id = index_in(message, span, Symbol), lone_security_id(message, span)
    if id and (symbol := symbol_for(core, value_at(message, id))).size:
        put_slice(&core.copy_text, raw_fields(message, copied[0], given or id))
        put_field(&core.copy_text, Symbol, symbol)
        copied[0] = given + 1 if given else id


cdef void add_symbols(CoreState* core) noexcept nogil:
    message, text = core.request.message, cleared(&core.copy_text)
    cdef Span entry = Span(0, 0)
    cdef uint32_t copied = 1
    if message.type == MassQuote:
        while next_entry(message, QuoteEntryID, &entry):
            put_symbol_in(core, entry, &copied)
    elif message.type not in (OrderMassCancelRequest, QuoteCancel):
        put_symbol_in(core, body_of(message), &copied)
    if text.size:
        put_slice(text, raw_fields(message, copied, message.end))
        scan_body(&core.copy, message.type, contents(text))
        core.request.message = &core.copy
