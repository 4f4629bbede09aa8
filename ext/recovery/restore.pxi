# Rebuilding the state from records. They hold results, not inputs to be judged again, so a
# journal gives the same state under any configuration and in any later release.
#
# Each function returns False for a record that makes no sense, although its checksum passed.

cdef struct AttacksImage:
    # The payload of an ATTACKS record, followed by (time, lots) pairs.
    uint32_t trader
    uint16_t family
    uint16_t side


cdef inline bint is_sequence_number(int64_t number) noexcept nogil:
    return 0 < number <= 10 * MAX_NUMBER


cdef bint restore_pairs(Queue* queue, Slice pairs) noexcept nogil:
    if pairs.size % sizeof(Pair):
        return False
    put_slice(&queue.pairs, pairs)
    return True


cdef bint restore_session(CoreState* core, const Record* record, int64_t position) noexcept nogil:
    session, payload = session_at(&core.wire, record.session), <const void*>(record + 1)
    if record.kind == RECEIVED:
        if record.size < sizeof(int64_t) or not is_sequence_number((<const int64_t*>payload)[0]):
            return False
        session.sequence.next_in = (<const int64_t*>payload)[0]
    elif record.kind == SENT:
        if record.size < sizeof(Sent) or not is_sequence_number((<const Sent*>payload).seq_num):
            return False
        note_sent(session, <const Sent*>payload, position)
    elif record.kind == HELD:
        push(&session.mailbox, position, 0)
    elif record.kind == SESSION:
        sequence = <const Sequence*>payload
        if record.size != sizeof(Sequence) or not is_sequence_number(sequence.next_in):
            return False
        if not sequence.is_online and venue_at(&core.book, record.session).has_fed_prices:
            drop_feed(&core.book, record.session)
        restore_sequence(session, sequence)
        return is_sequence_number(sequence.next_out)
    else:
        queue = &session.marks if record.kind == SENT_MARKS else &session.mailbox
        return restore_pairs(queue, payload_after(record, 0))
    return True


cdef inline bint is_known(Book* book, uint32_t party, uint32_t instrument, int side) noexcept nogil:
    if party >= book.parties.count or instrument >= MAX_INSTRUMENTS or side > SELL:
        return False
    reach_instrument(book, instrument)
    return True


cdef bint restore_ticket(Book* book, const Record* record) noexcept nogil:
    image = <const TicketImage*>(record + 1)
    if record.size < sizeof(TicketImage) or image.kind > FOR_TRADE_REPORT:
        return False
    if image.id and (
        not is_known(book, image.trader, image.instrument, image.side)
        or not book.tickets.run_end <= image.id < <uint64_t>1 << 5 * ID_BYTES
        or image.order_id != image.id and find_ticket(&book.tickets, image.order_id) == NULL
    ):
        return False
    key = client_key(image.client, image.id_space, payload_after(record, sizeof(TicketImage)))
    add_ticket(book, image, &key)
    return True


cdef Order** handle_of(Book* book, const OrderImage* image) noexcept nogil:
    if not is_known(book, image.trader, image.instrument, image.side):
        return NULL
    if image.family >= MAX_FAMILIES or image.venue_id_size > VENUE_ID_BYTES:
        return NULL
    if image.kind == QUOTE_SIDE:
        return quote_sides(book, image.client, image.trader, image.instrument) + image.side
    ticket = find_ticket(&book.tickets, image.id)
    return &ticket.order if ticket != NULL and image.kind <= REPORTED_SIDE else NULL


cdef inline bint is_same_image(const OrderImage* a, const OrderImage* b) noexcept nogil:
    """Compares what never changes: from `instrument` to `family`."""
    size = <const char*>&a.wants_cancel - <const char*>&a.instrument
    return memcmp(&a.instrument, &b.instrument, size) == 0


cdef bint restore_order(
    Book* book, const OrderImage* image, const Terms* versions, size_t count
) noexcept nogil:
    handle = handle_of(book, image)
    if handle == NULL or count > MAX_VERSIONS:
        return False
    for index in range(count):
        if find_ticket(&book.tickets, versions[index].id) == NULL:
            return False
    order = handle[0]
    if order == NULL:
        position = position_of(book, party_at(book, image.trader), image.instrument)
        order = open_order(book, image, position, handle)
    elif not is_same_image(&order.image, image):
        return False
    order.image, order.version_count = image[0], 0
    for index in range(count):
        add_version(order, versions + index)
    await_rest(book, order)
    account_for(book, order)
    return True


