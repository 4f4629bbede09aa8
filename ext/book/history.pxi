# What a venue has said of an order, or of one side of one quote. It outlasts the order, so that a
# late, repeated or amending report is understood.

cdef enum:
    MAX_VENUE_NAME_BYTES = 128
    MAX_IDENTITY_BYTES = 16 * 1024


cdef enum NameKind:
    # Stored: never renumber.
    ORDER_NAME  # OrderID (37)
    SECONDARY_NAME  # SecondaryOrderID (198)
    TRADE_NAME  # TradeID (1003)
    PASSED_NAME  # of a message that was passed on unchecked: see book/passed.pxi


cdef enum:
    # Progress.flags. Stored: never renumber.
    IS_KNOWN = 1  # version 1 of the journal kept no progress
    WAS_AMENDED = 2
    WAS_GUESSED = 4  # CumQty alone chose which of its fills to amend
    KEEPS_NO_CUM_QTY = 8  # the venue sent a fill with a CumQty below it


cdef struct Progress:
    # Quantities are in 10^-8 of a lot. The venue has shown `base` + `cum_qty` to have traded.
    int64_t cum_qty  # in the latest report that was not stale
    int64_t base  # traded before CumQty last started afresh
    int64_t booked  # its fills, inferred ones included
    char status  # OrdStatus (39)
    uint8_t flags


cdef struct LastTerms:
    # Those with which it ended, in case the venue brings it back.
    uint64_t id
    int64_t price
    uint32_t lots
    char ord_type
    char time_in_force
    uint16_t flags


cdef struct History:
    Progress progress
    LastTerms last_terms
    Execution* executions
    Ticket** order_id  # its present OrderID, in Book.venue_names


cdef struct ProgressImage:
    # The payload of a PROGRESS record, followed by the ExecID that was `told_as` so, if any, or by
    # LastTerms.
    uint64_t order_id
    int64_t cum_qty
    int64_t base
    int64_t booked
    uint32_t told_as  # as in Execution
    char status
    uint8_t side
    uint8_t flags
    uint8_t has_last_terms


cdef struct NameImage:
    # The payload of a VENUE_NAME record, followed by the venue's id.
    uint64_t ticket_id
    uint32_t kind
    uint16_t is_order_id  # from now on
    uint16_t side


cdef inline Ticket* first_ticket(const Book* book, const Ticket* ticket) noexcept nogil:
    if ticket.image.order_id == ticket.image.id:
        return <Ticket*>ticket
    return find_ticket(&book.tickets, ticket.image.order_id)


cdef inline History* history_of(Book* book, Ticket* first, int side) noexcept nogil:
    cdef bint is_quote = first.image.order_kind == QUOTE_SIDE
    if first.history == NULL:
        first.history = <History*>allocate(&book.histories, sizeof(History) << is_quote)
    return first.history + (side if is_quote else 0)


cdef inline Slice order_id_in(const History* history) noexcept nogil:
    if history == NULL or history.order_id == NULL:
        return Slice(NULL, 0)
    return key_text(history.order_id, sizeof(Ticket*))


cdef inline Slice venue_id_of(const Book* book, const Order* order) noexcept nogil:
    """Of an order other than a quote."""
    return order_id_in(find_ticket(&book.tickets, order.image.id).history)


cdef inline bint has_ended(char status) noexcept nogil:
    return status in b"2348BC"


cdef inline bint has_current_version(const Order* order) noexcept nogil:
    """It has none when the venue has ended one version, and not yet answered the next."""
    return order.versions.flags & CONFIRMED != 0 or order.versions.id == order.image.id


cdef inline uint64_t current_version_id(const Ticket* first) noexcept nogil:
    """Of the request whose terms the venue has, or last had."""
    if first.order != NULL and has_current_version(first.order):
        return first.order.versions.id
    return first.history.last_terms.id


cdef inline void note_end(History* history, const Terms* terms) noexcept nogil:
    history.last_terms = LastTerms(
        terms.id, terms.price, terms.lots, terms.ord_type, terms.time_in_force, terms.flags
    )


