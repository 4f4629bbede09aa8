# The book: everything that the checks measure against, for one trading day.

cdef enum:
    MAX_INSTRUMENTS = 1 << 21
    NAMESAKES = 2  # the first scope of Book.symbols for others that have had the same SecurityID
    MAX_NAMESAKES = 16
    ANY = -1


cdef struct Client:
    Party* member  # NULL once it is no longer configured
    Party* only_operator
    Party* customer  # whose session or drop copy it is, or NULL
    int32_t algorithm_tag
    bint is_drop_copy
    bint cancels_on_disconnect
    bint withdraws_bad_quotes
    bint serves_its_traders  # a sweep found no order of an operator that it no longer has
    int64_t max_order_age_ms
    OrderList orders
    int64_t live_orders
    int64_t ids


cdef enum Identity:
    # Where a venue wants the member and the operator.
    IN_HEADER
    IN_PARTIES
    BY_SESSION

IDENTITIES = ("header", "parties", "session")


cdef enum StatusOnLogon:
    OF_EACH_ORDER
    OF_ALL_AT_ONCE
    OF_NONE

STATUSES_ON_LOGON = ("orders", "mass", "none")


cdef struct Venue:
    OrderList awaiting  # orders that it owes an answer, longest first
    OrderList due  # orders for which the gateway owes it a cancel or a status request
    Queue questions  # the ledgers to ask it about
    Queue reviews  # (since when, ledger)
    StatusOnLogon status_on_logon
    bint owes_mass_status_request
    bint reuses_exec_ids  # these two as far as it has shown since the gateway started
    bint restarts_cum_qty
    bint has_unaskable  # quotes or reported trades, today or the day before
    bint has_fed_prices
    bint feeds_unlisted  # it has named an instrument that is not listed, whose ids are not kept
    bint blocks_on_break
    bint needs_short_codes
    bint lacks_status_requests
    Identity identity
    Slice passed_tags  # of a client's header, as int32_t
    Slice passed_types  # as uint16_t
    int64_t max_messages_per_second
    Window messages
    Window followups
    Feed feed


cdef struct Kill:
    int64_t id
    Owners owners
    Owners owner_mask  # the bits of those that it names
    PartyKind measured  # whose position a close-only kill lets be reduced
    # Each is an index, or ANY.
    int32_t party  # an operator or a member
    int32_t client
    int32_t instrument
    int32_t venue
    Slice underlying  # in Book.texts, or empty
    bint is_close_only


cdef struct Settings:
    bint bands_both_sides
    uint64_t shadowed  # a bit for each reason
    int64_t attack_release_ns
    int64_t answer_ns
    int64_t resend_age_ns
    int64_t max_live_orders
    int64_t max_ids
    int64_t trading_date  # in days since 1970
    int64_t day_starts_ms  # midnight in Madrid


cdef struct Book:
    Journal* journal
    Settings settings
    Array instruments
    Array rules
    Array parties
    Table party_names  # (kind and member, name) to Party*
    Buffer members  # of Party*
    Party* firm  # NULL until something needs its totals
    Queue new_blocks  # (party, block) that the log has yet to tell
    Queue stopped  # (party, 0): all that are blocked or paused, and some that were
    Arena guards
    Party* guarded_firm  # recovery does not know which party the firm is
    Table sweeps  # (party, underlying)
    Queue breaches  # (party, block) that have yet to be acted on
    uint64_t executions
    Array clients  # these two by session
    Array venues
    Array orders
    Order* free_orders
    Ids ids
    Table symbols  # to Instrument*; in scope 1, by SecurityID
    Table operators  # (client, name) to Party*
    Table own_accounts  # (member, account)
    Table positions  # (party, instrument)
    Table quotes  # (client and operator, instrument) to its two sides
    Table cancel_links  # by id, for those that another cancel followed or came before
    Arena ledgers
    Table fills  # by ledger and name
    Table venue_names  # (venue and tag, its id) to IdEntry*
    bint has_external_orders
    Table texts
    Array md_entry_ids
    uint64_t halted_markets
    Queue attackers  # (when it will rest, Order*)
    Buffer kills
    size_t kill_walk_at  # the slots of the orders that a new kill has yet to meet
    size_t kill_walk_end
    Arena derived
    size_t replaced_shares  # in there, and no longer used
    Queue to_revalue  # instruments
    bint has_close_only_kills
    bint is_sweep_due  # an order of a party that is close-only may no longer reduce a position
    int64_t swept_at_ns
    Buffer breaks  # the open ones, oldest first
    Table blocking_breaks  # (venue, member and instrument) to an id
    int64_t last_break_id
    Buffer scratch
    Buffer fill_key
    Buffer fill_name
    Buffer shares  # of the position that is being derived
    uint64_t orders_walked  # by whatever looks at many
    uint64_t stamp  # marks the instruments that the current message names


