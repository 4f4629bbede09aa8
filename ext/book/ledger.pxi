# The ledger: what a venue has said of an order, a quote's side, a block trade's side or an order
# made elsewhere. It outlasts the order. It keeps facts, and derives its figures from them:
#
#     traded = the larger of: the sum over runs of max(reported, shown); the legs' quantity
#
# A run is one series of CumQty. `reported` is the sum of its fills, and `shown` its highest CumQty
# less amendments. The positions hold exactly `traded`: the fills, and one inferred fill for the
# rest.
#
# A ledger either adds up or has a `discrepancy`. Then the venue is asked, and a break opens if it
# cannot be asked or its answer does not explain it. There is no third outcome.

cdef enum:
    EARLIER_RUNS = 5  # beyond these, the oldest two become one
    STATE_DIGESTS = 4
    PATIENT_ASKS = 3  # after so many without an answer, a person is told

cdef extern from *:
    const int64_t MAX_QUANTITY "2000000000000000000LL"  # four of them still fit in 64 bits

cdef enum:
    # Ledger.flags. Stored: never renumber.
    IS_OPEN = 1  # versions 1 to 3 of the journal kept less, so theirs must be opened first
    WAS_ANSWERED = 2  # its latest report is a status
    GUESSED = 4  # a report had two readings
    IS_IRREGULAR = 8  # CumQty no longer tells which report came first, so each is checked
    WAS_AMENDED = 16
    OWES_QUESTION = 32
    IN_REVIEW = 64
    CLIENT_ASKED = 128
    KEEPS_NO_CUM_QTY = 256  # the venue sent a fill with a CumQty below it
    FILLS_UNSURE = 512  # it is not known which of them an amendment meant
    AWAITS_FILL = 1024  # one that an amendment has named
    KEPT_CUM_QTY = 2048  # although a fill was lowered
    MAY_LACK_REPORTS = 4096  # the venue's numbers were reset
    REUSES_EXEC_IDS = 8192
    HAS_RESTARTED = 16384  # CumQty may have, so a late fill may be of the run before
    MAY_HAVE_ENDED = 32768  # a guess that only what works depends on
    WAS_GUESSED = 65536  # about a fill or a version, which a status settles for one run alone
    AWAITS_ANSWER = 131072  # to a question that was owed
    HAS_MOVED = 262144  # its versions have had different owners, answered or not
    OWNERS_UNSURE = 524288  # of its inferred fill
    LACKS_LAST_FILL = 1048576  # a quote was replenished before the fill that used it up was told


cdef struct Run:
    # Quantities are in 10^-8 of a lot.
    int64_t reported
    int64_t shown
    int64_t start  # the CumQty that it began with
    uint64_t since  # the id of its first version
    int32_t number  # it has the fills up to this number that no earlier run has
    uint16_t is_guess  # its CumQty may only go on from the run before
    uint16_t was_announced  # by a report that lowered CumQty, and did not look late


cdef struct Legs:
    # In lots of the strategy. The TradeCaptureReports of a block trade count as its only leg.
    int64_t[MAX_LEGS] reported
    int64_t[MAX_LEGS] price  # the latest
    uint32_t[MAX_LEGS + 1] fill_counts  # first the strategy's own


cdef struct LastVersion:
    # Those with which it ended, in case the venue brings it back.
    uint64_t id
    int64_t price
    uint32_t lots
    char ord_type
    char time_in_force
    uint16_t flags


cdef struct Ledger:
    Run run  # the present one
    Run* earlier  # oldest first
    Legs* legs
    Fill* fills
    int64_t inferred
    IdEntry** order_id  # its present OrderID, in Book.venue_names
    LastVersion last_version
    uint32_t[STATE_DIGESTS] digests  # of its latest reports that are no trade
    uint32_t break_id  # of one that is withdrawn if it comes to add up
    uint32_t flags
    char status  # OrdStatus (39)
    uint8_t earlier_count
    # These are not stored.
    uint8_t reviews  # since it was asked about, while no answer has come
    uint8_t quiet_answers  # to routine questions
    uint8_t is_due
    uint8_t is_unmentioned  # by the answers to a mass status request
    uint16_t executed_as  # a digest of the quote and the owners of its latest fill
    uint64_t execution  # the number of that fill, if a guard has counted it


