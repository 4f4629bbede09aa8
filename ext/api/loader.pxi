# Flattening a plan (gateway/engine/plan.py) into the core's structs.

VERSIONS = ("FIX.4.2", "FIX.4.4", "FIX.5.0SP2")
BEGIN_STRINGS = (b"FIX.4.2", b"FIX.4.4", b"FIXT.1.1")

cdef Rules AWAITED_RULES  # an instrument's, between `set_terms` and `set_rules`


cdef bytes fix_field(int tag, value):
    return b"" if value is None else b"%d=%b\x01" % (tag, value.encode())


cdef bytes fix_fields(fields):
    return b"".join([fix_field(tag, value) for tag, value in fields])


def is_header_tag(int32_t tag):
    return traits_of(tag) & HEADER != 0


@cython.final
cdef class Loader:
    cdef Core core
    cdef Book* book
    cdef dict dictionaries  # keeps alive what the sessions point at
    cdef bint is_all_underived

    def __cinit__(self, Core core):
        self.core, self.book, self.dictionaries = core, &core.state.book, {}

    cdef Slice keep_bytes(self, bytes data):
        """A copy that lasts as long as the book."""
        return key_text(find_or_add(&self.book.texts, 0, clipped(slice_of(data), MAX_KEY_BYTES)), 0)

    cdef Slice keep(self, text):
        return self.keep_bytes(kept_form(text))

    def set_settings(self, bounds, timeouts, bint bands_both_sides, shadowed):
        wire, settings = &self.core.state.wire, &self.book.settings
        wire.max_message_bytes, wire.max_fields = bounds.max_message_bytes, bounds.max_fields
        wire.max_gap_bytes, wire.max_queued_bytes = bounds.max_gap_bytes, bounds.max_queued_bytes
        wire.clock_skew_ms = timeouts.clock_skew_seconds * 1000
        wire.gap_ns = min(timeouts.gap_seconds * SECOND, NO_LIMIT)
        settings.max_live_orders, settings.max_ids = bounds.max_live_orders, bounds.max_ids
        settings.attack_release_ns = timeouts.attack_release_ms * MILLISECOND
        settings.answer_ns = timeouts.answer_seconds * SECOND
        settings.resend_age_ns = min(timeouts.resend_age_seconds * SECOND, NO_LIMIT)
        settings.bands_both_sides = bands_both_sides
        settings.shadowed = sum([1 << REASONS.index(reason) for reason in set(shadowed)])

    def set_day(self, int64_t days_since_1970, int64_t starts_ms):
        self.book.settings.trading_date = days_since_1970
        self.book.settings.day_starts_ms = starts_ms

    def set_session(self, uint16_t index, str fix, str our_id, str peer_id, bint resets_on_logon):
        session = session_at(&self.core.state.wire, index)
        session.version = VERSIONS.index(fix)
        session.resets_on_logon = resets_on_logon
        assign(&session.begin, b"8=%b\x019=" % BEGIN_STRINGS[session.version])
        assign(&session.our_id, our_id.encode())
        assign(&session.peer_id, peer_id.encode())
        ids = fix_field(SenderCompID, our_id) + fix_field(TargetCompID, peer_id)
        assign(&session.comp_ids, b"\x01%b52=" % ids)

    def set_timestamp_decimals(self, uint16_t index, int decimals):
        if decimals not in (0, 3, 6, 9):
            raise ValueError("timestamp_decimals is 0, 3, 6 or 9")
        self.core.peer(index).timestamp_decimals = decimals

    def set_venue(self, uint16_t index, venue):
        session = self.core.peer(index)
        session.is_venue, session.heartbeat_seconds = True, venue.heartbeat_seconds
        session.offers_next_expected = venue.next_expected_seq_num
        session.recovers_by_application = venue.recovery == "application"
        session.resend_chunk = venue.resend_chunk or 0
        session.max_refused_logons = venue.max_refused_logons or 0
        self.set_timestamp_decimals(index, venue.timestamp_decimals)
        # Tags of the venue's own go last, or a reader would take the header to end with them.
        fields = sorted(venue.header_fields.items(), key=lambda field: not is_header_tag(field[0]))
        shared = fix_field(TargetSubID, venue.target_sub_id) + fix_fields(fields)
        sub_ids = fix_field(SenderSubID, venue.sender_sub_id) + shared
        assign(&session.sub_ids, sub_ids)
        assign(&session.order_header, shared if venue.identity == "header" else sub_ids)
        dialect = venue_at(self.book, index)
        dialect.needs_short_codes = venue.short_codes
        dialect.identity = IDENTITIES.index(venue.identity)
        dialect.status_on_logon = STATUSES_ON_LOGON.index(venue.status_on_logon)
        dialect.passed_tags = self.keep_bytes(b"".join(
            [tag.to_bytes(4, "little") for tag in venue.pass_header_tags]
        ))
        dialect.passed_types = self.keep_bytes(b"".join(
            [type.encode().ljust(2, b"\0") for type in venue.pass_message_types]
        ))
        venue_at(self.book, index).max_messages_per_second = venue.max_messages_per_second or 0
        self.set_feed(&venue_at(self.book, index).feed, venue)

    cdef void set_feed(self, Feed* feed, venue):
        if len(venue.trading_status) > MAX_STATUSES:
            raise ValueError(f"trading_status has more than {MAX_STATUSES} values")
        feed.has_depth, feed.status_count = venue.book == "depth", 0
        if feed.publishes_limits != <bint>venue.published_limits:
            feed.publishes_limits = venue.published_limits
            for index in range(self.book.instruments.count):
                derive_published(self.book, instrument_at(self.book, index))
        feed.markets = MEFF_MARKET * ("meff" in venue.markets)
        feed.markets |= SIBE_MARKET * ("sibe" in venue.markets)
        for status, meaning in venue.trading_status.items():
            feed.statuses[feed.status_count] = Pair(status, STATUS_MEANINGS.index(meaning))
            feed.status_count += 1

    def set_blocking_venues(self, indexes):
        for index in range(self.book.venues.count):
            venue_at(self.book, index).blocks_on_break = index in indexes
        index_breaks(self.book)

    def set_logon_fields(self, uint16_t index, dict fields):
        session, pairs = self.core.peer(index), fields.items()
        assign(&session.logon_header, fix_fields([f for f in pairs if is_header_tag(f[0])]))
        assign(&session.logon_fields, fix_fields([f for f in pairs if not is_header_tag(f[0])]))

    def set_dictionary(self, uint16_t index, Dictionary dictionary):
        self.core.peer(index).grammar = NULL if dictionary is None else &dictionary.grammar
        self.dictionaries[index] = dictionary

    def forget_clients(self):
        reset_table(&self.book.operators, sizeof(Party*))
        reset_table(&self.book.own_accounts, 0)
        for index in range(self.book.clients.count):
            client_at(self.book, index).member = client_at(self.book, index).only_operator = NULL
            client_at(self.book, index).serves_its_traders = False
        for index in range(self.book.members.size // sizeof(Party*)):
            (<Party**>self.book.members.at)[index].drop_copies.size = 0

    def set_client(self, uint16_t index, uint16_t member, operators, customer, plan):
        client = client_at(self.book, index)
        client.member = party_at(self.book, member)
        client.customer = NULL if customer is None else party_at(self.book, customer)
        client.algorithm_tag = plan.algorithm_tag or 0
        client.is_drop_copy = plan.drop_copy
        client.cancels_on_disconnect = plan.cancel_on_disconnect
        client.withdraws_bad_quotes = plan.on_bad_quote == "withdraw"
        client.max_order_age_ms = (plan.max_order_age_seconds or 0) * 1000
        if plan.drop_copy:
            put_slice(&client.member.drop_copies, Slice(<const char*>&index, sizeof(index)))
        for number in operators:
            operator = party_at(self.book, number)
            found = find_or_add(&self.book.operators, index, contents(&operator.name))
            (<Party**>found)[0] = operator
            client.only_operator = operator if len(operators) == 1 else NULL

    def name_party(self, uint16_t index, uint16_t member, str kind, str name):
        is_new = index >= self.book.parties.count
        party = party_at(self.book, index)
        party.member, party.kind = party_at(self.book, member), PARTY_KINDS.index(kind)
        assign(&party.name, name.encode())
        scope = name_scope(party.member, party.kind)
        entry = <Party**>find_or_add(&self.book.party_names, scope, contents(&party.name))
        if party.kind == MEMBER and entry[0] == NULL:
            (<Party**>extend(&self.book.members, sizeof(Party*)))[0] = party
        entry[0] = party
        member_name = text_of(contents(&party.member.name))
        assign(
            &party.header, fix_field(OnBehalfOfCompID, member_name) + fix_field(SenderSubID, name)
        )
        if is_new:
            record_party(self.book.journal, party, 0)

    def declare_party(self, uint16_t index, role):
        party, customer = party_at(self.book, index), role.customer
        party.is_declared = role.is_declared
        party.customer = NULL if customer is None else party_at(self.book, customer)
        party.member.has_owners |= party.is_declared and party.kind >= CUSTOMER
        party.short_code = NO_SHORT_CODE if role.short_code is None else role.short_code
        party.lists_accounts, party.has_direct_access = role.lists_accounts, role.direct_access
        party.is_for_customers_only = role.customers_only
        party.has_owners |= party.is_for_customers_only

    def set_limits(self, dict terms):
        for index, each in terms.items():
            self.limit_party(party_at(self.book, <uint16_t>index), <PartyTerms?>each)

    cdef void limit_party(self, Party* party, PartyTerms terms):
        """Its totals stay if only the figures of its limits change."""
        cdef FirmLimits before = party.limits
        cdef bint was_tracked = party.is_tracked
        party.has_limits, party.limits = terms.has_limits, terms.limits
        assign(&party.restricted, terms.restricted)
        guard_by_limits(self.book, party)
        self.limit_products(party, terms.products)
        cdef bint had_margin = was_tracked and before.max_margin != NO_MONEY_LIMIT
        cdef bint had_loss = was_tracked and before.max_loss != NO_MONEY_LIMIT
        cdef bint has_margin = party.limits.max_margin != NO_MONEY_LIMIT
        cdef bint has_loss = party.limits.max_loss != NO_MONEY_LIMIT
        party.is_tracked = party.products.size or has_margin or has_loss
        party.is_underived |= has_margin != had_margin or has_loss != had_loss
        self.is_all_underived |= had_loss and not has_loss  # no watch can be ended alone
        if had_loss and party.positions != NULL:  # so that its loss meets the new limit
            mark_to_revalue(party.positions.derived.instrument)

    cdef void limit_products(self, Party* party, tuple products):
        cdef ProductTerms terms
        cdef size_t size = len(products) * sizeof(ProductRow)
        if size != party.products.size:
            memset(extend(cleared(&party.products), size), 0, size)
            party.is_underived = True
        row = <ProductRow*>party.products.at
        for terms in products:
            symbol, underlying = self.keep_bytes(terms.symbol), self.keep_bytes(terms.underlying)
            kind = self.keep_bytes(terms.kind)
            party.is_underived |= (
                symbol.at != row.symbol.at or underlying.at != row.underlying.at
                or kind.at != row.kind.at
                or limited_greeks(&terms.limits) != limited_greeks(&row.limits)
            )
            row.symbol, row.underlying, row.kind = symbol, underlying, kind
            row.label, row.limits = self.keep_bytes(terms.label), terms.limits
            row += 1

    def derive_totals(self, bint has_new_terms):
        book = self.book
        cdef bint is_wasteful = book.replaced_shares * sizeof(Share) > book.derived.used // 2
        if has_new_terms or self.is_all_underived or is_wasteful:
            derive_all(book)
        self.is_all_underived = False
        for index in range(book.parties.count):
            if party_at(book, index).is_underived:
                derive_party(book, party_at(book, index))

    def track_firm(self, uint16_t index, bint only_if_limited):
        firm = party_at(self.book, index)
        if self.book.firm == NULL and (firm.has_limits or firm.blocks or not only_if_limited):
            track_firm(self.book, firm)
            derive_all(self.book)

    def set_routes(self, uint16_t index, venues):
        party_at(self.book, index).venue = [NO_VENUE if at is None else at for at in venues]

    def set_member(self, uint16_t index, max_lots, own_accounts):
        member = party_at(self.book, index)
        for family, lots in enumerate(max_lots[:NO_FAMILY]):
            member.max_lots[<size_t>family] = to_limit(lots)
        member.has_own_accounts = len(own_accounts) > 0
        for account in own_accounts:
            find_or_add(&self.book.own_accounts, index, self.keep(account))

    def add_rules(self, limits, family):
        if len(limits.static_range) > MAX_TIERS:
            raise ValueError(f"a static range has more than {MAX_TIERS} tiers")
        index, band = self.book.rules.count, limits.price_filter
        rules = <Rules*>reach_item(&self.book.rules, index, sizeof(Rules))
        rules.family = NO_FAMILY if family is None else family
        rules.family_name = self.keep(limits.family)
        rules.hft_lots = to_limit(limits.hft_lots)
        rules.max_nominal = to_money_limit(limits.max_nominal)
        rules.price_filter = to_width(band and band.percent, band and band.minimum)
        rules.fluctuation = to_width(None, limits.fluctuation)
        rules.dynamic_range = to_width(limits.dynamic_range, None)
        for tier in limits.static_range:
            up_to = NO_LIMIT if tier.up_to is None else to_price(tier.up_to)
            rules.static_tiers[rules.tier_count] = Pair(up_to, to_price(tier.percent))
            rules.tier_count += 1
        rules.static_is_overridden = limits.static_is_overridden
        rules.block_nominal = to_money_limit(limits.block_nominal)
        rules.no_rule, rules.source = self.keep(limits.no_rule), self.keep(limits.source)
        rules.block_source = self.keep(limits.block_source)
        return index

    def name_instrument(self, uint32_t index, str symbol):
        self.named(index, symbol.encode())

    cdef Instrument* named(self, uint32_t index, bytes symbol) except NULL:
        if index >= MAX_INSTRUMENTS:
            raise ValueError(f"there are more than {MAX_INSTRUMENTS} instruments")
        instrument = reach_instrument(self.book, index)
        found = find_or_add(&self.book.symbols, 0, clipped(slice_of(symbol), MAX_KEY_BYTES))
        (<Instrument**>found)[0] = instrument
        instrument.symbol = key_text(found, sizeof(Instrument*))
        return instrument

    def delist(self, uint32_t index):
        reach_instrument(self.book, index).rules = NULL

    cdef void keep_namesake(self, Instrument* instrument, Slice id):
        for number in range(MAX_NAMESAKES):
            entry = <Instrument**>find_or_add(&self.book.symbols, NAMESAKES + number, id)
            if entry[0] in (NULL, instrument) or entry[0].rules == NULL:
                entry[0] = instrument
                return

    def set_terms(self, list listings):
        for listing in listings:
            self.set_terms_of(<Listing?>listing)

    cdef void set_terms_of(self, Listing terms):
        instrument = self.named(terms.index, terms.symbol)
        instrument.rules = &AWAITED_RULES
        instrument.product, instrument.has_expired = terms.product, terms.has_expired
        derive_halt(self.book, instrument)
        instrument.tick, instrument.tick_band = terms.tick, terms.tick_band
        instrument.multiplier, instrument.euros_per_point = terms.multiplier, terms.euros_per_point
        instrument.close, instrument.strike = terms.close, terms.strike
        instrument.underlying = self.keep_bytes(terms.underlying)
        instrument.kind, instrument.margin = self.keep_bytes(terms.kind), terms.margin
        if terms.margin < 0 and terms.product == CASH and terms.close != NO_PRICE:
            instrument.margin = outright_lot_value(instrument, terms.close)
        file_greek(self.book, instrument, DELTA, terms.delta)
        file_greek(self.book, instrument, VEGA, terms.vega)
        instrument.security_id = self.keep_bytes(terms.security_id)
        if instrument.security_id.size:
            entry = <Instrument**>find_or_add(&self.book.symbols, 1, instrument.security_id)
            if entry[0] not in (NULL, instrument):
                self.keep_namesake(entry[0], instrument.security_id)
            entry[0] = instrument
        instrument.expiry, instrument.leg_count = terms.expiry, len(terms.legs)
        instrument.put_or_call, instrument.exercise_style = terms.put_or_call, terms.exercise_style
        for place, (leg, ratio) in enumerate(terms.legs):
            instrument.legs[<size_t>place] = Leg(reach_instrument(self.book, leg), ratio)

    def set_rules(
        self, const uint32_t[::1] indexes, tuple places, list rules, int64_t closed_at_ns,
        bint has_new_closes,
    ):
        cdef size_t at, number, count = indexes.shape[0]
        cdef const Rules* wanted
        book = self.book
        if <size_t>len(places) != count:
            raise ValueError("each instrument needs its rules")
        for at in range(count):
            if <size_t>places[at] >= <size_t>len(rules):
                raise IndexError("no such rules")
            number = rules[<size_t>places[at]]
            if number >= book.rules.count or indexes[at] >= book.instruments.count:
                raise IndexError("no such rules or instrument")
            wanted = <Rules*>item_at(&book.rules, number, sizeof(Rules))
            instrument = instrument_at(book, indexes[at])
            if has_new_closes or instrument.rules != wanted:
                if instrument.prices.last == NO_PRICE and instrument.prices.auction == NO_PRICE:
                    instrument.prices.priced_at_ns = closed_at_ns
            if instrument.rules != wanted:
                instrument.rules = wanted
                derive_published(book, instrument)

    cdef void read_kills(self, Buffer* into, kills):
        cdef Kill kill
        into.size = 0
        for scope in kills:
            party, client, instrument, venue = [
                ANY if index is None else index
                for index in (scope.party, scope.client, scope.instrument, scope.venue)
            ]
            kill = Kill(
                scope.id, to_owners(self.book, scope.owners), 0, PARTY_KINDS.index(scope.measured),
                party, client, instrument, venue, self.keep(scope.underlying), scope.close_only,
            )
            for index in scope.owners:
                kind = party_at(self.book, index).kind
                kill.owner_mask |= <Owners>0xffff << 16 * (<int>kind - CUSTOMER)
            put_slice(into, Slice(<const char*>&kill, sizeof(kill)))

    def set_kills(self, kills):
        self.read_kills(&self.book.kills, kills)
        self.book.has_close_only_kills = any([scope.close_only for scope in kills])
        self.book.is_sweep_due |= self.book.has_close_only_kills

    def count_covered(self, kills, size_t cursor, size_t steps):
        book, count = self.book, 0
        end = min(cursor + steps, book.orders.count)
        self.read_kills(&book.scratch, kills)
        for slot in range(cursor, end):
            order = order_at(book, slot)
            for index in range(book.scratch.size // sizeof(Kill) if order != NULL else 0):
                count += covers_order(book, <Kill*>book.scratch.at + index, order)
        return count, end if end < book.orders.count else None
