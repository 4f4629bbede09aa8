# Part of Core: reading its state.

STATES = ("offline", "logging_on", "online", "logging_out", "closing")
SIDES = ("buy", "sell")


cdef class Views(Sessions):
    def totals(self):
        state = &self.state
        return results.Totals(
            state.unknown_reports, state.duplicate_fills, state.wire.notices_dropped,
            state.fed_at_ns, state.book.orders_walked,
        )

    def has_followups(self):
        if self.book.kill_walk_at < self.book.kill_walk_end:
            return True
        for index in range(self.book.venues.count):
            is_online = session_at(&self.state.wire, index).state == ONLINE
            if is_online and venue_at(self.book, index).due.first != NULL:
                return True
        return False

    def session(self, uint16_t index):
        session, client = self.peer(index), client_at(self.book, index)
        return results.SessionFigures(
            STATES[session.state], session.sequence.next_in, session.sequence.next_out,
            session.sequence.reset_at_ns, queue_size(&session.mailbox), client.live_orders,
            client.ids, session.messages_in, session.messages_out, session.messages_garbled,
            session.messages_rejected, session.connection.gap_is_stuck,
            has_stopped_calling(session),
        )

    def party(self, uint16_t index):
        party, now_ns = party_at(self.book, index), now_of(self.book)
        attacks, rows = [], <ProductRow*>party.products.at
        for family in range(MAX_FAMILIES if party.kind == OPERATOR and party.attacks else 0):
            for side in range(2):
                counted = attacks_of(party, family, side)
                if (lots := window_total(&counted.executed, now_ns) + counted.reserved):
                    attacks.append(results.Attack(family, SIDES[side], lots))
        traded = traded_lately(self.book, party) if party.guard != NULL else NULL
        return results.PartyUsage(
            party.open_orders, to_decimal(party.open_value, MONEY_DECIMALS),
            to_decimal(party.filled_value, MONEY_DECIMALS), window_total(&party.messages, now_ns),
            attacks, to_decimal(party.margin, MONEY_DECIMALS),
            to_decimal(max(-party.profit, 0), MONEY_DECIMALS),
            [self.product_usage(rows + place) for place in range(product_count(party))],
            traded.count if traded else 0,
            to_decimal(traded.amount if traded else 0, MONEY_DECIMALS),
        )

    cdef object product_usage(self, const ProductRow* row):
        worst = max(row.net + row.working[BUY], row.working[SELL] - row.net)
        return results.ProductUsage(
            worst, to_decimal(row.exposure, MONEY_DECIMALS),
            to_decimal(figure_of(&row.greeks[<int>DELTA]), MONEY_DECIMALS),
            to_decimal(figure_of(&row.greeks[<int>VEGA]), MONEY_DECIMALS),
        )

    def blocked(self):
        rows = []
        for index in range(self.book.parties.count):
            party = party_at(self.book, index)
            if party.blocks:
                rows.append(self.describe_block(party, party.blocks))
        return rows

    def take_new_blocks(self):
        rows = []
        while queue_size(&self.book.new_blocks):
            block = pop(&self.book.new_blocks)
            rows.append(self.describe_block(party_at(self.book, block.key), block.value))
        return rows

    cdef object describe_block(self, const Party* party, uint32_t blocks):
        reason = (
            EXECUTION_THROTTLE if blocks & BLOCKED_FOR_EXECUTIONS
            else REPEATED_ORDER if blocks & BLOCKED_FOR_REPEATS
            else LOSS_LIMIT if blocks & BLOCKED_FOR_LOSS else QUOTE_PROTECTION
        )
        return results.BlockRow(*party_names(party), REASONS[<int>reason], *other_names(party))

    def verdicts(self, uint16_t index):
        member = party_at(self.book, index)
        reasons = range(len(REASONS))
        return results.VerdictCounts(
            member.verdicts[<int>ACCEPTED],
            {REASONS[r]: member.verdicts[<int>r] for r in reasons if member.verdicts[<int>r]},
            {REASONS[r]: member.shadowed[<int>r] for r in reasons if member.shadowed[<int>r]},
        )

    def breaches(self, uint16_t index):
        party = party_at(self.book, index)
        counts = party.objections
        refused = {REASONS[r]: counts[r] for r in range(<size_t>ACCEPTED) if counts[r]}
        return refused, party.guard.sweeps if party.guard != NULL else 0

    def prices(self, uint32_t index):
        instrument = reach_instrument(self.book, index)
        prices = &instrument.prices
        return results.MarketRow(
            from_price(instrument.last), from_price(static_price(instrument)),
            from_price(prices.best[BUY]), from_price(prices.best[SELL]),
            PHASES[phase_of(instrument)], prices.is_fast_market != 0,
            (now_of(self.book) - prices.priced_at_ns) // MILLISECOND,
            None if instrument.leg_count else from_price(greek_of(instrument, DELTA)),
            None if instrument.leg_count else from_price(greek_of(instrument, VEGA)),
        )

    def orders(self, size_t cursor, size_t steps, party, client, instrument):
        cdef int64_t wanted_party = ANY if party is None else party
        cdef int64_t wanted_client = ANY if client is None else client
        cdef int64_t wanted_instrument = ANY if instrument is None else instrument
        rows, end = [], min(cursor + steps, self.book.orders.count)
        for slot in range(cursor, end):
            order = order_at(self.book, slot)
            if (
                order != NULL and wanted_client in (ANY, order.image.client)
                and self.counts_for(order, wanted_party)
                and wanted_instrument in (ANY, order.image.instrument)
            ):
                rows.append(self.describe(order))
        return rows, end if end < self.book.orders.count else None

    cdef bint counts_for(self, const Order* order, int64_t party) noexcept:
        for index in range(stake_count(order)):
            if party in (ANY, stake_at(order, index).position.party.index):
                return True
        return False

    def find_order(self, uint16_t client, str id):
        encoded = id.encode()
        key = client_key(client, ORDER_IDS, slice_of(encoded))
        id_entry = <IdEntry*>table_find(&self.book.ids.by_client_id, &key)
        order = order_of(self.book, id_entry) if id_entry != NULL and id_entry.image.id else NULL
        return self.describe(order) if order != NULL else None

    def ledger(self, str gateway_id, str side):
        encoded, index = gateway_id.encode(), SIDES.index(side)
        cdef const IdEntry* id_entry = find_id_entry(&self.book.ids, parse_id(slice_of(encoded)))
        if id_entry != NULL and id_entry.image.kind > FOR_MASS_QUOTE:
            id_entry = part_on_side(self.book, id_entry, index)
        if id_entry == NULL or (first := first_id_entry(self.book, id_entry)) == NULL:
            return None
        lots = first.order.reserved.lots if first.order != NULL else 0
        if first.image.order_kind == QUOTE_SIDE and sides_of(self.book, first)[index] != NULL:
            version = find_version(sides_of(self.book, first)[index], first.image.id)
            lots = version.lots if version != NULL else 0
        traded = traded_of(ledger_of(self.book, first, index)) if first.ledger != NULL else 0
        return to_decimal(traded, PRICE_DECIMALS), lots

    cdef str client_name(self, uint16_t index):
        return text_of(contents(&session_at(&self.state.wire, index).peer_id))

    cdef object describe(self, const Order* order):
        image, version = &order.image, latest_version(order)
        stage = "pending" if order.version_count > 1 or not version.flags & CONFIRMED else "open"
        return results.OrderRow(
            text_of(client_id_of(find_id_entry(&self.book.ids, version.id))), from_id(version.id),
            self.client_name(image.client), *party_names(order.trader),
            text_of(instrument_at(self.book, image.instrument).symbol), ORDER_KINDS[image.kind],
            SIDES[image.side], from_price(version.price), version.lots,
            traded_lots(self.book, order),
            "cancelling" if image.wants_cancel or image.cancel_id else stage,
            *owner_names(self.book, owners_of_version(self.book, order, order.version_count - 1)),
        )

    def killed_orders(self, size_t cursor, size_t steps):
        counts, end = {}, min(cursor + steps, self.book.orders.count)
        for slot in range(cursor, end):
            if (order := order_at(self.book, slot)) == NULL:
                continue
            for index in range(kill_count(self.book)):
                kill = kill_at(self.book, index)
                if kill.is_close_only and not order.image.wants_cancel:
                    continue
                if covers_order(self.book, kill, order):
                    counts[kill.id] = counts.get(kill.id, 0) + 1
        return counts, end if end < self.book.orders.count else None

    def positions(self, size_t cursor, size_t steps, bint with_closed=False, only=None):
        cdef int64_t wanted = ANY if only is None else only
        rows = []
        for number in range(cursor, cursor + steps):
            if (position := position_number(self.book, number)) == NULL:
                return rows, None
            image, net = image_of_position(position), net_of(position)
            if wanted not in (ANY, image.instrument):
                continue
            instrument = instrument_at(self.book, image.instrument)
            buys, sells = working_of(position, BUY), working_of(position, SELL)
            profit = profit_of(position, instrument)
            if net or buys or sells or with_closed and profit:
                rows.append(results.PositionRow(
                    *party_names(position.party), text_of(instrument.symbol), net, buys, sells,
                    to_decimal(profit, MONEY_DECIMALS), instrument.leg_count > 0,
                    *other_names(position.party),
                ))
        return rows, cursor + steps

    def worst_positions(self, size_t cursor, size_t steps, dict worst):
        for number in range(cursor, cursor + steps):
            if (position := position_number(self.book, number)) == NULL:
                return None
            if position.derived != NULL and position.derived.instrument.leg_count:
                continue
            lots = max(worst_of(position, BUY), worst_of(position, SELL))
            if lots > worst.get(key_scope(position), 0):
                worst[key_scope(position)] = lots
        return cursor + steps

    def own_orders(self, uint16_t member, uint32_t index):
        position = <Position*>lookup(&self.book.positions, member, index_text(&index))
        rows, last = [], reach_instrument(self.book, index).last
        order = position.orders.first if position != NULL else NULL
        while order != NULL:
            version, side = order.versions, order.image.side
            if (
                version.flags & OWN_ACCOUNT and version.flags & CONFIRMED
                and version.price != NO_PRICE and not is_waiting_stop(version, side, last)
            ):
                lots = version.lots - order.image.filled
                rows.append(results.OwnOrder(SIDES[side], from_price(version.price), lots))
            order = next_order(order, OF_POSITION)
        return rows

    def refusals(self, uint64_t after, size_t most):
        rows, total = [], self.state.refusals
        start = max(min(after, total), total - min(total, <uint64_t>RECENT_REFUSALS))
        for serial in range(start, min(total, start + most)):
            recent = &self.state.recent_refusals[serial % RECENT_REFUSALS]
            rows.append(results.RefusalRow(
                recent.serial, recent.wall_ns, self.client_name(recent.session),
                *party_names(party_at(self.book, recent.party)), text_of(contents(&recent.id)),
                text_of(contents(&recent.symbol)), text_of(contents(&recent.text)),
                *owner_names(self.book, recent.owners),
            ))
        return rows

    def instruments_in_use(self):
        cdef size_t cursor = 0
        used = set()
        while (position := <Position*>next_value(&self.book.positions, &cursor)) != NULL:
            if net_of(position) or position.rounding or position.orders.first != NULL:
                used.add(image_of_position(position).instrument)
        cursor, self.book.stamp = 0, self.book.stamp + 1
        while (id_entry := <IdEntry*>next_value(&self.book.ids.by_client_id, &cursor)) != NULL:
            if is_kept_tomorrow(self.book, id_entry):
                instrument_at(self.book, id_entry.image.instrument).stamp = self.book.stamp
        for index in range(self.book.instruments.count):
            instrument = instrument_at(self.book, index)
            if instrument.prices.phase == HALTED or instrument.stamp == self.book.stamp:
                used.add(index)
        for index in range(break_count(self.book)):
            used.add(break_at(self.book, index).image.instrument)
        return used - {ANY}
