# The highest use of each limit in a replay. A party is measured once an input that touched it is
# wholly restored, since between a fill's record and its order's the lots count twice.

cdef struct Gauge:
    const char* limit  # its key in gateway/config/limits.py
    int32_t product  # its place among the party's, or ANY
    int32_t family


cdef struct Peak:
    wide value
    int64_t wall_ns
    int64_t decimals


@cython.final
cdef class Peaks:
    cdef Core core
    cdef Book* book
    cdef Table peaks  # by party and Gauge
    cdef Buffer touched  # of (party, instrument)

    def __cinit__(self, Core core):
        self.core, self.book = core, &core.state.book
        reset_table(&self.peaks, sizeof(Peak))

    def __dealloc__(self):
        reset_table(&self.peaks, 0)
        free_buffer(&self.touched)

    def measure_all(self):
        cdef size_t cursor = 0
        self.measure_touched()
        for index in range(self.book.parties.count):
            self.measure_party(party_at(self.book, index))
        while (position := <Position*>next_value(&self.book.positions, &cursor)) != NULL:
            self.measure_position(party_at(self.book, key_scope(position)), position)

    def take(self):
        cdef size_t cursor = 0
        rows = []
        while (peak := <Peak*>next_value(&self.peaks, &cursor)) != NULL:
            gauge = <const Gauge*>key_text(peak, sizeof(Peak)).at
            rows.append(results.Peak(
                key_scope(peak), gauge.limit.decode(),
                None if gauge.product == ANY else gauge.product,
                None if gauge.family == ANY else gauge.family,
                to_decimal(peak.value, peak.decimals), peak.wall_ns,
            ))
        reset_table(&self.peaks, sizeof(Peak))
        return rows

    cdef void note(self, const Party* party, Gauge gauge, wide value, int decimals) noexcept:
        if value > 0:
            key = Slice(<const char*>&gauge, sizeof(gauge))
            peak = <Peak*>find_or_add(&self.peaks, party.index, key)
            if value > peak.value:
                peak[0] = Peak(value, self.book.journal.now.wall_ns, decimals)

    cdef void count(self, const Party* party, const char* limit, wide value, int row=ANY) noexcept:
        self.note(party, Gauge(limit, row, ANY), value, 0)

    cdef void money(self, const Party* party, const char* limit, wide value, int row=ANY) noexcept:
        self.note(party, Gauge(limit, row, ANY), value, MONEY_DECIMALS)

    cdef void note_request(self, const Request* request, bint is_accepted) noexcept:
        """What one request alone uses. A refused one uses only the throttle."""
        if request.trader == NULL:
            return
        cdef (Party*)[2] parties = [request.trader, request.trader.member]
        for party in parties:
            messages = window_total(&party.messages, now_of(self.book))
            self.count(party, "max_messages_per_second", messages)
        for index in range(proposal_count(request) if is_accepted else 0):
            proposal = proposal_at(request, index)
            if proposal.position != NULL:
                self.note_terms(request.trader, proposal.position, proposal)
                self.note_terms(request.trader.member, proposal.position.member, proposal)

    cdef void note_terms(
        self, const Party* party, const Position* position, const Proposal* proposal
    ) noexcept:
        cdef int64_t lots = proposal.terms.lots
        value = times(proposal.terms.lot_value, lots)
        self.count(party, "max_order_lots", lots)
        self.money(party, "max_order_value", value)
        self.count(party, "max_repeated_orders", position.repeats[proposal.side].count)
        for index in range(position.derived.share_count if position.derived != NULL else 0):
            share = position.derived.shares[index]
            place = share.row - <ProductRow*>party.products.at
            self.count(party, "max_order_lots", share.size * lots, place)
            self.money(party, "max_order_value", value, place)

    cdef void note_record(self, const Record* record) noexcept:
        """Of one that has been restored, and so is sound."""
        payload = <const void*>(record + 1)
        if record.kind in (ORDER, ORDER_V1, ORDER_END_V1):
            order = <const OrderImage*>payload
            self.touch(order.trader, order.instrument)
        elif record.kind in (FILL, FILL_V3):
            fill = <const FillImage*>payload
            self.touch(fill.trader, fill.instrument)
        elif record.kind == POSITION:
            held = <const PositionImage*>payload
            self.touch(held.party, held.instrument)

    cdef void touch(self, uint32_t party, uint32_t instrument) noexcept:
        (<Pair*>extend(&self.touched, sizeof(Pair)))[0] = Pair(party, instrument)

    cdef void measure_touched(self) noexcept:
        cdef uint32_t instrument
        cdef (Party*)[2] parties
        book = self.book
        if queue_size(&book.to_revalue):
            revalue(book, False)
            for index in range(book.parties.count):
                self.money(party_at(book, index), "max_loss", -party_at(book, index).profit)
        for index in range(self.touched.size // sizeof(Pair)):
            pair = (<const Pair*>self.touched.at)[index]
            trader, instrument = party_at(book, pair.key), pair.value
            parties = [trader, trader.member]
            for party in parties:
                position = <Position*>lookup(&book.positions, party.index, index_text(&instrument))
                if party.has_limits or party != party.member:
                    self.measure_party(party)
                if party.has_limits and position != NULL:
                    self.measure_position(party, position)
        self.touched.size = 0

    cdef void measure_party(self, Party* party) noexcept:
        self.money(party, "max_exposure", party.open_value + party.filled_value)
        self.money(party, "max_margin", party.margin)
        self.count(party, "max_open_orders", party.open_orders)
        for family in range(MAX_FAMILIES):
            for side in range(2):
                attacks = &party.attacks[family][side]
                lots = window_total(&attacks.executed, now_of(self.book)) + attacks.reserved
                self.note(party, Gauge("hft_lots", ANY, family), lots, 0)

    cdef void measure_position(self, const Party* party, const Position* position) noexcept:
        derived = position.derived
        leg_count = derived.instrument.leg_count if derived != NULL else 0
        for leg in range(leg_count or 1):
            held = <const Position*>derived.legs[leg] if leg_count else position
            self.count(party, "max_position", max(worst_of(held, BUY), worst_of(held, SELL)))
        for share in range(derived.share_count if derived != NULL else 0):
            row = derived.shares[share].row
            place = row - <ProductRow*>party.products.at
            worst = max(row.net + row.working[BUY], row.working[SELL] - row.net)
            self.count(party, "max_position", worst, place)
            self.money(party, "max_exposure", row.exposure, place)
