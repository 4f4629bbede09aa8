# Writing the whole state as records, which `restore_record` reads like any others. The snapshot
# that opens a trading day leaves out what starts afresh.

cdef enum:
    SNAPSHOT_FRAME_BYTES = 1 << 20


@cython.final
cdef class SnapshotWriter:
    cdef Journal out
    cdef CoreState* state
    cdef bint opens_day
    cdef object write

    def __dealloc__(self):
        free_journal(&self.out)

    cdef void flush(self, size_t from_size=SNAPSHOT_FRAME_BYTES):
        if self.out.staged.size >= from_size:
            seal_frame(&self.out)
            self.write(bytes_of(contents(&self.out.staged)))
            unstage(&self.out)

    cdef void write_all(self, dict memos):
        self.out.now = self.state.journal.now
        add_image(&self.out, NEXT_ID, 0, &self.state.book.tickets.next_id, sizeof(uint64_t))
        self.write_sessions()
        self.write_parties()
        record_breaks(&self.out, &self.state.book)
        self.write_positions()
        self.write_tickets()
        self.write_orders()
        self.write_fills()
        self.write_prices()
        for key, value in memos.items():
            record_memo(&self.out, key, value)
        self.flush(0)

    cdef void write_queue(self, RecordKind kind, uint16_t session, const Queue* queue):
        cdef size_t start, count = queue_size(queue), step = 4096
        for start in range(0, count, step):
            size = min(step, count - start) * sizeof(Pair)
            add_image(&self.out, kind, session, queue_front(queue) + start, size)
            self.flush()

    cdef void write_sessions(self):
        for index in range(self.state.wire.sessions.count):
            session = session_at(&self.state.wire, index)
            # Forgetting first makes the record safe to restore over a running session.
            record_sequence(&self.out, session, True)
            self.write_queue(SENT_MARKS, index, &session.marks)
            self.write_queue(MAILBOX, index, &session.mailbox)

    cdef void write_parties(self):
        book = &self.state.book
        for index in range(book.parties.count):
            party = party_at(book, index)
            record_party(&self.out, party, 0 if self.opens_day else party.filled_value)
            for family in range(MAX_FAMILIES):
                for side in range(2):
                    self.write_attacks(AttacksImage(index, family, side))

    cdef void write_attacks(self, AttacksImage image):
        book = &self.state.book
        window = &party_at(book, image.trader).attacks[image.family][image.side].executed
        if window_total(window, now_of(book)):
            size = queue_size(&window.amounts) * sizeof(Pair)
            pairs = Slice(<const char*>queue_front(&window.amounts), size)
            (<AttacksImage*>add_record(&self.out, ATTACKS, 0, sizeof(image), pairs))[0] = image

    cdef void write_positions(self):
        cdef size_t cursor = 0
        while (position := next_value(&self.state.book.positions, &cursor)) != NULL:
            image = image_of_position(<Position*>position)
            if self.opens_day:
                image.opening, image.traded = image.opening + image.traded, 0
            if image.opening or image.traded:
                add_image(&self.out, POSITION, 0, &image, sizeof(image))
                self.flush()

    cdef void write_tickets(self):
        cdef size_t cursor = 0
        book = &self.state.book
        while (ticket := <Ticket*>next_value(&book.tickets.by_client_id, &cursor)) != NULL:
            if not self.opens_day or is_needed_tomorrow(book, ticket):
                record_ticket(&self.out, ticket)
                self.flush()

    cdef void write_orders(self):
        book = &self.state.book
        for slot in range(book.orders.count):
            order = order_at(book, slot)
            if order != NULL and not (self.opens_day and is_given_up(order)):
                record_order(&self.out, order)
                self.flush()

    cdef void write_fills(self):
        cdef size_t cursor = 0
        cdef FillImage image
        book = &self.state.book
        memset(&image, 0, sizeof(image))
        while (fill := <Fill*>next_value(&book.fills, &cursor)) != NULL:
            memcpy(&image.order_id, key_text(fill, sizeof(Fill)).at, sizeof(uint64_t))
            ticket = find_ticket(&book.tickets, image.order_id)
            if self.opens_day and not is_needed_tomorrow(book, ticket):
                continue
            image.side, image.trader = key_scope(fill), ticket.image.trader
            image.lots, image.value = fill.lots, 0 if self.opens_day else fill.value
            image.flags = ALREADY_COUNTED
            amends = exec_id_of(fill.original) if fill.original != NULL else Slice(NULL, 0)
            record_fill(&self.out, image, exec_id_of(fill), amends)
            self.flush()

    cdef void write_prices(self):
        cdef Prices prices
        book = &self.state.book
        for index in range(0 if self.opens_day else book.venues.count):
            if venue_at(book, index).feed.halted_markets:
                record_halt(&self.out, book, index)
        for index in range(book.instruments.count):
            prices = instrument_at(book, index).prices
            if self.opens_day:
                prices.last = prices.auction = prices.best[BUY] = prices.best[SELL] = NO_PRICE
                prices.priced_at_ns = prices.is_fast_market = prices.is_exempt = 0
                if prices.phase != HALTED:  # only a halt outlasts the night
                    prices.phase = CONTINUOUS
            else:
                record_trades(&self.out, instrument_at(book, index), TAPE_TRADES)
            if prices.phase or prices.is_fast_market or prices.is_exempt or max(
                prices.last, prices.auction, prices.best[BUY], prices.best[SELL]
            ) != NO_PRICE:
                add_image(&self.out, PRICES, 0, &prices, sizeof(prices))
                self.flush()


cdef inline Slice exec_id_of(const Fill* fill) noexcept nogil:
    key = key_text(fill, sizeof(Fill))
    return Slice(key.at + sizeof(uint64_t), key.size - sizeof(uint64_t))


cdef inline bint is_given_up(const Order* order) noexcept nogil:
    """A reported trade that was already unanswered when the day began."""
    return order.image.kind == REPORTED_SIDE and order.image.is_in_doubt


cdef bint is_needed_tomorrow(Book* book, const Ticket* ticket) noexcept nogil:
    """Whether it names a live order or quote, as it now stands or as it began."""
    id = ticket.image.id
    if ticket.image.kind == FOR_TRADE_REPORT:
        part = first_part(book, ticket)
        return part != NULL and part.order != NULL and not is_given_up(part.order)
    if ticket.image.kind == FOR_QUOTE:
        sides = sides_of(book, ticket)
        for side in range(2):
            if sides[side] != NULL and find_version(sides[side], id) != NULL:
                return True
    order = order_of(book, ticket) if id else NULL
    if order == NULL or is_given_up(order):
        return False
    return id in (order.image.id, order.image.cancel_id) or find_version(order, id) != NULL


cdef void doubt_day_orders(Book* book) noexcept nogil:
    for slot in range(book.orders.count):
        order = order_at(book, slot)
        if order != NULL and order.versions.time_in_force != GOOD_TILL_CANCEL:
            doubt(book, order)
