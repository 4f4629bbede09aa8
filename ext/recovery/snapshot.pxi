# Writing all that a core holds as records, which `restore_record` reads like any others. The
# snapshot that opens a trading day leaves out what starts afresh. One within a day ends with what
# api/compactor.pxi holds, which has no orders. Only tests write a whole core within a day, to
# compare two of them, so they cannot see the loss of anything that is left out here.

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
        add_image(&self.out, NEXT_ID, 0, &self.state.book.ids.next_id, sizeof(uint64_t))
        self.write_sessions()
        self.write_parties()
        record_breaks(&self.out, &self.state.book)
        self.write_positions()
        self.write_id_entries()
        self.write_orders()
        self.write_venue_names()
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
            record_all_early(&self.out, session)
            if session.refused_logons:
                record_refused_logons(&self.out, session)
            if not self.opens_day:
                record_appl_marks(&self.out, session)

    cdef void write_parties(self):
        book = &self.state.book
        for index in range(book.parties.count):
            party = party_at(book, index)
            is_kept = not self.opens_day and party.kind != FIRM
            record_party(&self.out, party, party.filled_value if is_kept else 0)
            if party.guard != NULL:
                record_guard(&self.out, party.guard.image)
            for family in range(MAX_FAMILIES if party.attacks != NULL else 0):
                for side in range(2):
                    self.write_attacks(AttacksImage(index, family, side))

    cdef void write_attacks(self, AttacksImage image):
        book = &self.state.book
        window = &attacks_of(party_at(book, image.trader), image.family, image.side).executed
        if window_total(window, now_of(book)):
            size = queue_size(&window.amounts) * sizeof(Pair)
            pairs = Slice(<const char*>queue_front(&window.amounts), size)
            add_record(&self.out, ATTACKS, 0, &image, sizeof(image), pairs)

    cdef void write_positions(self):
        cdef size_t cursor = 0
        while (position := next_value(&self.state.book.positions, &cursor)) != NULL:
            image = image_of_position(<Position*>position)
            if (<Position*>position).party.kind == FIRM:
                continue
            if self.opens_day:
                carry_over(<Position*>position, &image)
            if image.opening or image.traded or image.rounding:
                add_image(&self.out, POSITION, 0, &image, sizeof(image))
                self.flush()

    cdef inline bint keeps(self, const IdEntry* id_entry) noexcept:
        return not self.opens_day or is_kept_tomorrow(&self.state.book, id_entry)

    cdef void write_id_entries(self):
        cdef size_t cursor = 0
        book = &self.state.book
        while (id_entry := <IdEntry*>next_value(&book.ids.by_client_id, &cursor)) != NULL:
            if not self.keeps(id_entry):
                continue
            image = as_of_tomorrow(book, id_entry) if self.opens_day else id_entry.image
            record_id_entry(&self.out, &image, client_id_of(id_entry))
            if id_entry.identity != NULL:
                record_identity(&self.out, id_entry)
            if self.opens_day and id_entry.order != NULL and is_given_up(id_entry.order):
                # The venue may accept it yet.
                note_end(ledger_of(book, id_entry, image.side), id_entry.order.versions)
            if id_entry.ledger != NULL:
                self.write_ledger(id_entry, id_entry.ledger, image.side)
                if image.order_kind == QUOTE_SIDE:
                    self.write_ledger(id_entry, id_entry.ledger + SELL, SELL)
            self.flush()

    cdef void write_ledger(self, const IdEntry* first, const Ledger* ledger, int side):
        cdef FillImage image
        cdef Ledger blank
        memset(&blank, 0, sizeof(blank))
        if not memcmp(ledger, &blank, <const char*>&blank.reviews - <const char*>&blank):
            return  # it was only looked at, so a standby has none
        memset(&image, 0, sizeof(image))
        image.order_id, image.trader, image.side = first.image.id, first.image.trader, side
        image.flags = ALREADY_COUNTED | HAS_PRICE
        for has_original in range(2):  # a fill comes before its other names
            fill = ledger.fills
            while fill != NULL:
                if has_original == (fill.original != NULL):
                    self.write_fill(fill, image)
                fill = fill.next
        for age in range(STATE_DIGESTS - 1, 0, -1):
            if ledger.digests[age]:
                record_ledger(&self.out, first, ledger, ledger.digests[age])
        record_ledger(&self.out, first, ledger, ledger.digests[0], True)
        if ledger.order_id != NULL:
            name = order_id_in(ledger)
            record_name(&self.out, NameImage(first.image.id, ORDER_NAME, True, side), name)

    cdef void write_fill(self, const Fill* fill, FillImage image):
        set_quantity(&image, fill.quantity)
        image.owners = fill.owners
        image.value, image.facts = 0 if self.opens_day else fill.value, fill.facts
        image.price = NO_PRICE if self.opens_day and not fill.facts.leg else fill.price
        original = name_of(fill.original) if fill.original != NULL else Slice(NULL, 0)
        record_fill(&self.out, image, name_of(fill), original)

    cdef void write_venue_names(self):
        """After the ledgers, since a venue may have given one's OrderID to a later order."""
        cdef size_t cursor = 0
        book = &self.state.book
        while (entry := <IdEntry**>next_value(&book.venue_names, &cursor)) != NULL:
            id_entry = entry[0] if self.keeps(entry[0]) else first_id_entry(book, entry[0])
            if self.keeps(id_entry):
                image = NameImage(id_entry.image.id, key_scope(entry) & 0xff, False, BUY)
                record_name(&self.out, image, key_text(entry, sizeof(IdEntry*)))
                self.flush()

    cdef void write_orders(self):
        book = &self.state.book
        for slot in range(book.orders.count):
            order = order_at(book, slot)
            if order != NULL and not (self.opens_day and is_given_up(order)):
                record_order(&self.out, order)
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
                record_published(&self.out, instrument_at(book, index))
                posted = &instrument_at(book, index).posted
                if max(posted.values[<int>DELTA], posted.values[<int>VEGA]) != NO_PRICE:
                    record_greeks(&self.out, instrument_at(book, index))
                self.flush()
            if prices.phase or prices.is_fast_market or prices.is_exempt or max(
                prices.last, prices.auction, prices.best[BUY], prices.best[SELL]
            ) != NO_PRICE:
                add_image(&self.out, PRICES, 0, &prices, sizeof(prices))
                self.flush()
