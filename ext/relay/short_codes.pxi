# MiFID II's short codes and OrderOrigination: which a request goes with, and writing them into it.

cdef int64_t[<int>CODE_COUNT] CODE_ROLES = [CLIENT_ID, EXECUTING_TRADER, DECISION_MAKER]


cdef bint next_party_entry(const Message* message, Span span, Span* entry) noexcept nogil:
    """Starts from Span(0, 0), and goes by the entries, since NoPartyIDs may be wrong."""
    entry.begin = index_in(message, Span(max(entry.end, span.begin), span.end), PartyID)
    if entry.begin:
        entry.end = end_of_party(message, entry.begin)
    return entry.begin != 0


cdef int code_in(const Message* message, Span entry) noexcept nogil:
    """Which code a party is, or -1. FIX 4.4 has no source P, so a number will also do."""
    role = parse_count(get_in(message, entry, PartyRole))
    if as_char(get_in(message, entry, PartyIDSource)) == c'P' or (
        parse_count(value_at(message, entry.begin)) >= 0
    ):
        for index in range(<int>CODE_COUNT):
            if CODE_ROLES[index] == role:
                return index
    return -1


cdef void read_given_codes(const Message* message, Span span, Slice* found) noexcept nogil:
    cdef Span entry = Span(0, 0)
    while next_party_entry(message, span, &entry):
        if (index := code_in(message, entry)) >= 0 and not found[index].size:
            found[index] = value_at(message, entry.begin)
    if not found[<int>CLIENT_CODE].size and parse_count(get_in(message, span, ClientID)) >= 0:
        found[<int>CLIENT_CODE] = get_in(message, span, ClientID)


cdef void fall_back_on(Codes* codes, int index, int64_t code) noexcept nogil:
    cdef char* digits = &codes.digits[index][0]
    if not codes.of[index].size and code != NO_SHORT_CODE:
        codes.of[index] = Slice(digits, write_count(digits, code) - digits)


cdef void find_codes(
    CoreState* core, Codes* codes, uint16_t venue, const Party* trader, Owners owners,
    const Message* message, Span span, const IdEntry* earlier, bint adds_risk,
) noexcept nogil:
    """Each from `message`, else from the `earlier` request of its order, else as configured.

    Either may be NULL. A customer's own code is never taken from the message.
    """
    book, index = &core.book, owner_in(owners, CUSTOMER)
    cdef const Party* customer = NULL
    memset(codes, 0, sizeof(Codes))
    if index:
        customer = party_at(book, index)
        codes.is_direct = customer.has_direct_access
    if not venue_at(book, venue).needs_short_codes:
        return
    codes.are_wanted, codes.is_customers = True, customer != NULL
    if message != NULL:
        read_given_codes(message, span, codes.of)
    cdef Slice[<int>CODE_COUNT] kept
    memset(kept, 0, sizeof(kept))
    if earlier != NULL and kept_fields(book, earlier).body.size:
        scan_body(&core.rescanned, 0, kept_fields(book, earlier).body)
        read_given_codes(&core.rescanned, body_of(&core.rescanned), kept)
        if owner_in(earlier.image.owners, CUSTOMER) != index:
            kept[<int>CLIENT_CODE].size = kept[<int>DECIDER_CODE].size = 0
            codes.has_moved = not codes.of[<int>DECIDER_CODE].size
    if customer != NULL:
        codes.of[<int>CLIENT_CODE].size = 0
        if adds_risk:
            kept[<int>CLIENT_CODE].size = 0
    for place in range(<int>CODE_COUNT):
        if not codes.of[place].size:
            codes.of[place] = kept[place]
    fall_back_on(codes, EXECUTOR_CODE, trader.short_code)
    if customer != NULL:
        fall_back_on(codes, CLIENT_CODE, customer.short_code)
        fall_back_on(codes, DECIDER_CODE, 0)  # decided outside the firm


cdef bint is_another_clients(const Message* message, Span entry, const Codes* codes) noexcept nogil:
    if codes.has_moved and code_in(message, entry) == DECIDER_CODE:
        return True
    if not codes.is_customers or same(value_at(message, entry.begin), codes.of[<int>CLIENT_CODE]):
        return False
    return party_with_role(message, &entry, CLIENT_ID).size > 0


