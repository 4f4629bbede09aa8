# A venue's own ids for our orders. Each leads to the request under which it first came.

cdef enum:
    MAX_VENUE_NAME_BYTES = 128


cdef enum NameKind:
    # Stored: never renumber.
    ORDER_NAME  # OrderID (37)
    SECONDARY_NAME  # SecondaryOrderID (198)
    TRADE_NAME  # TradeID (1003)
    PASSED_NAME  # of a message that was passed on unchecked: see book/passed.pxi
    LINK_NAME  # between a strategy and its legs: see reports/unmatched.pxi


cdef struct NameImage:
    # The payload of a VENUE_NAME record, followed by the venue's id.
    uint64_t id
    uint32_t kind
    uint16_t is_order_id  # from now on
    uint16_t side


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


cdef inline IdEntry** find_name(
    const Book* book, uint16_t venue, NameKind kind, Slice name
) noexcept nogil:
    if is_placeholder(name):
        return NULL
    key = name_key(venue, kind, name)
    return <IdEntry**>table_find(&book.venue_names, &key)


cdef inline Slice order_id_in(const Ledger* ledger) noexcept nogil:
    if ledger == NULL or ledger.order_id == NULL:
        return Slice(NULL, 0)
    return key_text(ledger.order_id, sizeof(IdEntry*))


cdef inline Slice venue_id_of(const Book* book, const Order* order) noexcept nogil:
    """Of an order other than a quote."""
    return order_id_in(find_id_entry(&book.ids, order.image.id).ledger)


cdef inline bint file_name(
    Book* book, const IdEntry* id_entry, const NameImage* image, Slice name
) noexcept nogil:
    """Returns whether that is news."""
    key = name_key(id_entry.image.venue, <NameKind>image.kind, name)
    entry = <IdEntry**>table_find(&book.venue_names, &key)
    if entry == NULL:
        entry = <IdEntry**>table_add(&book.venue_names, &key)
    ledger = ledger_of(book, first_id_entry(book, id_entry), image.side)
    cdef bint is_news = entry[0] != id_entry or image.is_order_id and ledger.order_id != entry
    entry[0] = <IdEntry*>id_entry
    if image.is_order_id:
        ledger.order_id = entry
    return is_news


cdef inline void record_name(Journal* journal, NameImage image, Slice name) noexcept nogil:
    name = last_bytes(name, MAX_VENUE_NAME_BYTES)
    add_record(journal, VENUE_NAME, 0, &image, sizeof(image), name)


cdef inline void learn_name(
    Book* book, const IdEntry* id_entry, int side, NameKind kind, Slice name, bint is_order_id
) noexcept nogil:
    cdef NameImage image = NameImage(id_entry.image.id, kind, is_order_id, side)
    if not is_placeholder(name) and file_name(book, id_entry, &image, name):
        record_name(book.journal, image, name)
