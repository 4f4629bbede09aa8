# One entry of a snapshot (W) or an incremental refresh (X).

cdef extern from *:
    enum:
        # MDUpdateAction
        ENTRY_NEW "'0'"
        ENTRY_CHANGE "'1'"
        ENTRY_DELETE "'2'"
        DELETE_THRU "'3'"
        DELETE_FROM "'4'"
        ENTRY_OVERLAY "'5'"
        # MDEntryType
        BID_ENTRY "'0'"
        OFFER_ENTRY "'1'"
        TRADE_ENTRY "'2'"
        OPENING_PRICE "'4'"
        EMPTY_BOOK "'J'"
        CLEARING_PRICE "'Q'"


cdef struct MDEntry:
    const Message* message
    Span span
    const Settings* settings
    uint16_t feed
    char action  # ENTRY_OVERLAY throughout a snapshot
    char type
    int64_t price
    int64_t level  # from 1, or 0
    uint64_t id
    uint64_t known_as  # the id that it had until now


cdef inline Slice field_of(const MDEntry* entry, int32_t tag) noexcept nogil:
    return get_in(entry.message, entry.span, tag)


cdef inline bint is_in_snapshot(const MDEntry* entry) noexcept nogil:
    return entry.message.type == MarketDataSnapshotFullRefresh


cdef inline bint is_deletion(const MDEntry* entry) noexcept nogil:
    return ENTRY_DELETE <= entry.action <= DELETE_FROM


cdef void read_entry(MDEntry* entry) noexcept nogil:
    entry.action = as_char(field_of(entry, MDUpdateAction))
    if is_in_snapshot(entry):
        entry.action = ENTRY_OVERLAY
    entry.type = as_char(field_of(entry, MDEntryType))
    entry.price = parse_rounded(field_of(entry, MDEntryPx))
    # Where both are given, the position is that of an order within its level.
    entry.level = max(parse_count(field_of(entry, MDPriceLevel)), 0)
    entry.level = entry.level or max(parse_count(field_of(entry, MDEntryPositionNo)), 0)
    entry.id = md_entry_id(entry.feed, field_of(entry, MDEntryID))
    if not entry.id and entry.type not in (BID_ENTRY, OFFER_ENTRY):
        entry.id = md_entry_id(entry.feed, field_of(entry, TradeID))
    entry.known_as = md_entry_id(entry.feed, field_of(entry, MDEntryRefID)) or entry.id


cdef size_t count_among(Slice values, const char* wanted, bint among) noexcept nogil:
    """How many of a field's values are, or are not, `wanted`, which has a space around each."""
    cdef char[4] word
    cdef size_t at, start = 0, count = 0
    for at in range(values.size + 1):
        if at < values.size and values.at[at] != c' ':
            continue
        size = at - start
        if size > 2:
            count += not among
        elif size:
            memset(word, c' ', sizeof(word))
            memcpy(word + 1, values.at + start, size)
            count += (memmem(wanted, strlen(wanted), word, size + 2) != NULL) == among
        start = at + 1
    return count


cdef bint has_traded_today(const MDEntry* entry) noexcept nogil:
    """For a trade or an auction: not of size 0, nor dated before today. The date is in UTC."""
    date = parse_date(field_of(entry, MDEntryDate))
    time = parse_time_of_day(field_of(entry, MDEntryTime))
    if parse_rounded(field_of(entry, MDEntrySize)) == 0:
        return False
    if date == NO_TIME:
        date, time = parse_date(get(entry.message, TradeDate)), NO_TIME
    return date == NO_TIME or date >= entry.settings.trading_date or (
        time != NO_TIME and date * 86400000 + time >= entry.settings.day_starts_ms
    )


cdef inline bint is_real_price(const MDEntry* entry) noexcept nogil:
    """Not an expected or theoretical one, nor that of the day before."""
    return not count_among(field_of(entry, OpenCloseSettlFlag), " 3 4 5 ", True)