cdef void put_coded_parties(
    Buffer* out, const Message* message, Span span, const Codes* codes, bint sets_source
) noexcept nogil:
    """The span's parties as one group, with the codes that it lacks and no other client."""
    cdef bint[<int>CODE_COUNT] is_given = [False, False, False]
    cdef Span entry = Span(0, 0)
    cdef size_t count = 0
    while next_party_entry(message, span, &entry):
        if not is_another_clients(message, entry, codes):
            count += 1
            if (index := code_in(message, entry)) >= 0:
                is_given[index] = True
    for index in range(<int>CODE_COUNT):
        count += not is_given[index] and codes.of[index].size > 0
    if count:
        put_count_field(out, NoPartyIDs, count)
    entry = Span(0, 0)
    while next_party_entry(message, span, &entry):
        if is_another_clients(message, entry, codes):
            continue
        if not sets_source or code_in(message, entry) < 0:
            put_slice(out, raw_fields(message, entry.begin, entry.end))
            continue
        put_field(out, PartyID, value_at(message, entry.begin))
        put_char_field(out, PartyIDSource, c'P')
        for field in range(entry.begin + 1, entry.end):
            if message.fields[field].tag != PartyIDSource:
                put_slice(out, raw_fields(message, field, field + 1))
    for index in range(<int>CODE_COUNT):
        if not is_given[index] and codes.of[index].size:
            put_party(out, codes.of[index], CODE_ROLES[index], c'P')


cdef bint precedes_origination(uint16_t type, const Field* field) noexcept nogil:
    """In a side of a block trade, where the order of the fields counts."""
    if field.traits & PARTIES or field.tag in (
        ClOrdID, SecondaryClOrdID, Account, 660, 581, OrderQty, 12, 13, 70, 479, 497, 528, 529, 591,
        OrderOrigination,
    ):
        return True
    if type == NewOrderCross:
        return field.tag in (583, 229, TradeDate, 589, 590, QtyType)
    return field.tag in (
        OrderID, SecondaryOrderID, SideLastQty, 66, 81, 575, 578, 579, 376, 377, 582, 336, 625, 943,
        77, Text, 354, 355, 752, 825, 826, OrdType, ExecInst, AggressorIndicator,
    )


cdef void put_with_codes(
    Buffer* out, const Message* message, Span span, const Codes* codes, bint is_for_venue
) noexcept nogil:
    """An identity keeps the client's words, so that a reduction which repeats them is one."""
    cdef uint32_t group = place_for_parties(message, span), origination = group
    if message.type in (NewOrderCross, TradeCaptureReport):
        while origination < span.end and precedes_origination(
            message.type, message.fields + origination
        ):
            origination += 1
    group = index_in(message, span, NoPartyIDs) or group
    cdef bint is_direct = is_for_venue and codes.is_direct and message.type not in (
        OrderCancelRequest, OrderStatusRequest, QuoteCancel
    )
    for index in range(span.begin, span.end + 1):
        if index == group and codes.are_wanted:
            put_coded_parties(out, message, span, codes, is_for_venue)
        if index == origination and is_direct:
            put_char_field(out, OrderOrigination, c'5')
        if index == span.end:
            break
        field = message.fields + index
        if field.tag == ClientID and codes.is_customers:
            put_field(out, ClientID, codes.of[<int>CLIENT_CODE])
        elif not (field.traits & PARTIES and codes.are_wanted):
            if not (field.tag == OrderOrigination and is_direct):
                put_slice(out, raw_fields(message, index, index + 1))


cdef void add_codes(Buffer* out, const Message* message, const Codes* codes) noexcept nogil:
    """A block trade has `codes` for each side. A counterparty's are blank, and change nothing."""
    cdef Span side = Span(0, 0)
    if message.type not in (NewOrderCross, TradeCaptureReport):
        put_with_codes(out, message, Span(1, message.end), codes, True)
        return
    put_slice(out, raw_fields(message, 1, message.first[<int>Side]))
    while next_entry(message, Side, &side):
        if (index := side_of(as_char(value_at(message, side.begin)))) >= 0:
            put_with_codes(out, message, side, codes + index, True)
        else:
            put_slice(out, raw_fields(message, side.begin, side.end))