cdef struct LedgerImage:
    # The payload of a LEDGER record, followed by its earlier runs, and then by any LastVersion.
    uint64_t order_id
    Run run
    uint32_t digest  # one more, or 0
    uint32_t break_id
    uint32_t flags
    char status
    uint8_t side
    uint16_t earlier_count


cdef inline IdEntry* first_id_entry(const Book* book, const IdEntry* id_entry) noexcept nogil:
    if id_entry.image.order_id == id_entry.image.id:
        return <IdEntry*>id_entry
    return find_id_entry(&book.ids, id_entry.image.order_id)


cdef inline Ledger* ledger_of(Book* book, IdEntry* first, int side) noexcept nogil:
    cdef bint is_quote = first.image.order_kind == QUOTE_SIDE
    if first.ledger == NULL:
        first.ledger = <Ledger*>allocate(&book.ledgers, sizeof(Ledger) << is_quote)
    return first.ledger + (side if is_quote else 0)


cdef inline Run* run_at(const Ledger* ledger, size_t index) noexcept nogil:
    return ledger.earlier + index if index < ledger.earlier_count else <Run*>&ledger.run


cdef inline int64_t cum_qty_of(const Run* run) noexcept nogil:
    return max(run.start + run.reported, run.shown)


cdef inline int64_t unreported_in(const Run* run) noexcept nogil:
    return run.shown - run.start - run.reported


cdef struct Tally:
    int64_t reported
    int64_t traded  # by the runs


cdef inline Tally tally(const Ledger* ledger) noexcept nogil:
    """A guessed run is read as going on from the one before, if its CumQty has room for that."""
    cdef Tally total = Tally(0, 0)
    cdef int64_t carried = 0
    for index in range(<size_t>ledger.earlier_count + 1):
        run = run_at(ledger, index)
        start, room = run.start, run.shown - run.reported
        if run.is_guess and room >= carried:
            start = carried
        quantity = max(run.reported, run.shown - start)
        total.reported, total.traded = total.reported + run.reported, total.traded + quantity
        carried = start + quantity
    return total


cdef inline int64_t traded_by_legs(const Ledger* ledger) noexcept nogil:
    cdef int64_t most = 0
    for leg in range(MAX_LEGS if ledger.legs != NULL else 0):
        most = max(most, ledger.legs.reported[leg])
    return most


cdef inline int64_t traded_of(const Ledger* ledger) noexcept nogil:
    return max(tally(ledger).traded, traded_by_legs(ledger))


cdef inline int64_t cum_qty_in(const Ledger* ledger) noexcept nogil:
    """What the venue's next CumQty should be."""
    ahead = traded_of(ledger) - tally(ledger).traded if ledger.legs != NULL else 0
    return cum_qty_of(&ledger.run) + ahead


cdef inline bint can_be_asked(Book* book, const IdEntry* first) noexcept nogil:
    """FIX has no status request for a quote's side or a reported trade."""
    image = &first.image
    return image.order_kind in (BOOK_ORDER, CROSS_SIDE) and not is_external(first) and (
        not venue_at(book, image.venue).lacks_status_requests
    )


cdef bint do_legs_agree(const Ledger* ledger, const Instrument* strategy) noexcept nogil:
    for leg in range(1, strategy.leg_count):
        if ledger.legs.reported[leg] != ledger.legs.reported[0]:
            return False
    return True


