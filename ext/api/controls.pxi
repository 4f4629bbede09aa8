# The last part of Core: what a person can change while it is trading. Each change is journaled.

cdef class Core(Breaks):
    def set_market(self, uint32_t index, dict changes):
        instrument, now_ns = reach_instrument(self.book, index), now_of(self.book)
        prices = &instrument.prices
        if "static" in changes:
            note_auction(instrument, to_price(changes["static"]), now_ns)
            prices.priced_at_ns = now_ns
        if "last" in changes:
            note_trade(instrument, to_price(changes["last"]), now_ns)
            record_trades(self.book.journal, instrument, TAPE_TRADES)
        for side, name in enumerate(("bid", "ask")):
            if name in changes:
                # The other side may still be a feed's, and must go when that feed does.
                is_whole = "bid" in changes and "ask" in changes
                note_best(
                    instrument, side, to_price(changes[name]), 0 if is_whole else prices.book_feed
                )
        if "phase" in changes:
            prices.phase, prices.phase_feed = PHASES.index(changes["phase"]), 0
            prices.is_exempt = instrument.is_market_halted
        if "fast_market" in changes:
            prices.is_fast_market = changes["fast_market"]
        for greek, name in enumerate(GREEK_NAMES):
            if name in changes:
                post_greek(self.book, instrument, greek, to_price(changes[name]))
        record_prices(self.book.journal, instrument)

    def opening_positions(self):
        cdef size_t cursor = 0
        rows = []
        while (position := <Position*>next_value(&self.book.positions, &cursor)) != NULL:
            if position.opening:
                image = image_of_position(position)
                rows.append((image.party, image.instrument, image.opening))
        return rows

    def has_traded(self):
        cdef size_t cursor = 0
        while (position := <Position*>next_value(&self.book.positions, &cursor)) != NULL:
            if position.traded:
                return True
        return False

    def set_opening_position(self, uint16_t party, uint32_t instrument, int64_t lots):
        cdef PositionImage image = PositionImage(lots, 0, instrument, party, 0)
        if not restore_position(self.book, &image):
            raise IndexError("no such party or instrument")
        add_image(self.book.journal, POSITION, 0, &image, sizeof(image))

    def lift_block(self, uint16_t index):
        party = party_at(self.book, index)
        guard_by_limits(self.book, party, party.blocks & BLOCKED_FOR_EXECUTIONS != 0)
        party.blocks = 0
        record_party(self.book.journal, party, 0)
        block_if_losing(self.book, party)

    def cancel_killed(self):
        begin_kill_walk(self.book)
        cancel_killed(self.book, KILLED_PER_TURN)
        self.watch_risk()

    def finish_killing(self):
        cancel_killed(self.book, self.book.orders.count)

    def watch_risk(self):
        self.book.swept_at_ns = 0
        for index in range(self.book.parties.count):
            party = party_at(self.book, index)
            self.book.is_sweep_due |= party.blocks & ~BLOCKED_FOR_REPEATS != 0
            if party.guard != NULL:  # whose limit may have been lowered, or have left shadow mode
                see_if_overrun(self.book, party)
                self.book.is_sweep_due |= has_paused_quotes(self.book, party)
        watch_risk(self.book)
        send_all_followups(&self.state)

    def book_trade(self, uint16_t party, owners, uint32_t index, int64_t lots, price):
        if not is_known(self.book, party, index, BUY):
            raise IndexError("no such party or instrument")
        key = client_key(0, UNLISTED, Slice(NULL, 0))
        image = IdEntryImage(
            0, 0, index, 0, 0, party, BUY if lots > 0 else SELL, FOR_NOTHING, BOOK_ORDER, UNLISTED,
            False, False, 0, to_owners(self.book, owners),
        )
        id_entry = issue_id(self.book, image, &key)
        book_outside_trade(self.book, id_entry, magnitude(lots), to_price(price))
        self.watch_risk()

    cdef void orders_of_id(self, str gateway_id, Order** orders):
        """An order, or the two sides of a quote. Either may be NULL."""
        encoded, orders[0], orders[1] = gateway_id.encode(), NULL, NULL
        id_entry = find_id_entry(&self.book.ids, parse_id(slice_of(encoded)))
        if id_entry == NULL or len(encoded) != ID_BYTES:
            return
        orders[0] = order_of(self.book, id_entry)
        for side in range(2 if id_entry.image.kind == FOR_QUOTE else 0):
            order = sides_of(self.book, id_entry)[side]
            orders[side] = order if order and find_version(order, version_id(id_entry)) else NULL

    def orders_named(self, str gateway_id):
        cdef (Order*)[2] orders
        self.orders_of_id(gateway_id, orders)
        return [self.describe(orders[side]) for side in range(2) if orders[side] != NULL]

    def venue_of(self, str gateway_id):
        encoded = gateway_id.encode()
        id_entry = find_id_entry(&self.book.ids, parse_id(slice_of(encoded)))
        return None if id_entry == NULL else id_entry.image.venue

    def can_cancel(self, str gateway_id):
        cdef (Order*)[2] orders
        self.orders_of_id(gateway_id, orders)
        return orders[0] == NULL or orders[0].image.kind != REPORTED_SIDE

    def cancel_order(self, str gateway_id, bint writes_off):
        cdef (Order*)[2] orders
        self.orders_of_id(gateway_id, orders)
        rows = []
        for order in orders:
            if order != NULL and (writes_off or want_cancel(self.book, order)):
                rows.append(self.describe(order))
                if writes_off:
                    write_off(self.book, order)
        send_all_followups(&self.state)
        return rows

    def reconcile_day_orders(self):
        await_day_order_statuses(self.book)
