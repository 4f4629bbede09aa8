# Rebuilding the book from records. They hold results, not inputs to be judged again, so a
# journal gives the same state under any configuration and in any later release.
#
# Each function returns False for a record that makes no sense, although its checksum passed and
# its size is that of its row in table.pxi.

cdef enum:
    # Version 1 had the OrderID after an order's image, and its size in place of `times_asked`.
    V1_ORDER_ID_BYTES = 24


cdef struct AttacksImage:
    # The payload of an ATTACKS record, followed by (time, lots) pairs.
    uint32_t trader
    uint16_t family
    uint16_t side


cdef bint restore_next_id(Book* book, const Record* record) noexcept nogil:
    book.ids.next_id = max(book.ids.next_id, <uint64_t>first_word(record))
    return True


cdef bint restore_id_entry(Book* book, const Record* record) noexcept nogil:
    cdef IdEntryImage image
    read_image(record, &image, sizeof(image))
    if image.kind > FOR_TRADE_REPORT or image.id and (
        not is_known(book, image.trader, image.instrument, image.side)
        or not are_known_owners(book, image.owners)
        or not book.ids.run_end <= image.id < <uint64_t>1 << 5 * ID_BYTES
        or image.order_id != image.id and find_id_entry(&book.ids, image.order_id) == NULL
    ):
        return False
    if image.is_earlier and image.id_space == EXTERNAL_IDS:
        image.id_space = EARLIER_EXTERNAL_IDS
    key = client_key(image.client, image.id_space, record_text(record))
    add_id_entry(book, &image, &key)
    return True


cdef Order** handle_of(Book* book, const OrderImage* image) noexcept nogil:
    if not is_known(book, image.trader, image.instrument, image.side):
        return NULL
    if image.family >= MAX_FAMILIES:
        return NULL
    if image.kind == QUOTE_SIDE:
        return quote_sides(book, image.client, image.trader, image.instrument) + image.side
    id_entry = find_id_entry(&book.ids, image.id)
    return &id_entry.order if id_entry != NULL and image.kind <= REPORTED_SIDE else NULL


cdef inline bint is_same_image(const OrderImage* a, const OrderImage* b) noexcept nogil:
    """Compares what never changes: from `instrument` to `family`."""
    size = <const char*>&a.wants_cancel - <const char*>&a.instrument
    return memcmp(&a.instrument, &b.instrument, size) == 0


cdef bint restore_order(
    Book* book, const OrderImage* image, const OrderVersion* versions, size_t count
) noexcept nogil:
    handle = handle_of(book, image)
    if handle == NULL or count > MAX_VERSIONS:
        return False
    for index in range(count):
        if find_id_entry(&book.ids, versions[index].id) == NULL:
            return False
    order = handle[0]
    if order == NULL:
        owners = find_id_entry(&book.ids, versions.id).image.owners if count else 0
        order = open_order(book, image, owners, NULL, handle)
        memset(order.versions, 0, sizeof(OrderVersion))
    elif not is_same_image(&order.image, image):
        return False
    order.image, order.version_count = image[0], 0
    for index in range(count):
        id_entry = find_id_entry(&book.ids, versions[index].id)
        add_version(book, order, versions + index, id_entry.image.owners)
    await_rest(book, order)
    account_for(book, order)
    return True


cdef inline bint is_v1_order(const Record* record) noexcept nogil:
    return record.kind in (ORDER_V1, ORDER_END_V1)


cdef bint read_order_record(
    const Record* record, OrderImage* image, Slice* versions
) noexcept nogil:
    cdef size_t name_size = V1_ORDER_ID_BYTES if is_v1_order(record) else 0
    text = record_text(record)
    if not is_whole_record(record) or text.size < name_size:
        return False
    read_image(record, image, sizeof(OrderImage))
    versions[0] = after(text, name_size)
    if name_size:
        image.times_asked = 0
    return not versions.size % sizeof(OrderVersion)