cdef char last_status(const History* history) noexcept nogil:
    """Of an order that has ended, also where no report said so."""
    progress, terms = &history.progress, &history.last_terms
    if has_ended(progress.status):
        return progress.status
    if terms.lots and progress.booked - progress.base >= terms.lots * ONE:
        return c'2'
    return c'4' if terms.flags & CONFIRMED else c'8'


cdef inline ProgressImage image_of_progress(
    const Ticket* first, const History* history, int side
) noexcept nogil:
    progress = &history.progress
    return ProgressImage(
        first.image.id, progress.cum_qty, progress.base, progress.booked, 0, progress.status, side,
        progress.flags, False,
    )


cdef inline bint is_placeholder(Slice id) noexcept nogil:
    """What venues write where FIX requires an id and they have none."""
    cdef char[8] word
    cdef size_t size = 0
    if id.size and c'1' <= id.at[id.size - 1] <= c'9':  # as most ids end
        return False
    for index in range(id.size):
        if id.at[index] not in b"0 -_.?*/[]":
            if size == 7 or is_digit(id.at[index]):
                return False
            word[size] = id.at[index] | 0x20
            size += 1
    text = Slice(&word[0], size)
    return (
        not size or equals(text, "none") or equals(text, "na") or equals(text, "null")
        or equals(text, "unknown") or equals(text, "nil") or equals(id, "NONREF")
    )


cdef inline Key name_key(uint16_t venue, NameKind kind, Slice name) noexcept nogil:
    return make_key(<uint32_t>venue << 8 | kind, last_bytes(name, MAX_VENUE_NAME_BYTES))


cdef inline void prefetch_name(
    const Book* book, uint16_t venue, NameKind kind, Slice name
) noexcept nogil:
    key = name_key(venue, kind, name)
    table_prefetch(&book.venue_names, &key)


cdef inline Ticket** find_name(
    const Book* book, uint16_t venue, NameKind kind, Slice name
) noexcept nogil:
    if is_placeholder(name):
        return NULL
    key = name_key(venue, kind, name)
    return <Ticket**>table_find(&book.venue_names, &key)


cdef inline bint file_name(
    Book* book, const Ticket* ticket, const NameImage* image, Slice name
) noexcept nogil:
    """Returns whether that is news."""
    key = name_key(ticket.image.venue, <NameKind>image.kind, name)
    entry = <Ticket**>table_find(&book.venue_names, &key)
    if entry == NULL:
        entry = <Ticket**>table_add(&book.venue_names, &key)
    first = first_ticket(book, ticket)
    history = history_of(book, first, image.side)
    cdef bint is_news = entry[0] != first or image.is_order_id and history.order_id != entry
    entry[0] = first
    if image.is_order_id:
        history.order_id = entry
    return is_news


cdef inline void record_name(Journal* journal, NameImage image, Slice name) noexcept nogil:
    name = last_bytes(name, MAX_VENUE_NAME_BYTES)
    add_record(journal, VENUE_NAME, 0, &image, sizeof(image), name)


cdef inline void learn_name(
    Book* book, const Ticket* first, int side, NameKind kind, Slice name, bint is_order_id
) noexcept nogil:
    cdef NameImage image = NameImage(first.image.id, kind, is_order_id, side)
    if not is_placeholder(name) and file_name(book, first, &image, name):
        record_name(book.journal, image, name)


cdef inline Slice identity_of(const Ticket* ticket) noexcept nogil:
    return key_text(ticket.identity, 0) if ticket.identity != NULL else Slice(NULL, 0)


cdef void record_identity(Journal* journal, const Ticket* ticket) noexcept nogil:
    """An IDENTITY record is the ticket's id, then the fields."""
    add_record(journal, IDENTITY, 0, &ticket.image.id, sizeof(uint64_t), identity_of(ticket))


cdef int64_t traded_lots(const Book* book, const Order* order) noexcept nogil:
    history = find_ticket(&book.tickets, order.image.id).history if order.image.filled else NULL
    if history == NULL or not history.progress.flags & IS_KNOWN:
        return order.image.filled
    return lots_above(history.progress.booked - history.progress.base)
