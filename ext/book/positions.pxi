# Positions, and the totals that follow from them: in a strategy's legs, in products and in margin.
#
# What is stored is what traded, in the instrument that traded. The rest depends on the plan, so it
# is worked out again when that changes, and then kept up in constant time by `follow`.

cdef Share share_in(ProductRow* row, const Instrument* instrument) noexcept nogil:
    """Its size is 0 if neither it nor a leg is in the row's scope."""
    cdef Share share = Share(row, 0, is_in_product(row, instrument), NULL)
    if share.size and not instrument.leg_count:
        share.weight = direction_of(instrument)
    for place in range(instrument.leg_count):
        leg = instrument.legs[place]
        if is_in_product(row, leg.instrument):
            share.weight += leg.ratio * direction_of(leg.instrument)
            share.size = max(share.size, magnitude(leg.ratio))
    return share


cdef void begin_watch(Book* book, Instrument* instrument) noexcept nogil:
    cdef bint lacks_close = False
    instrument.watch.to_revalue = &book.to_revalue
    for place in range(instrument.leg_count):
        lacks_close |= instrument.legs[place].instrument.close == NO_PRICE
    for place in range(instrument.leg_count if lacks_close else 0):
        watch = &instrument.legs[place].instrument.watch
        dependent = <Dependent*>allocate(&book.derived, sizeof(Dependent))
        dependent[0] = Dependent(instrument, watch.dependents)
        watch.dependents = dependent


cdef void derive_for_limits(Book* book, Position* position, const Party* party) noexcept nogil:
    derived, shares = position.derived, cleared(&book.shares)
    instrument = derived.instrument
    for index in range(product_count(party)):
        share = share_in(<ProductRow*>party.products.at + index, instrument)
        if share.size:
            put_slice(shares, Slice(<const char*>&share, sizeof(share)))
    book.replaced_shares += derived.share_count
    derived.share_count = shares.size // sizeof(Share)
    if shares.size:
        derived.shares = <Share*>allocate(&book.derived, shares.size)
        memcpy(derived.shares, shares.at, shares.size)
        follow_greeks(book, position)
    if party.is_tracked and party.limits.max_loss != NO_MONEY_LIMIT and not derived.is_watched:
        if instrument.watch.first == NULL:
            begin_watch(book, instrument)
        derived.next_watched, instrument.watch.first = instrument.watch.first, position
        derived.is_watched = True


cdef void derive(
    Book* book, Position* position, Party* party, Instrument* instrument
) noexcept nogil:
    position.derived = derived = <Derived*>allocate(&book.derived, sizeof(Derived))
    derived.instrument = instrument
    derive_for_limits(book, position, party)
    if instrument.leg_count:
        derived.legs = <Position**>allocate(&book.derived, instrument.leg_count * sizeof(Position*))
    for place in range(instrument.leg_count):
        leg = instrument.legs[place].instrument
        derived.legs[place] = held = position_of(book, party, leg.prices.instrument)
        if held.derived == NULL:
            derive(book, held, party, leg)


cdef Position* position_of(Book* book, const Party* party, uint32_t index) noexcept nogil:
    position = <Position*>find_or_add(&book.positions, party.index, index_text(&index))
    if position.member == NULL:
        position.party, position.member = <Party*>party, position
        position.next_of_party, position.party.positions = party.positions, position
        position.best_bound[BUY] = position.best_bound[SELL] = NO_PRICE
        if party.member != party:
            position.member = position_of(book, party.member, index)
        if party.is_tracked or instrument_at(book, index).leg_count:
            derive(book, position, <Party*>party, instrument_at(book, index))
    return position


cdef inline void find_positions(
    Book* book, Positions* positions, Party* trader, Owners owners, uint32_t instrument
) noexcept nogil:
    cdef Parties parties
    list_parties(book, &parties, trader, owners)
    positions.count = parties.count
    for index in range(parties.count):
        if index and parties.of[index] == trader.member:  # which every narrower one leads to
            positions.of[index] = positions.of[0].member
        else:
            positions.of[index] = position_of(book, parties.of[index], instrument)


cdef inline wide margin_for(
    const Position* position, int64_t more_bought, int64_t more_sold
) noexcept nogil:
    longest, shortest = worst_of(position, BUY) + more_bought, worst_of(position, SELL) + more_sold
    lots = max(magnitude(longest), magnitude(shortest))
    return times(max(position.derived.instrument.margin, 0), lots)


