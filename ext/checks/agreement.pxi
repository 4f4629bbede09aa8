# What is checked is what trades: any other field that describes the trade must say the same.

cdef bint cfi_agrees(Slice code, const Instrument* instrument) noexcept nogil:
    if instrument.product == CASH:
        return code.at[0] in b"ECR"
    if instrument.product == STRATEGY:
        return code.at[0] in b"FKMO"
    if instrument.product != OPTION:
        return code.at[0] == c'F'
    right = c'C' if instrument.put_or_call == c'1' else c'P'
    style = c'A' if instrument.exercise_style == c'1' else c'E'
    return (
        code.size >= 3 and code.at[0] == c'O' and code.at[1] in (right, c'X')
        and code.at[2] in (style, c'X')
    )


cdef bint agrees(int32_t tag, Slice value, const Instrument* instrument) noexcept nogil:
    number, expiry = parse_count(value), instrument.expiry
    if tag == SecurityID:
        return same(value, instrument.security_id)
    if tag == MaturityMonthYear:
        return expiry and number in (expiry, expiry // 100)
    if tag == MaturityDate:
        return expiry and number == expiry
    if tag == MaturityDay:
        return expiry and number == expiry % 100
    if tag == StrikePrice:
        return instrument.product == OPTION and parse_price(value) == instrument.strike
    if tag == PutOrCall:
        return as_char(value) == instrument.put_or_call
    if tag == ExerciseStyle:
        return as_char(value) == instrument.exercise_style
    if tag == ContractMultiplier:
        return parse_price(value) == instrument.multiplier
    if tag == SecurityType:
        return has_security_type(instrument, value)
    if tag == CFICode:
        return cfi_agrees(value, instrument)
    if tag == Currency:  # on a currency pair, it says which of the two the quantity is in
        return (
            equals(value, "EUR") and instrument.product != CURRENCY_PAIR
            and instrument.euros_per_point == instrument.multiplier
        )
    if tag == PriceType:
        return number == 2  # per unit
    if tag == QtyType:
        return number == (instrument.product != CASH)  # units, or contracts
    for index in range(value.size):  # ExecInst
        if value.at[index] in b"LMOPRTWad":  # pegs
            return False
    return True


cdef inline bint is_part_of(Slice quantity, int64_t lots) noexcept nogil:
    cdef int64_t part = parse_price(quantity)
    return part >= 0 and (part + ONE - 1) // ONE <= lots


cdef inline bint names_a_party(int32_t tag) noexcept nogil:
    """Such a field is checked with the operator."""
    return party_id_tag_of(tag) or tag == OrderOriginationFirmID


cdef bint only_restates(
    int32_t tag, Slice value, const Instrument* instrument, int64_t lots
) noexcept nogil:
    """Whether a field that could change what is traded leaves it as it was checked."""
    if tag in (SideLastQty, 2367):  # TotalTradeQty
        return parse_lots(value) == lots
    if tag in (AllocQty, 1811, 1843):  # ReleaseQty, TradeQty
        return is_part_of(value, lots)
    if tag == 1147:  # UnitOfMeasureQty
        return agrees(ContractMultiplier, value, instrument)
    return names_a_party(tag)


cdef int32_t find_leg_disagreement(
    const Message* message, Span span, const Instrument* instrument, int64_t lots
) noexcept nogil:
    """Legs, where given, are the listed ones in order, as the strategy's buyer trades them."""
    cdef const Leg* leg = NULL
    cdef int64_t count = 0, promised = 0
    for index in range(span.begin, span.end):
        tag, value = message.fields[index].tag, value_at(message, index)
        if not traits_of(tag) & OF_LEG:
            continue
        if tag == NoLegs:
            promised = parse_count(value)
            continue
        if tag == LegSymbol and count < instrument.leg_count:
            leg = &instrument.legs[count]
            count += 1
            if same(value, leg.instrument.symbol):
                continue
        if leg == NULL or not leg_agrees(tag, value, leg, lots):
            return tag
    return 0 if count == promised and count in (0, instrument.leg_count) else NoLegs


cdef bint leg_agrees(int32_t tag, Slice value, const Leg* leg, int64_t lots) noexcept nogil:
    if tag == LegSide:
        return as_char(value) == (c'1' if leg.ratio > 0 else c'2')
    if tag == LegRatioQty:
        return parse_lots(value) == magnitude(leg.ratio)
    if tag in (LegQty, 685, LegLastQty, 2357):
        return parse_lots(value) == magnitude(leg.ratio) * lots
    if tag == 673:  # LegAllocQty
        return is_part_of(value, magnitude(leg.ratio) * lots)
    for index in range(queue_size(&LEG_TWINS)):
        if queue_front(&LEG_TWINS)[index].key == tag:
            return agrees(queue_front(&LEG_TWINS)[index].value, value, leg.instrument)
    return tag in (603, 616, 620)  # the id's source, the exchange, a description


# The tags that describe a leg as the others describe an instrument.
cdef Queue LEG_TWINS
for leg_tag, twin in {
    556: Currency, 602: SecurityID, 608: CFICode, 609: SecurityType, 610: MaturityMonthYear,
    611: MaturityDate, 612: StrikePrice, 614: ContractMultiplier, 1224: ContractMultiplier,
    1358: PutOrCall,
}.items():
    push(&LEG_TWINS, leg_tag, twin)


cdef bint check_agreement(
    Verdict* verdict, const Message* message, Span span, const Instrument* instrument, int64_t lots
) noexcept nogil:
    if not message.traits & (DESCRIBES | UNCHECKABLE | OF_LEG | SECRET):
        return True
    cdef int32_t differs = 0
    for index in range(span.begin, span.end):
        tag, value = message.fields[index].tag, value_at(message, index)
        if traits_of(tag) & (UNCHECKABLE | SECRET):
            if not only_restates(tag, value, instrument, lots):
                return refuse_number(verdict, INVALID_ORDER, "tag {value} cannot be checked", tag)
        if traits_of(tag) & DESCRIBES and not agrees(tag, value, instrument):
            differs = differs or tag
    differs = differs or find_leg_disagreement(message, span, instrument, lots)
    if differs:
        verdict.detail = instrument.symbol
        return refuse_number(
            verdict, INVALID_ORDER, "tag {value} is not what the instrument file gives {detail}",
            differs,
        )
    return True
