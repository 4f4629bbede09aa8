# The fields by which a venue may know an order, beyond its symbol and side. The gateway's own
# cancels and status requests repeat them. See relay/routing.pxi for those of the header.

cdef inline bint is_identifying(const Field* field) noexcept nogil:
    if field.traits & PARTIES:
        return True
    if field.traits & DESCRIBES:
        return field.tag not in (Currency, ExecInst, PriceType, QtyType)
    # The account's source and type, the id's source, the exchange, and FIX 4.2's parties.
    return field.tag in (Account, 660, 581, 22, 207, 76, 109)


cdef void put_omitted(Buffer* fields, const Message* replace, Slice earlier) noexcept nogil:
    """What a replace leaves out stays as it was. Its parties are one group."""
    while earlier.size:
        field = first_field(earlier)
        tag, earlier = tag_of(field), after(earlier, field.size)
        if not has(replace, tag) and not replace.traits & traits_of(tag) & PARTIES:
            put_slice(fields, field)


cdef Buffer* with_codes(CoreState* core, const IdEntry* id_entry, Buffer* fields) noexcept nogil:
    """So that an order is cancelled under the codes that it was sent with."""
    codes = &core.request.codes[id_entry.image.side if id_entry.image.order_kind in (
        CROSS_SIDE, REPORTED_SIDE
    ) else 0]
    if not codes.are_wanted or id_entry.image.kind not in (FOR_ORDER, FOR_REPLACE, FOR_QUOTE):
        return fields
    coded = cleared(&core.translated)
    scan_body(&core.rescanned, 0, contents(fields))
    put_with_codes(coded, &core.rescanned, Span(1, core.rescanned.end), codes, False)
    return coded


cdef void keep_identity(CoreState* core, IdEntry* id_entry) noexcept nogil:
    """Orders mostly share theirs, so each distinct text is kept once."""
    book, message = &core.book, core.request.message
    fields, end = cleared(&book.scratch), message.body
    echo_field(fields, message, OnBehalfOfCompID)
    put_passed_tags(fields, venue_at(book, id_entry.image.venue), message)
    if message.type == MassQuote:
        end = message.first[<int>QuoteEntryID]
    elif id_entry.image.kind in (FOR_ORDER, FOR_REPLACE, FOR_QUOTE) and not id_entry.image.is_part:
        end = message.end
    for index in range(message.body, end):
        if is_identifying(message.fields + index):
            put_slice(fields, raw_fields(message, index, index + 1))
    if id_entry.image.kind == FOR_REPLACE:
        earlier = find_id_entry(&book.ids, latest_version(order_of(book, id_entry)).id)
        if fields.size:
            put_omitted(fields, message, kept_fields(book, earlier).body)
        else:
            put_slice(fields, identity_of(earlier))
    if core.request.has_codes:
        fields = with_codes(core, id_entry, fields)
    if 0 < fields.size <= MAX_IDENTITY_BYTES:
        id_entry.identity = find_or_add(&book.texts, 0, contents(fields))
        record_identity(book.journal, id_entry)


cdef inline void note_identity(CoreState* core, IdEntry* id_entry) noexcept nogil:
    book, message = &core.book, core.request.message
    if message.traits & (PARTIES | DESCRIBES) or id_entry.image.kind == FOR_REPLACE or (
        message.first[<int>Account] | message.first[<int>OnBehalfOfCompID] | message.first[207]
        | message.first[76] | message.first[109] | <uint32_t>core.request.has_codes
        | venue_at(book, id_entry.image.venue).passed_tags.size
    ):
        keep_identity(core, id_entry)


cdef inline bint is_other_term(const Field* field) noexcept nogil:
    """Whether it may say something of an order that neither its version nor its identity hold."""
    if field.traits & (IDENTIFIER | VENUE_ID | OF_LEG | TRAILER) or is_identifying(field):
        return False
    return field.tag not in (
        Symbol, Side, OrderQty, OrdType, Price, StopPx, TimeInForce, TransactTime, HandlInst, Text,
        354, 355, SecondaryClOrdID, 586, SecurityDesc, Currency, PriceType, QtyType,
    )


cdef inline uint64_t digest_other_terms(const Message* message) noexcept nogil:
    """In whatever order they come. 0 if there are none."""
    cdef uint64_t digest = 0
    if message.end - message.body == <uint32_t>(  # as most orders are, which saves a pass
        has(message, ClOrdID) + has(message, Symbol) + has(message, Side) + has(message, OrderQty)
        + has(message, OrdType) + has(message, Price) + has(message, TimeInForce)
        + has(message, TransactTime) + has(message, HandlInst) + has(message, Account)
        + has(message, SecondaryClOrdID) + has(message, Text)
    ):
        return 0
    for index in range(message.body, message.end):
        if is_other_term(message.fields + index):
            digest += digest_text(0, raw_fields(message, index, index + 1))
    return digest


cdef bint keeps_identity(const Message* message, Slice identity) noexcept nogil:
    """Its account, exchange and parties are the order's. What it omits stays as it was."""
    for index in range(message.body, message.end):
        field, end = message.fields + index, index + 1
        if field.tag == PartyID:
            end = index_in(message, Span(index, message.end), PartyRole) + 1
            if end <= index:
                return False
            if parse_count(value_at(message, end - 1)) in (ORIGINATION_TRADER, ORIGINATION_FIRM):
                continue  # they are checked with the operator
        elif field.tag not in (Account, 660, 581, 207, ExecBroker, ClientID):
            continue
        text = raw_fields(message, index, end)
        if not starts_with(identity, text):
            if memmem(identity.at, identity.size, text.at - 1, text.size + 1) == NULL:
                return False
    return True
