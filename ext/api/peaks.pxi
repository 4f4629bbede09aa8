# The highest use of each limit in a replay. A party is measured once an input that touched it is
# wholly restored, since between a fill's record and its order's the lots count twice.

cdef enum Gauge:
    # A product has the first four.
    LOTS_GAUGE
    VALUE_GAUGE
    POSITION_GAUGE
    EXPOSURE_GAUGE
    MARGIN_GAUGE
    LOSS_GAUGE
    ORDERS_GAUGE
    MESSAGES_GAUGE
    REPEATS_GAUGE
    ATTACKS_GAUGE  # the first of one for each family

GAUGES = (  # the limit, and the decimals of its figure
    ("max_order_lots", 0), ("max_order_value", MONEY_DECIMALS), ("max_position", 0),
    ("max_exposure", MONEY_DECIMALS), ("max_margin", MONEY_DECIMALS), ("max_loss", MONEY_DECIMALS),
    ("max_open_orders", 0), ("max_messages_per_second", 0), ("max_repeated_orders", 0),
    ("hft_lots", 0),
)


cdef struct Peak:
    wide value
    int64_t wall_ns


cdef inline size_t product_place(size_t row) noexcept:
    return <size_t>ATTACKS_GAUGE + MAX_FAMILIES + row * <size_t>MARGIN_GAUGE


cdef void* reach_zeroed(Buffer* items, size_t index, size_t size) noexcept:
    if (index + 1) * size > items.size:
        more = (index + 1) * size - items.size
        memset(extend(items, more), 0, more)
    return items.at + index * size


@cython.final
cdef class Peaks:
    cdef Core core
    cdef Book* book
    cdef Buffer parties  # a Buffer of Peak for each
    cdef Buffer touched  # of (party, instrument)

    def __cinit__(self, Core core):
        self.core, self.book = core, &core.state.book

    def __dealloc__(self):
        for index in range(self.parties.size // sizeof(Buffer)):
            free_buffer(<Buffer*>self.parties.at + index)
        free_buffer(&self.parties)
        free_buffer(&self.touched)

    def measure_all(self):
        cdef size_t cursor = 0
        self.measure_touched()
        for index in range(self.book.parties.count):
            self.measure_party(party_at(self.book, index))
        while (position := <Position*>next_value(&self.book.positions, &cursor)) != NULL:
            self.measure_position(party_at(self.book, key_scope(position)), position)

    def take(self):
        cdef size_t place, gauge
        rows = []
        for index in range(self.parties.size // sizeof(Buffer)):
            peaks = <Buffer*>self.parties.at + index
            for place in range(peaks.size // sizeof(Peak)):
                peak, product, family = <Peak*>peaks.at + place, None, None
                if not peak.value:
                    continue
                gauge = min(place, <size_t>ATTACKS_GAUGE)
                if place >= product_place(0):
                    product, gauge = divmod(place - product_place(0), <size_t>MARGIN_GAUGE)
                elif gauge == ATTACKS_GAUGE:
                    family = place - gauge
                limit, decimals = GAUGES[gauge]
                value = to_decimal(peak.value, decimals)
                rows.append(results.Peak(index, limit, product, family, value, peak.wall_ns))
            peaks.size = 0
        return rows

    cdef void note(self, const Party* party, size_t place, wide value) noexcept:
        if value > 0:
            peaks = <Buffer*>reach_zeroed(&self.parties, party.index, sizeof(Buffer))
            peak = <Peak*>reach_zeroed(peaks, place, sizeof(Peak))
            if value > peak.value:
                peak[0] = Peak(value, self.book.journal.now.wall_ns)

    cdef void note_request(self, const Request* request, bint is_accepted) noexcept:
        """What one request alone uses. A refused one uses only the throttle."""
        if request.trader == NULL:
            return
        cdef (Party*)[2] parties = [request.trader, request.trader.member]
        for party in parties:
            self.note(party, MESSAGES_GAUGE, window_total(&party.messages, now_of(self.book)))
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
        self.note(party, LOTS_GAUGE, lots)
        self.note(party, VALUE_GAUGE, value)
        self.note(party, REPEATS_GAUGE, position.repeats[proposal.side].count)
        for index in range(position.derived.share_count if position.derived != NULL else 0):
            share = position.derived.shares[index]
            place = product_place(share.row - <ProductRow*>party.products.at)
            self.note(party, place + <size_t>LOTS_GAUGE, share.size * lots)
            self.note(party, place + <size_t>VALUE_GAUGE, value)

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
                self.note(party_at(book, index), LOSS_GAUGE, -party_at(book, index).profit)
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
        self.note(party, EXPOSURE_GAUGE, party.open_value + party.filled_value)
        self.note(party, MARGIN_GAUGE, party.margin)
        self.note(party, ORDERS_GAUGE, party.open_orders)
        for family in range(MAX_FAMILIES):
            for side in range(2):
                attacks = &party.attacks[family][side]
                lots = window_total(&attacks.executed, now_of(self.book)) + attacks.reserved
                self.note(party, <size_t>ATTACKS_GAUGE + family, lots)

    cdef void measure_position(self, const Party* party, const Position* position) noexcept:
        derived = position.derived
        leg_count = derived.instrument.leg_count if derived != NULL else 0
        for leg in range(leg_count or 1):
            held = <const Position*>derived.legs[leg] if leg_count else position
            self.note(party, POSITION_GAUGE, max(worst_of(held, BUY), worst_of(held, SELL)))
        for share in range(derived.share_count if derived != NULL else 0):
            row = derived.shares[share].row
            place = product_place(row - <ProductRow*>party.products.at)
            worst = max(row.net + row.working[BUY], row.working[SELL] - row.net)
            self.note(party, place + <size_t>POSITION_GAUGE, worst)
            self.note(party, place + <size_t>EXPOSURE_GAUGE, row.exposure)
