# Rebuilding the state from records. They hold results, not inputs to be judged again, so a
# journal gives the same state under any configuration and in any later release.
#
# Each function returns False for a record that makes no sense, although its checksum passed.

cdef enum:
    # Version 1 had the OrderID after an order's image, and its size in place of `times_asked`.
    V1_ORDER_ID_BYTES = 24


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


cdef bint restore_ticket(Book* book, const Record* record) noexcept nogil:
    cdef TicketImage image
    size = sizeof(image) - (sizeof(image.other_terms) if record.kind == TICKET_V3 else 0)
    if record.size < size:
        return False
    image.other_terms = 0
    memcpy(&image, record + 1, size)
    if image.kind > FOR_TRADE_REPORT or image.id and (
        not is_known(book, image.trader, image.instrument, image.side)
        or not book.tickets.run_end <= image.id < <uint64_t>1 << 5 * ID_BYTES
        or image.order_id != image.id and find_ticket(&book.tickets, image.order_id) == NULL
    ):
        return False
    if image.is_earlier and image.id_space == FOREIGN_IDS:
        image.id_space = EARLIER_FOREIGN_IDS
    key = client_key(image.client, image.id_space, payload_after(record, size))
    add_ticket(book, &image, &key)
    return True


cdef Order** handle_of(Book* book, const OrderImage* image) noexcept nogil:
    if not is_known(book, image.trader, image.instrument, image.side):
        return NULL
    if image.family >= MAX_FAMILIES:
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
        memset(order.versions, 0, sizeof(Terms))
    elif not is_same_image(&order.image, image):
        return False
    order.image, order.version_count = image[0], 0
    for index in range(count):
        add_version(order, versions + index)
    await_rest(book, order)
    account_for(book, order)
    return True


cdef bint read_order_record(const Record* record, OrderImage* image, Slice* terms) noexcept nogil:
    size = sizeof(OrderImage) + (V1_ORDER_ID_BYTES if record.kind != ORDER else 0)
    if record.size < size or (record.size - size) % sizeof(Terms):
        return False
    image[0], terms[0] = (<const OrderImage*>(record + 1))[0], payload_after(record, size)
    if record.kind != ORDER:
        image.times_asked = 0
    return True


cdef void restore_v1_order_id(Book* book, const Record* record) noexcept nogil:
    image = <const OrderImage*>(record + 1)
    name = Slice(<const char*>(image + 1), min(image.times_asked, <uint8_t>V1_ORDER_ID_BYTES))
    cdef NameImage named = NameImage(image.id, ORDER_NAME, True, image.side)
    if image.kind != QUOTE_SIDE and not is_placeholder(name):
        file_name(book, find_ticket(&book.tickets, image.id), &named, name)


cdef bint restore_order_record(Book* book, const Record* record) noexcept nogil:
    cdef OrderImage image
    cdef Slice terms
    if not read_order_record(record, &image, &terms):
        return False
    if not restore_order(book, &image, <const Terms*>terms.at, terms.size // sizeof(Terms)):
        return False
    if record.kind != ORDER:
        restore_v1_order_id(book, record)
    return True


cdef bint restore_name(Book* book, const Record* record) noexcept nogil:
    image = <const NameImage*>(record + 1)
    if record.size < sizeof(NameImage) or image.side > SELL or image.kind > LINK_NAME:
        return False
    if (ticket := find_ticket(&book.tickets, image.ticket_id)) != NULL:
        file_name(book, ticket, image, payload_after(record, sizeof(NameImage)))
    return ticket != NULL


cdef bint restore_identity(Book* book, const Record* record) noexcept nogil:
    if not sizeof(uint64_t) <= record.size <= sizeof(uint64_t) + MAX_IDENTITY_BYTES:
        return False
    if (<const char*>(record + 1))[record.size - 1] != SOH or record.size == sizeof(uint64_t):
        return False
    if (ticket := find_ticket(&book.tickets, (<const uint64_t*>(record + 1))[0])) != NULL:
        ticket.identity = find_or_add(&book.texts, 0, payload_after(record, sizeof(uint64_t)))
    return ticket != NULL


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
    party.blocks = image.blocks
    return True


cdef bint restore_position(Book* book, const PositionImage* image) noexcept nogil:
    cdef Move move
    if not is_known(book, image.party, image.instrument, BUY):
        return False
    position = position_of(book, party_at(book, image.party), image.instrument)
    before = own_quantity(position)
    position.opening = image.opening
    position.traded += image.traded
    position.rounding += image.rounding
    memset(&move, 0, sizeof(move))
    move.net = own_quantity(position) - before
    move_traded(book, position, party_at(book, image.party), image.instrument, &move)
    return True


cdef bint restore_position_record(Book* book, const Record* record) noexcept nogil:
    cdef PositionImage image = PositionImage(0, 0, 0, 0, 0)
    if record.size not in (sizeof(image), sizeof(image) - sizeof(image.rounding)):
        return False
    memcpy(&image, record + 1, record.size)
    return restore_position(book, &image)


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
    if is_of_session(kind):
        return restore_session(core, record, position)
    if kind == APPL_MARK:
        return restore_appl_mark(session_at(&core.wire, record.session), record)
    if kind == LOGONS and record.size == sizeof(int64_t):
        session_at(&core.wire, record.session).refused_logons = (<const int64_t*>payload)[0]
        return 0 <= (<const int64_t*>payload)[0] <= MAX_NUMBER
    if kind == EARLY:
        return restore_early(session_at(&core.wire, record.session), record)
    if kind in (TICKET, TICKET_V3):
        return restore_ticket(book, record)
    if kind in (ORDER, ORDER_V1, ORDER_END_V1):
        return restore_order_record(book, record)
    if kind == LEDGER:
        return restore_ledger(book, record)
    if kind == PROGRESS_V3:
        return restore_progress(book, record)
    if kind == VENUE_NAME:
        return restore_name(book, record)
    if kind == IDENTITY:
        return restore_identity(book, record)
    if kind in (FILL, FILL_V3):
        return restore_fill(book, record)
    if kind == PRICES:
        return record.size == sizeof(Prices) and restore_prices(book, <const Prices*>payload)
    if kind == TRADES:
        return restore_trades(book, record)
    if kind == PUBLISHED_LIMITS:
        return restore_published(book, record)
    if kind == HALT and record.size == sizeof(uint64_t):
        halt_markets(book, record.session, (<const uint64_t*>payload)[0])
        return True
    if kind == PARTY:
        return record.size == sizeof(PartyImage) and restore_party(book, <const PartyImage*>payload)
    if kind == POSITION:
        return restore_position_record(book, record)
    if kind == BREAK:
        return restore_break(book, record)
    if kind == ATTACKS:
        return restore_attacks(book, record)
    if kind == NEXT_ID and record.size == sizeof(uint64_t):
        book.tickets.next_id = max(book.tickets.next_id, (<const uint64_t*>payload)[0])
        return True
    return kind == VERDICT
