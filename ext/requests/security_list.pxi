# SecurityListRequest: which instruments the client may trade, and the fragments that list them.

cdef enum:
    FRAGMENT_ENTRIES = 100
    FRAGMENT_BYTES = 6 * 1024  # so that with its last entry, a fragment is within 8 KiB


cdef bint is_supported_list(const Message* request) noexcept nogil:
    type = get_char(request, SecurityListRequestType)
    if get_char(request, SubscriptionRequestType) == c'2':  # no updates are sent, so none can end
        return False
    return type in b"04" or type == c'1' and (has(request, SecurityType) or has(request, CFICode))


cdef void list_operators(
    CoreState* core, const Session* session, Inquiries* inquiries, const Message* request
) noexcept nogil:
    """The one in SenderSubID, or else all of the client's."""
    book, name = &core.book, get(request, SenderSubID)
    cdef uint16_t index
    book.orders_walked += book.parties.count
    for number in range(book.parties.count):
        index = number
        party = party_at(book, index)
        if party.kind == OPERATOR and serves(book, session.index, party):
            if not name.size or same(name, contents(&party.name)):
                put_slice(&inquiries.operators, Slice(<const char*>&index, sizeof(index)))


cdef bint may_trade(
    Book* book, const Client* client, const Inquiries* inquiries, const Instrument* instrument
) noexcept nogil:
    if instrument.rules == NULL or instrument.has_expired:
        return False
    cdef (const Party*)[3] parties = [book.firm, client.member, client.customer]
    for index in range(3):
        if parties[index] != NULL and is_restricted(parties[index], instrument):
            return False
    for index in range(inquiries.operators.size // sizeof(uint16_t)):
        book.orders_walked += 1
        trader = party_at(book, (<uint16_t*>inquiries.operators.at)[index])
        if trader.venue[instrument.product == CASH] != NO_VENUE:
            if not is_restricted(trader, instrument):
                return True
    return False


cdef const char* security_type_of(const Instrument* instrument) noexcept nogil:
    """One that an order may repeat, and that FIX 4.4 has."""
    if instrument.product == CASH:
        if equals(instrument.kind, "etf"):
            return "MF"
        return "CS" if equals(instrument.kind, "share") else "WAR"
    if instrument.product == STRATEGY:
        return "MLEG"
    return "OPT" if instrument.product == OPTION else "FUT"


cdef bint is_asked_for(const Message* request, const Instrument* instrument) noexcept nogil:
    type = get_char(request, SecurityListRequestType)
    if type == c'0' and (has(request, SecurityID) or has(request, Symbol)):
        return is_the_one_asked(request, instrument)
    if type == c'1' and has(request, CFICode) and not cfi_agrees(get(request, CFICode), instrument):
        return False
    if type == c'1' and has(request, SecurityType):
        return equals(get(request, SecurityType), security_type_of(instrument)) or (
            not instrument.leg_count and has_security_type(instrument, get(request, SecurityType))
        )
    return True


cdef void find_instruments(
    CoreState* core, const Session* session, Inquiries* inquiries, const Message* request,
    uint64_t until,
) noexcept nogil:
    book = &core.book
    client = client_at(book, session.index)
    cdef size_t count = book.instruments.count if is_supported_list(request) else 0
    while inquiries.cursor < count and book.orders_walked < until:
        instrument = instrument_at(book, inquiries.cursor)
        if is_asked_for(request, instrument) and may_trade(book, client, inquiries, instrument):
            add_found(inquiries, inquiries.cursor)
        inquiries.cursor += 1
        book.orders_walked += 1
    inquiries.is_found = inquiries.cursor >= count


cdef bint is_like_isin(Slice id) noexcept nogil:
    return id.size == 12 and not is_digit(id.at[0]) and is_digit(id.at[11])


cdef void put_listed(Buffer* out, const Instrument* instrument, Version version) noexcept nogil:
    put_field(out, Symbol, instrument.symbol)
    if instrument.security_id.size:
        put_field(out, SecurityID, instrument.security_id)
        source = literal("4") if is_like_isin(instrument.security_id) else literal("8")
        put_field(out, SecurityIDSource, source)
    put_field(out, SecurityType, literal(security_type_of(instrument)))
    if instrument.expiry:
        put_count_field(out, MaturityMonthYear, instrument.expiry // 100)
        put_count_field(out, MaturityDate, instrument.expiry)
    if instrument.put_or_call and version == FIX44:
        put_char_field(out, PutOrCall, instrument.put_or_call)
    if instrument.product == OPTION:
        put_decimal_field(out, StrikePrice, instrument.strike, PRICE_DECIMALS)
    if instrument.multiplier > 0:
        put_decimal_field(out, ContractMultiplier, instrument.multiplier, PRICE_DECIMALS)
    if instrument.put_or_call and version != FIX44:
        put_char_field(out, PutOrCall, instrument.put_or_call)
    if instrument.underlying.size and instrument.product != CASH:
        put_count_field(out, NoUnderlyings, 1)
        put_field(out, UnderlyingSymbol, instrument.underlying)
    if instrument.leg_count:
        put_count_field(out, NoLegs, instrument.leg_count)
    for index in range(instrument.leg_count):
        leg = instrument.legs[index]
        put_field(out, LegSymbol, leg.instrument.symbol)
        put_count_field(out, LegRatioQty, magnitude(leg.ratio))
        put_char_field(out, LegSide, c'1' if leg.ratio > 0 else c'2')


cdef void draft_fragment(
    CoreState* core, const Session* session, Inquiries* inquiries, const Message* request
) noexcept nogil:
    draft, entries, total = &core.wire.draft, cleared(&core.translated), found_count(inquiries)
    cdef size_t count = 0
    while inquiries.cursor < total and count < FRAGMENT_ENTRIES and entries.size < FRAGMENT_BYTES:
        put_listed(entries, instrument_at(&core.book, take_found(inquiries)), session.version)
        count += 1
    cdef char result = c'0' if total else c'2'
    if not is_supported_list(request):
        result = c'1'
    elif not inquiries.operators.size:
        result = c'3'  # not authorised
    echo_field(draft, request, SecurityReqID)
    put_tag(draft, SecurityResponseID)
    put_count(draft, next_position(&core.journal))
    put_char(draft, c'-')
    put_count(draft, inquiries.cursor)
    put_char(draft, SOH)
    put_char_field(draft, SecurityRequestResult, result)
    put_count_field(draft, TotNoRelatedSym, total)
    put_char_field(draft, LastFragment, c'Y' if inquiries.cursor == total else c'N')
    if count:
        put_count_field(draft, NoRelatedSym, count)
        put_slice(draft, contents(entries))
