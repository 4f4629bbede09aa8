# Ledgers that wait to be asked about or judged, and the breaks that name them.

cdef enum:
    # Ledger.is_due
    IF_STILL_DISCREPANT = 1
    ROUTINELY = 2


cdef inline int64_t ledger_key(const IdEntry* first, const Ledger* ledger) noexcept nogil:
    return first.image.id << 1 | ledger - first.ledger


cdef inline void ask_soon(Book* book, const IdEntry* first, Ledger* ledger) noexcept nogil:
    if not ledger.is_due:
        ledger.is_due = IF_STILL_DISCREPANT
        push(&venue_at(book, first.image.venue).questions, 0, ledger_key(first, ledger))


cdef inline void ask_as_routine(Book* book, const IdEntry* first, Ledger* ledger) noexcept nogil:
    ask_soon(book, first, ledger)
    ledger.is_due, ledger.is_unmentioned = ROUTINELY, False


cdef inline void review_later(Book* book, const IdEntry* first, Ledger* ledger) noexcept nogil:
    """The reports that are on their way get `answer_seconds` to make it add up."""
    if not ledger.flags & IN_REVIEW:
        ledger.flags |= IN_REVIEW
        push(&venue_at(book, first.image.venue).reviews, now_of(book), ledger_key(first, ledger))


cdef Buffer* begin_break_text(Book* book, const IdEntry* first, const char* cause) noexcept nogil:
    text = cleared(&book.scratch)
    if first != NULL and not is_external(first):
        put(text, "order ")
        put_id(text, first.image.id)
        put(text, ": ")
    put(text, cause)
    return text


cdef int64_t open_break_on(Book* book, const IdEntry* id_entry, const char* kind) noexcept nogil:
    """With the text that was begun."""
    image = &id_entry.image
    instrument = instrument_at(book, image.instrument)
    if image.kind == FOR_MASS_QUOTE:
        instrument = NULL
    member = party_at(book, image.trader).member
    return open_break(book, kind, image.venue, member, instrument, contents(&book.scratch))


cdef inline bint has_open_break(const Book* book, const Ledger* ledger) noexcept nogil:
    return ledger.break_id and find_break(book, ledger.break_id) != NULL


cdef void withdraw_break(Book* book, const IdEntry* first, Ledger* ledger) noexcept nogil:
    """What was only late has come."""
    if (found := find_break(book, ledger.break_id)) != NULL:
        count_break_down(book, found, contents(begin_break_text(book, first, "it adds up now")))
    ledger.break_id = 0


cdef void ask_about_unmentioned(Book* book, uint16_t venue) noexcept nogil:
    """Those that the answers to a mass status request have left out."""
    for slot in range(book.orders.count):
        if (order := order_at(book, slot)) != NULL and order.image.venue == venue:
            first = find_id_entry(&book.ids, order.image.id)
            if order.image.kind != QUOTE_SIDE and first.ledger and first.ledger.is_unmentioned:
                ask_as_routine(book, first, first.ledger)


cdef void report_lost_messages(Book* book, uint16_t venue, const char* why) noexcept nogil:
    open_break(book, "lost_messages", venue, NULL, NULL, literal(why))