cdef inline int64_t now_of(const Book* book) noexcept nogil:
    return book.journal.now.steady_ns


cdef inline Instrument* instrument_at(const Book* book, size_t index) noexcept nogil:
    return <Instrument*>item_at(&book.instruments, index, sizeof(Instrument))


cdef Instrument* reach_instrument(Book* book, size_t index) noexcept nogil:
    for new in range(book.instruments.count, index + 1):
        instrument = <Instrument*>reach_item(&book.instruments, new, sizeof(Instrument))
        instrument.prices.instrument = new
        instrument.prices.last = instrument.prices.auction = NO_PRICE
        instrument.prices.best[BUY] = instrument.prices.best[SELL] = NO_PRICE
        instrument.close = instrument.last = NO_PRICE
        instrument.posted.instrument = new
        instrument.posted.values[<int>DELTA] = instrument.posted.values[<int>VEGA] = NO_PRICE
    return instrument_at(book, index)


cdef inline Instrument* find_instrument(const Book* book, Slice symbol) noexcept nogil:
    found = <Instrument**>lookup(&book.symbols, 0, symbol)
    return found[0] if found != NULL else NULL


cdef Instrument* find_by_security_id(const Book* book, Slice id) noexcept nogil:
    found = <Instrument**>lookup(&book.symbols, 1, id) if id.size else NULL
    return found[0] if found != NULL and same(found[0].security_id, id) else NULL


cdef inline Party* party_at(Book* book, uint16_t index) noexcept nogil:
    party = <Party*>reach_item(&book.parties, index, sizeof(Party))
    if party.member == NULL:
        party.member, party.index = party, index
    return party


cdef inline uint32_t name_scope(const Party* member, PartyKind kind) noexcept nogil:
    return <uint32_t>kind << 16 | (member.index if kind != MEMBER else 0)


cdef inline Party* party_called(
    const Book* book, const Party* member, PartyKind kind, Slice name
) noexcept nogil:
    found = <Party**>lookup(&book.party_names, name_scope(member, kind), name)
    return found[0] if found != NULL else NULL


cdef Party* find_party(Book* book, const Party* member, Slice name) noexcept nogil:
    """A member, or an operator of `member`."""
    return party_called(book, member, OPERATOR if member != NULL else MEMBER, name)


cdef inline Client* client_at(Book* book, uint16_t session) noexcept nogil:
    return <Client*>reach_item(&book.clients, session, sizeof(Client))


cdef inline Venue* venue_at(Book* book, uint16_t session) noexcept nogil:
    return <Venue*>reach_item(&book.venues, session, sizeof(Venue))


cdef inline Order* order_at(const Book* book, size_t slot) noexcept nogil:
    """NULL for a free slot."""
    order = <Order*>item_at(&book.orders, slot, sizeof(Order))
    return order if order.version_count else NULL


