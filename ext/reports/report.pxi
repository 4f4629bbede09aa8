# A venue's report, as it is read: whose it is, and what it says.

cdef enum:
    NO_QUANTITY = -1  # it is absent, or cannot be read

cdef enum:
    # What an ExecType does.
    FILLS = 1
    AMENDS = 2  # it cancels or corrects a fill
    REPLACES = 4
    RESTATES = 8  # it shows the order as it now is, under whichever of its ids
    ANSWERS = 16
    PENDS = 32  # it shows terms that the venue has not taken yet
    ENDS = 64  # unless OrdStatus and LeavesQty both say that the order works on

cdef uint8_t[256] EFFECTS
for exec_types, effect in {
    b"FJK": FILLS,  # Trade, in a clearing hold, released to clearing
    b"GH": AMENDS | RESTATES,  # Trade Correct, Trade Cancel
    b"5": REPLACES,
    b"DL": RESTATES,  # Restated, Triggered
    b"I": RESTATES | ANSWERS,  # Order Status
    b"AE": PENDS,  # Pending New, Pending Replace
    b"4C": ENDS,  # Canceled, Expired
}.items():
    for exec_type in exec_types:
        EFFECTS[exec_type] = effect


cdef struct Report:
    const Message* message
    Wire* wire
    Session* venue
    # Whose it is.
    const IdEntry* id_entry  # of the request that it is about
    IdEntry* first  # that has the ledger
    Ledger* ledger
    Order* order  # NULL once it has ended
    Instrument* instrument
    Owners owners  # of the version that it is about
    int side
    int leg  # from 1; 0 if it is about the order itself
    bint has_our_id
    # What it says. Quantities are in 10^-8 of a lot.
    char exec_type
    char status
    uint8_t effects
    Slice exec_id  # empty for a placeholder
    int64_t last_qty
    int64_t last_px
    int64_t cum_qty
    int64_t leaves
    int64_t order_qty
    uint64_t digest
    # Where it stands among the order's reports.
    uint64_t version  # the id of the terms that it is about
    Run* run
    bint has_new_order_id
    bint begins_version
    bint follows_answer
    bint is_old  # of a version that was replaced
    bint is_late  # so it does not show the order as it now is
    bint is_before_replenishment  # a late fill, which leaves the quote's new lots alone
    bint is_first_word  # of a trade, although it comes as a release: its hold was never told


cdef inline int64_t quantity_in(const Message* message, int32_t tag) noexcept nogil:
    if not has(message, tag):
        return NO_QUANTITY
    return max(parse_rounded(get(message, tag)), <int64_t>NO_QUANTITY)


cdef inline void begin_report(
    Report* report, Wire* wire, Session* venue, const Message* message
) noexcept nogil:
    memset(report, 0, sizeof(Report))
    report.message, report.wire, report.venue = message, wire, venue


cdef inline void read_as(Report* report, char exec_type) noexcept nogil:
    report.exec_type, report.effects = exec_type, EFFECTS[<uint8_t>exec_type]


cdef inline Slice id_in(const Message* message, int32_t tag) noexcept nogil:
    id = get(message, tag)
    return Slice(id.at, 0) if is_placeholder(id) else id


cdef inline void read_report(Report* report) noexcept nogil:
    message = report.message
    read_as(report, exec_type_of(message))
    report.status, report.exec_id = get_char(message, OrdStatus), id_in(message, ExecID)
    report.last_qty, report.cum_qty = quantity_in(message, LastQty), quantity_in(message, CumQty)
    report.leaves = quantity_in(message, LeavesQty)
    report.order_qty = quantity_in(message, OrderQty)
    report.last_px = parse_rounded(get(message, LastPx)) if has(message, LastPx) else NO_PRICE


cdef inline void attach(
    Book* book, Report* report, const IdEntry* id_entry, int side
) noexcept nogil:
    report.id_entry, report.first, report.side = id_entry, first_id_entry(book, id_entry), side
    report.instrument = instrument_at(book, id_entry.image.instrument)
    report.ledger = ledger_of(book, report.first, side)
    report.owners = report.first.image.owners
    report.run, report.order = &report.ledger.run, report.first.order
    if id_entry.image.order_kind == QUOTE_SIDE:
        report.order = sides_of(book, id_entry)[side]


cdef inline uint8_t kind_of(const Report* report) noexcept nogil:
    return report.first.image.order_kind


cdef inline bint is_sent_again(const Report* report) noexcept nogil:
    return is_set(report.message, PossDupFlag) or is_set(report.message, PossResend)


cdef inline void guess(const Report* report) noexcept nogil:
    """It has been given one of two readings. Only the venue's status can say which is right."""
    report.ledger.flags |= GUESSED | IS_IRREGULAR


cdef inline void guess_at_fill(const Report* report) noexcept nogil:
    report.ledger.flags |= GUESSED | IS_IRREGULAR | WAS_GUESSED


cdef Slice describe(
    Book* book, const Report* report, const IdEntry* first, const char* cause
) noexcept nogil:
    text, message = begin_break_text(book, first, cause), report.message
    put(text, ": ")
    put_slice(text, raw_fields(message, 3, 4))
    put_slice(text, raw_fields(message, message.body, message.end))
    return contents(text)


cdef int64_t flag(
    Book* book, const Report* report, const char* kind, const char* cause
) noexcept nogil:
    """A break on an order that is known."""
    describe(book, report, report.first or first_id_entry(book, report.id_entry), cause)
    return open_break_on(book, report.id_entry, kind)


cdef void flag_for_now(
    Book* book, const Report* report, const char* kind, const char* cause
) noexcept nogil:
    """One that is withdrawn if a late report makes the ledger add up."""
    if not has_open_break(book, report.ledger):
        report.ledger.break_id = flag(book, report, kind, cause)