cdef void restore_v1_order_id(Book* book, const Record* record) noexcept nogil:
    image = <const OrderImage*>(record + 1)
    name = Slice(record_text(record).at, min(image.times_asked, <uint8_t>V1_ORDER_ID_BYTES))
    cdef NameImage named = NameImage(image.id, ORDER_NAME, True, image.side)
    if image.kind != QUOTE_SIDE and not is_placeholder(name):
        file_name(book, find_id_entry(&book.ids, image.id), &named, name)


cdef bint restore_order_record(Book* book, const Record* record) noexcept nogil:
    cdef OrderImage image
    cdef Slice versions
    if not read_order_record(record, &image, &versions):
        return False
    count = versions.size // sizeof(OrderVersion)
    if not restore_order(book, &image, <const OrderVersion*>versions.at, count):
        return False
    if is_v1_order(record):
        restore_v1_order_id(book, record)
    return True


cdef bint restore_name(Book* book, const Record* record) noexcept nogil:
    image = <const NameImage*>(record + 1)
    if image.side > SELL or image.kind > LINK_NAME:
        return False
    if (id_entry := find_id_entry(&book.ids, image.id)) != NULL:
        file_name(book, id_entry, image, record_text(record))
    return id_entry != NULL


cdef bint restore_identity(Book* book, const Record* record) noexcept nogil:
    fields = record_text(record)
    if not 0 < fields.size <= MAX_IDENTITY_BYTES or fields.at[fields.size - 1] != SOH:
        return False
    if (id_entry := find_id_entry(&book.ids, first_word(record))) != NULL:
        id_entry.identity = find_or_add(&book.texts, 0, fields)
    return id_entry != NULL


cdef bint restore_prices(Book* book, const Record* record) noexcept nogil:
    prices = <const Prices*>(record + 1)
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


cdef bint restore_halt(Book* book, const Record* record) noexcept nogil:
    halt_markets(book, record.session, first_word(record))
    return True


cdef bint restore_party(Book* book, const Record* record) noexcept nogil:
    cdef PartyImage image
    read_image(record, &image, sizeof(image))
    # A member comes before its operators.
    if image.index > book.parties.count or image.member > image.index:
        return False
    party = party_at(book, image.index)
    if party_at(book, image.member).member.index != image.member:
        return False
    party.member = party_at(book, image.member)
    party.filled_value += image.filled_value
    party.blocks = image.blocks
    if party.blocks:
        note_stopped(book, party)
    return True


cdef bint restore_guard(Book* book, const Record* record) noexcept nogil:
    image = <const GuardImage*>(record + 1)
    cdef uint64_t lengths = image.window_ns | image.sweep_window_ns | image.sweep_pause_ns
    if lengths >> 48 or image.party >= book.parties.count:  # three days
        return False
    apply_guard(book, party_at(book, image.party), image)
    return True


cdef bint restore_position(Book* book, const PositionImage* image) noexcept nogil:
    cdef Move move
    if not is_known(book, image.party, image.instrument, BUY):
        return False
    position = position_of(book, party_at(book, image.party), image.instrument)
    before, moved = own_quantity(position), image.opening - position.opening
    position.opening = image.opening
    position.traded += image.traded
    position.rounding += image.rounding
    memset(&move, 0, sizeof(move))
    move.net = own_quantity(position) - before
    move_traded(book, position, party_at(book, image.party), image.instrument, &move)
    if book.firm != NULL and position.party.kind == MEMBER:
        total = position_of(book, book.firm, image.instrument)
        total.opening += moved
        add_traded(total, move.net - moved * ONE)
        move_traded(book, total, book.firm, image.instrument, &move)
    return True


cdef bint restore_position_record(Book* book, const Record* record) noexcept nogil:
    cdef PositionImage image
    read_image(record, &image, sizeof(image))
    return restore_position(book, &image)


cdef bint restore_attacks(Book* book, const Record* record) noexcept nogil:
    image = <const AttacksImage*>(record + 1)
    if image.family >= MAX_FAMILIES or not is_known(book, image.trader, 0, image.side):
        return False
    pairs = record_text(record)
    window = &attacks_of(party_at(book, image.trader), image.family, image.side).executed
    for index in range(pairs.size // sizeof(Pair)):
        pair = <const Pair*>pairs.at + index
        window_add(window, pair.key, pair.value)
    return True