cdef inline Slice index_text(const uint32_t* instrument) noexcept nogil:
    return Slice(<const char*>instrument, sizeof(uint32_t))


cdef Position* position_number(const Book* book, size_t number) noexcept nogil:
    """In the order that they were added, or NULL past the last."""
    size = entry_bytes(&book.positions, sizeof(uint32_t))
    per_chunk = <size_t>CHUNK_BYTES // size
    if number // per_chunk >= chunk_count(&book.positions.entries):
        return NULL
    cdef size_t cursor = number // per_chunk * CHUNK_BYTES + number % per_chunk * size
    return <Position*>next_value(&book.positions, &cursor)


cdef inline Order** quote_sides(
    Book* book, uint16_t client, uint16_t trader, uint32_t instrument
) noexcept nogil:
    scope = <uint32_t>client << 16 | trader
    return <Order**>find_or_add(&book.quotes, scope, index_text(&instrument))


cdef inline Order* order_of(const Book* book, const IdEntry* id_entry) noexcept nogil:
    """The live order, other than a quote, that the id entry belongs to."""
    if id_entry != NULL and id_entry.image.order_id != id_entry.image.id:
        id_entry = find_id_entry(&book.ids, id_entry.image.order_id)
    return id_entry.order if id_entry != NULL else NULL


cdef inline IdEntry* add_id_entry(
    Book* book, const IdEntryImage* image, const Key* key
) noexcept nogil:
    client_at(book, image.client).ids += not image.is_earlier
    if image.id and image.order_kind in (QUOTE_SIDE, REPORTED_SIDE):
        venue_at(book, image.venue).has_unaskable = True
    book.has_external_orders |= image.id_space >= EXTERNAL_IDS
    return file_id_entry(&book.ids, image, key)


cdef inline IdEntry* issue_id(Book* book, IdEntryImage image, const Key* key) noexcept nogil:
    """Gives out the next id. An id entry with no order_id begins an order of its own."""
    image.id, image.is_earlier = book.ids.next_id, False
    image.order_id = image.order_id or image.id
    id_entry = add_id_entry(book, &image, key)
    record_id_entry(book.journal, &image, key.text)
    return id_entry


cdef inline void record_prices(Journal* journal, const Instrument* instrument) noexcept nogil:
    add_image(journal, PRICES, 0, &instrument.prices, sizeof(Prices))


cdef void drop_feed(Book* book, uint16_t session) noexcept nogil:
    for index in range(book.instruments.count):
        forget_feed(instrument_at(book, index), session + 1)


cdef inline bint is_routed_to(const Party* operator, uint16_t venue) noexcept nogil:
    return operator.kind == OPERATOR and venue in (operator.venue[0], operator.venue[1])


cdef bint serves(Book* book, uint16_t client, const Party* party) noexcept nogil:
    """Whether an order of that client could now count for that party."""
    if party.kind not in (MEMBER, OPERATOR):
        return party.kind == FIRM or party.member == client_at(book, client).member
    operator = <Party**>lookup(&book.operators, client, contents(&party.name))
    return party == client_at(book, client).member or operator != NULL and operator[0] == party


cdef bint passes_type(const Venue* venue, uint16_t type) noexcept nogil:
    for index in range(venue.passed_types.size // sizeof(uint16_t)):
        if load16(venue.passed_types.at + index * sizeof(uint16_t)) == type:
            return True
    return False


cdef bint is_foreign_party(
    Book* book, const Party* trader, int64_t role, Slice name
) noexcept nogil:
    """Whether a venue would take it for another operator's or member's request.

    An executing firm may well be another, as long as it is no member of this gateway.
    """
    if role == ORIGINATION_TRADER:
        return not same(name, contents(&trader.name))
    if role not in (EXECUTING_FIRM, ORIGINATION_FIRM) or same(name, contents(&trader.member.name)):
        return False
    return role == ORIGINATION_FIRM or find_party(book, NULL, name) != NULL