cdef inline void reckon_risk(Position* position, bint has_traded) noexcept nogil:
    derived = position.derived
    if position.party.limits.max_margin != NO_MONEY_LIMIT and not derived.instrument.leg_count:
        margin = margin_for(position, 0, 0)
        position.party.margin += margin - derived.margin
        derived.margin = margin
    if derived.has_greeks:
        reckon_greeks(position)
    if has_traded:
        mark_to_revalue(derived.instrument)


cdef inline void count_in_shares(Position* position, const Move* move) noexcept nogil:
    derived, net = position.derived, position.opening + position.traded
    for index in range(derived.share_count):
        row, weight = derived.shares[index].row, derived.shares[index].weight
        row.net += weight * (net - derived.net)
        row.exposure += move.value
        for side in range(2):
            row.working[side ^ (weight < 0)] += magnitude(weight) * move.working[side]
    derived.net = net


cdef void follow(Position* position, const Move* move) noexcept nogil:
    """For a position that has `derived`, once its own figures have moved."""
    derived = position.derived
    instrument = derived.instrument
    cdef bint has_traded = move.net or move.priced or not (move.working[BUY] or move.working[SELL])
    count_in_shares(position, move)
    for place in range(instrument.leg_count):
        ratio, held = instrument.legs[place].ratio, &derived.legs[place].derived.in_strategies
        held.net += ratio * move.net
        held.priced += ratio * move.priced
        for side in range(2):
            held.working[side ^ (ratio < 0)] += magnitude(ratio) * move.working[side]
        if position.party.is_tracked:
            reckon_risk(derived.legs[place], has_traded)
    if position.party.is_tracked:
        reckon_risk(position, has_traded)


cdef inline void move_working(Position* position, int side, Reservation more) noexcept nogil:
    cdef Move move
    position.working[side] += more.lots
    position.open_value += more.value
    if position.derived != NULL and (more.lots or more.value):
        move.net, move.priced, move.value = 0, 0, more.value
        move.working[side], move.working[1 - side] = more.lots, 0
        follow(position, &move)


cdef inline void move_traded(
    Book* book, Position* position, const Party* party, uint32_t instrument, const Move* move
) noexcept nogil:
    """Once its own figures have moved."""
    if position.derived != NULL:
        follow(position, move)
    if book.has_close_only_kills or party.blocks:
        book.is_sweep_due |= is_close_only(book, party, instrument_at(book, instrument))


cdef inline Move whole_move(Position* position) noexcept nogil:
    """From nothing to what it is."""
    cdef Move move
    move.net, move.priced = own_quantity(position), position.priced
    move.working, move.value = position.working, position.filled_value + position.open_value
    return move


cdef void forget_totals(Party* party) noexcept nogil:
    party.margin, party.is_underived = 0, False
    for place in range(product_count(party)):
        row = <ProductRow*>party.products.at + place
        row.net = row.working[BUY] = row.working[SELL] = row.exposure = 0
        memset(row.greeks, 0, sizeof(row.greeks))


cdef void derive_party(Book* book, Party* party) noexcept nogil:
    """For new limits. What its strategies hold stays, and so does any watch on its loss."""
    forget_totals(party)
    position = party.positions
    while position != NULL:
        if position.derived != NULL:
            position.derived.net = position.derived.margin = 0
            derive_for_limits(book, position, party)
        elif party.is_tracked:
            instrument = instrument_at(book, image_of_position(position).instrument)
            derive(book, position, party, instrument)
        if party.is_tracked:
            move = whole_move(position)
            count_in_shares(position, &move)
            reckon_risk(position, position.derived.is_watched)
        position = position.next_of_party


cdef void derive_all(Book* book) noexcept nogil:
    """For new terms of instruments."""
    cdef size_t cursor = 0
    free_arena(&book.derived)
    free_queue(&book.to_revalue)
    book.replaced_shares = 0
    for index in range(book.instruments.count):
        instrument_at(book, index).watch = Watch(NULL, NULL, NULL)
        instrument_at(book, index).holders = NULL
    for index in range(book.parties.count):
        forget_totals(party_at(book, index))
        party_at(book, index).profit = 0
    while (position := <Position*>next_value(&book.positions, &cursor)) != NULL:
        position.derived = NULL
    cursor = 0
    while (position := <Position*>next_value(&book.positions, &cursor)) != NULL:
        instrument = instrument_at(book, image_of_position(position).instrument)
        if position.derived == NULL and (position.party.is_tracked or instrument.leg_count):
            derive(book, position, position.party, instrument)
        if position.derived != NULL:
            move = whole_move(position)
            follow(position, &move)
            mark_to_revalue(instrument)
