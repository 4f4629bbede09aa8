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
        record_prices(self.book.journal, instrument)

    def set_opening_position(self, uint16_t party, uint32_t instrument, int64_t lots):
        cdef PositionImage image = PositionImage(lots, 0, instrument, party, 0)
        if not restore_position(self.book, &image):
            raise IndexError("no such party or instrument")
        add_image(self.book.journal, POSITION, 0, &image, sizeof(image))

    def lift_block(self, uint16_t index):
        party = party_at(self.book, index)
        party.is_blocked = False
        record_party(self.book.journal, party, 0)

    def cancel_killed(self):
        cancel_killed(self.book)
        send_all_followups(&self.state)

    def reconcile_day_orders(self):
        doubt_day_orders(self.book)