cdef inline const char* discrepancy(
    Book* book, const IdEntry* first, const Ledger* ledger
) noexcept nogil:
    """Why it does not add up, or NULL."""
    run, flags = &ledger.run, ledger.flags
    cdef bint is_unchecked = not flags & WAS_ANSWERED
    if flags & (GUESSED | MAY_HAVE_ENDED | LACKS_LAST_FILL):
        return "a report can be read in two ways"
    if flags & AWAITS_FILL:
        return "a fill that is not known was amended"
    if flags & OWNERS_UNSURE and ledger.inferred:
        return "it has changed accounts, and a fill of either is missing"
    if unreported_in(run) < 0:
        return "its fills are above its CumQty"
    if ledger.earlier_count and flags & WAS_GUESSED:
        return "a report of an earlier run can be read in two ways"
    if ledger.earlier_count and (
        ledger.inferred or run.is_guess and is_unchecked and can_be_asked(book, first)
    ):
        return "its CumQty may have started again"
    if unreported_in(run) and not run.is_guess and first.image.order_kind != REPORTED_SIDE:
        if flags & KEPT_CUM_QTY or is_unchecked and flags & (WAS_AMENDED | HAS_RESTARTED):
            return "its CumQty is above its fills, and may be an old one"
    if first.image.order_kind == QUOTE_SIDE and ledger.inferred:
        if traded_of(ledger) > max(tally(ledger).reported, traded_by_legs(ledger)):
            return "its CumQty is above its fills"
    if ledger.legs != NULL:
        if traded_by_legs(ledger) > tally(ledger).traded and (first.order or not is_unchecked):
            if can_be_asked(book, first):
                return "its legs are above its CumQty"
        if unreported_in(run) and 0 < traded_by_legs(ledger) != tally(ledger).traded:
            if first.image.order_kind == QUOTE_SIDE or is_unchecked and can_be_asked(book, first):
                return "its legs may be of trades that its CumQty lacks"
        if is_unchecked and not do_legs_agree(ledger, instrument_at(book, first.image.instrument)):
            return "its legs differ"
    return NULL


cdef inline bint has_ended(char status) noexcept nogil:
    return status in b"2348BC"


cdef inline bint has_current_version(const Order* order) noexcept nogil:
    """It has none when the venue has ended one version, and not yet answered the next."""
    return order.versions.flags & CONFIRMED != 0 or order.versions.id == order.image.id


cdef inline uint64_t current_version_id(const IdEntry* first, const Ledger* ledger) noexcept nogil:
    """Of the request whose terms the venue has, or last had."""
    if first.order != NULL and has_current_version(first.order):
        return first.order.versions.id
    return max(ledger.last_version.id, first.image.id)


cdef inline void note_end(Ledger* ledger, const OrderVersion* version) noexcept nogil:
    ledger.last_version = LastVersion(
        version.id, version.price, version.lots, version.ord_type, version.time_in_force,
        version.flags,
    )


cdef char last_status(const Ledger* ledger) noexcept nogil:
    """Of an order that has ended, also where no report said so."""
    version = &ledger.last_version
    if has_ended(ledger.status):
        return ledger.status
    if version.lots and cum_qty_in(ledger) >= version.lots * ONE:
        return c'2'
    return c'4' if version.flags & CONFIRMED else c'8'


cdef int64_t traded_lots(const Book* book, const Order* order) noexcept nogil:
    ledger = find_id_entry(&book.ids, order.image.id).ledger if order.image.filled else NULL
    if ledger == NULL or not ledger.flags:
        return order.image.filled
    return lots_above(cum_qty_in(ledger))


cdef inline void note_digest(Ledger* ledger, uint32_t digest) noexcept nogil:
    if digest:
        memmove(&ledger.digests[1], &ledger.digests[0], sizeof(uint32_t) * (STATE_DIGESTS - 1))
        ledger.digests[0] = digest


cdef inline void record_ledger(
    Journal* journal, const IdEntry* first, const Ledger* ledger, uint32_t digest=0,
    bint with_last_version=False,
) noexcept nogil:
    cdef Run[EARLIER_RUNS + 1] room
    rest = <char*>&room[0]
    cdef LedgerImage image = LedgerImage(
        first.image.id, ledger.run, digest, ledger.break_id, ledger.flags, ledger.status,
        ledger - first.ledger, ledger.earlier_count,
    )
    end = write_slice(rest, Slice(<char*>ledger.earlier, ledger.earlier_count * sizeof(Run)))
    if with_last_version:
        end = write_slice(end, Slice(<char*>&ledger.last_version, sizeof(LastVersion)))
    add_record(journal, LEDGER, 0, &image, sizeof(image), Slice(rest, end - rest))


cdef char side_as_sent(const Book* book, const IdEntry* id_entry) noexcept nogil:
    """A short sale stays one in each request about it."""
    first = first_id_entry(book, id_entry)
    cdef uint16_t flags = first.ledger.last_version.flags if first.ledger != NULL else 0
    if first.order != NULL:
        flags = latest_version(first.order).flags
    if flags & (SELLS_SHORT | SELLS_SHORT_EXEMPT):
        return c'5' if flags & SELLS_SHORT else c'6'
    return fix_side(id_entry.image.side)