cdef bint restore_order_record(Book* book, const Record* record) noexcept nogil:
    if record.size < sizeof(OrderImage) or (record.size - sizeof(OrderImage)) % sizeof(Terms):
        return False
    versions = payload_after(record, sizeof(OrderImage))
    return restore_order(
        book, <const OrderImage*>(record + 1), <const Terms*>versions.at,
        versions.size // sizeof(Terms),
    )


cdef bint restore_fill(Book* book, const Record* record) noexcept nogil:
    fill = <const FillImage*>(record + 1)
    if record.size < sizeof(FillImage) or record.size - sizeof(FillImage) < fill.exec_id_size:
        return False
    if not is_known(book, fill.trader, fill.instrument, fill.side) or fill.family >= MAX_FAMILIES:
        return False
    if find_ticket(&book.tickets, fill.order_id) == NULL:
        return False
    amends = payload_after(record, sizeof(FillImage) + fill.exec_id_size)
    apply_fill(book, fill, NULL, Slice(<const char*>(fill + 1), fill.exec_id_size), amends)
    return True


cdef bint restore_prices(Book* book, const Prices* prices) noexcept nogil:
    cdef uint16_t[2] feeds = [prices.book_feed, prices.phase_feed]
    if prices.instrument >= MAX_INSTRUMENTS or prices.phase > CLOSED:
        return False
    instrument = reach_instrument(book, prices.instrument)
    instrument.prices = prices[0]
    derive_bands(instrument)
    align_tape(instrument)
    for feed in feeds:
        if feed:
            venue_at(book, feed - 1).has_fed_prices = True
    return True


cdef bint restore_party(Book* book, const PartyImage* image) noexcept nogil:
    # A member comes before its operators.
    if image.index > book.parties.count or image.member > image.index:
        return False
    party = party_at(book, image.index)
    if party_at(book, image.member).member.index != image.member:
        return False
    party.member = party_at(book, image.member)
    party.filled_value += image.filled_value
    party.is_blocked = image.is_blocked
    return True


cdef bint restore_position(Book* book, const PositionImage* image) noexcept nogil:
    if not is_known(book, image.party, image.instrument, BUY):
        return False
    position = position_of(book, party_at(book, image.party), image.instrument)
    position.opening = image.opening
    position.traded += image.traded
    return True


cdef bint restore_attacks(Book* book, const Record* record) noexcept nogil:
    image = <const AttacksImage*>(record + 1)
    if record.size < sizeof(AttacksImage) or image.family >= MAX_FAMILIES:
        return False
    if not is_known(book, image.trader, 0, image.side):
        return False
    pairs = payload_after(record, sizeof(AttacksImage))
    window = &party_at(book, image.trader).attacks[image.family][image.side].executed
    for index in range(pairs.size // sizeof(Pair)):
        pair = <const Pair*>pairs.at + index
        window_add(window, pair.key, pair.value)
    return True


cdef bint restore_record(CoreState* core, const Record* record, int64_t position) noexcept nogil:
    book, kind, payload = &core.book, record.kind, <const void*>(record + 1)
    if RECEIVED <= kind <= MAILBOX:
        return restore_session(core, record, position)
    if kind == TICKET:
        return restore_ticket(book, record)
    if kind in (ORDER, ORDER_END):
        return restore_order_record(book, record)
    if kind == FILL:
        return restore_fill(book, record)
    if kind == PRICES:
        return record.size == sizeof(Prices) and restore_prices(book, <const Prices*>payload)
    if kind == TRADES:
        return restore_trades(book, record)
    if kind == HALT and record.size == sizeof(uint64_t):
        halt_markets(book, record.session, (<const uint64_t*>payload)[0])
        return True
    if kind == PARTY:
        return record.size == sizeof(PartyImage) and restore_party(book, <const PartyImage*>payload)
    if kind == POSITION:
        return record.size == sizeof(PositionImage) and restore_position(
            book, <const PositionImage*>payload
        )
    if kind == BREAK:
        return restore_break(book, record)
    if kind == ATTACKS:
        return restore_attacks(book, record)
    if kind == NEXT_ID and record.size == sizeof(uint64_t):
        book.tickets.next_id = max(book.tickets.next_id, (<const uint64_t*>payload)[0])
        return True
    return kind == VERDICT
