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
    cdef Buffer touched  # of Position*
    cdef Buffer revalued  # of Party*

    def __cinit__(self, Core core):
        self.core, self.book = core, &core.state.book
        reset_table(&self.peaks, sizeof(Peak))

    def __dealloc__(self):
        reset_table(&self.peaks, 0)
        free_buffer(&self.touched)
        free_buffer(&self.revalued)

    def measure_all(self):
        cdef size_t cursor = 0
        self.measure_touched()
        for index in range(self.book.parties.count):
            self.measure_party(party_at(self.book, index))
            self.money(party_at(self.book, index), "max_loss", -party_at(self.book, index).profit)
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
        cdef Parties parties
        if request.trader == NULL:
            return
        list_request_parties(self.book, request, &parties)
        for index in range(parties.count):
            party = parties.of[index]
            messages = window_total(&party.messages, now_of(self.book))
            self.count(party, "max_messages_per_second", messages)
        for index in range(proposal_count(request) if is_accepted else 0):
            proposal = proposal_at(request, index)
            for place in range(proposal.positions.count):
                position = proposal.positions.of[place]
                self.note_terms(position.party, position, proposal)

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
        cdef FillImage fill
        cdef Positions positions
        kind, book = record_type(record).current, self.book
        if kind == ORDER:
            order = handle_of(book, <const OrderImage*>(record + 1))[0]
            for index in range(stake_count(order) if order != NULL else 0):
                self.touch(stake_at(order, index).position)
        elif kind == FILL:
            read_image(record, &fill, sizeof(fill))
            trader = party_at(book, fill.trader)
            find_positions(book, &positions, trader, fill.owners, fill.instrument)
            for index in range(positions.count):
                self.touch(positions.of[index])
        elif kind == POSITION:
            held = <const PositionImage*>(record + 1)
            self.touch(position_of(book, party_at(book, held.party), held.instrument))
        elif kind == GREEKS:
            holder = instrument_at(book, (<const PostedGreeks*>(record + 1)).instrument).holders
            while holder != NULL:
                self.touch(holder.position)
                holder = holder.next

    cdef void touch(self, Position* position) noexcept:
        (<Position**>extend(&self.touched, sizeof(Position*)))[0] = position

    cdef void note_holders(self, const Instrument* instrument) noexcept:
        position = instrument.watch.first
        while position != NULL:
            (<Party**>extend(&self.revalued, sizeof(Party*)))[0] = position.party
            position = position.derived.next_watched

    cdef void measure_losses(self) noexcept:
        """Only of those who hold what has moved, since there may be thousands of others."""
        book, self.revalued.size = self.book, 0
        for index in range(queue_size(&book.to_revalue)):
            instrument = instrument_at(book, queue_front(&book.to_revalue)[index].key)
            self.note_holders(instrument)
            dependent = instrument.watch.dependents
            while dependent != NULL:
                self.note_holders(dependent.strategy)
                dependent = dependent.next
        revalue(book, False)
        for index in range(self.revalued.size // sizeof(Party*)):
            party = (<Party**>self.revalued.at)[index]
            self.money(party, "max_loss", -party.profit)

    cdef void measure_touched(self) noexcept:
        self.measure_losses()
        for index in range(self.touched.size // sizeof(Position*)):
            position = (<Position**>self.touched.at)[index]
            if position.party.has_limits or position.party.kind == OPERATOR:
                self.measure_party(position.party)
            if position.party.has_limits:
                self.measure_position(position.party, position)
        self.touched.size = 0

    cdef void measure_party(self, Party* party) noexcept:
        self.money(party, "max_exposure", party.open_value + party.filled_value)
        self.money(party, "max_margin", party.margin)
        self.count(party, "max_open_orders", party.open_orders)
        if party.guard != NULL:  # as it stood after its latest fill
            self.count(party, "max_executions", party.guard.traded.count)
            self.money(party, "max_turnover", party.guard.traded.amount)
        for family in range(MAX_FAMILIES if party.attacks != NULL else 0):
            for side in range(2):
                attacks = attacks_of(party, family, side)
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
            self.money(party, "max_delta", figure_of(&row.greeks[<int>DELTA]), place)
            self.money(party, "max_vega", figure_of(&row.greeks[<int>VEGA]), place)
