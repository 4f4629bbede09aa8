# Ids. Each id that a client uses gets an entry, kept for the day; each one forwarded also gets
# the gateway's own id, a number that only rises, written as ten base-32 digits, and is kept for the
# next trading day too, when a venue may still report on it.

cdef enum:
    ID_BYTES = 10
    MAX_CLIENT_ID_BYTES = 128
    MAX_IDENTITY_BYTES = 16 * 1024
    ID_EPOCH_SECONDS = 1735689600  # 2025


cdef enum IdEntryKind:
    # Stored: never renumber.
    FOR_NOTHING  # refused, or never the name of an order
    FOR_ORDER
    FOR_REPLACE
    FOR_CANCEL
    FOR_OWN_CANCEL
    FOR_QUOTE
    FOR_QUOTE_CANCEL
    FOR_MASS_QUOTE  # these three are followed by an id entry for each of their parts
    FOR_CROSS
    FOR_TRADE_REPORT


cdef enum Namespace:
    # Stored: never renumber. A client's ids are unique within each.
    UNLISTED
    ORDER_IDS
    QUOTE_IDS
    CROSS_IDS
    TRADE_REPORT_IDS
    EARLIER_ORDER_IDS  # the previous day's, which the client may use again
    EXTERNAL_IDS  # of a venue rather than a client: orders that did not come through the gateway
    EARLIER_EXTERNAL_IDS


# The customer, account and algorithm of a request, in 16 bits each from the lowest. Each is a
# party's index, or 0 for none, since the first party is a member.
ctypedef uint64_t Owners


cdef struct IdEntryImage:
    # The payload of an ID_ENTRY record, followed by the client's id.
    uint64_t id  # 0 if nothing was forwarded
    uint64_t order_id  # of the order's first request; of a quote, its own
    uint32_t instrument
    uint16_t client
    uint16_t venue
    uint16_t trader
    uint8_t side
    uint8_t kind
    uint8_t order_kind
    uint8_t id_space
    uint8_t is_part
    uint8_t is_earlier  # from the previous trading day, and about to be forgotten
    uint64_t other_terms  # a digest of the fields that no check reads; versions 1 to 3 lack it
    Owners owners  # likewise


cdef struct IdEntry:
    IdEntryImage image
    const void* identity  # in Book.texts: the fields that the gateway's own requests repeat
    # On an order's first id entry.
    Order* order  # while it is live
    Ledger* ledger  # once the venue has reported on it, or it has ended; a quote has two


cdef struct Ids:
    Table by_client_id
    Array by_id
    Queue runs  # (first id, its index in by_id) of each run of consecutive ids
    uint64_t run_end
    uint64_t next_id


cdef inline Slice client_id_of(const IdEntry* id_entry) noexcept nogil:
    return key_text(id_entry, sizeof(IdEntry))


cdef inline Key client_key(uint16_t client, uint8_t id_space, Slice id) noexcept nogil:
    return make_key(client << 8 | id_space, clipped(id, MAX_CLIENT_ID_BYTES + 1))


cdef inline uint8_t key_id_space(const Key* key) noexcept nogil:
    return key.scope & 0xff


cdef const char* ID_DIGITS = b"0123456789ABCDEFGHIJKLMNOPQRSTUV"
# Two digits at a time: ten bits by their two bytes, and back. NOT_DIGITS marks any other pair.
cdef enum:
    NOT_DIGITS = 1024
cdef uint16_t[1024] PAIR_OF_BITS
cdef uint16_t[65536] BITS_OF_PAIR
for pair in range(65536):
    BITS_OF_PAIR[pair] = NOT_DIGITS
for bits in range(1024):
    PAIR_OF_BITS[bits] = ID_DIGITS[bits >> 5] | ID_DIGITS[bits & 31] << 8
    BITS_OF_PAIR[PAIR_OF_BITS[bits]] = bits


cdef inline void put_id(Buffer* out, uint64_t id) noexcept nogil:
    at = extend(out, ID_BYTES)
    for index in range(ID_BYTES // 2):
        memcpy(at + 2 * index, &PAIR_OF_BITS[id >> (40 - 10 * index) & 1023], 2)


cdef inline void put_id_field(Buffer* out, uint32_t tag, uint64_t id) noexcept nogil:
    put_tag(out, tag)
    put_id(out, id)
    put_char(out, SOH)


cdef inline uint64_t parse_id(Slice text) noexcept nogil:
    """0 for what does not end with an id of ours. A venue may put its own prefix before it."""
    cdef uint64_t id = 0, seen = 0
    if text.size < ID_BYTES:
        return 0
    text = last_bytes(text, ID_BYTES)
    for index in range(ID_BYTES // 2):
        seen |= BITS_OF_PAIR[load16(text.at + 2 * index)]
        id = id << 10 | BITS_OF_PAIR[load16(text.at + 2 * index)]
    return 0 if seen & NOT_DIGITS else id


cdef void skip_ids(Ids* ids, int64_t wall_ns) noexcept nogil:
    """Leaps ahead at each start, past any id that a lost or deleted journal once held."""
    cdef int64_t seconds = max(0, wall_ns // SECOND - ID_EPOCH_SECONDS)
    ids.next_id = max(ids.next_id + (1 << 24), <uint64_t>seconds << 19)


cdef inline IdEntry* find_id_entry(const Ids* ids, uint64_t id) noexcept nogil:
    runs = queue_front(&ids.runs)
    cdef size_t count = queue_size(&ids.runs), low = 0, high = count
    if count and <uint64_t>runs[count - 1].key <= id:  # nearly always
        low = count
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if <uint64_t>runs[middle].key <= id else (low, middle)
    if low == 0:
        return NULL
    cdef uint64_t index = runs[low - 1].value + (id - runs[low - 1].key)
    if index >= (<uint64_t>runs[low].value if low < count else ids.by_id.count):
        return NULL
    return (<IdEntry**>item_at(&ids.by_id, index, sizeof(IdEntry*)))[0]


cdef inline IdEntry* file_id_entry(
    Ids* ids, const IdEntryImage* image, const Key* key
) noexcept nogil:
    table = &ids.by_client_id
    cdef bint is_new = image.id_space != UNLISTED and table_find(table, key) == NULL
    id_entry = <IdEntry*>(table_add(table, key) if is_new else table_append(table, key))
    id_entry.image = image[0]
    if image.id:
        if image.id != ids.run_end:
            push(&ids.runs, image.id, ids.by_id.count)
        (<IdEntry**>reach_item(&ids.by_id, ids.by_id.count, sizeof(IdEntry*)))[0] = id_entry
        ids.run_end = image.id + 1
        ids.next_id = max(ids.next_id, ids.run_end)
    return id_entry


cdef inline void record_id_entry(
    Journal* journal, const IdEntryImage* image, Slice id
) noexcept nogil:
    add_record(journal, ID_ENTRY, image.client, image, sizeof(IdEntryImage), id)


cdef inline bint is_external(const IdEntry* id_entry) noexcept nogil:
    return id_entry.image.id_space >= EXTERNAL_IDS


cdef inline Slice identity_of(const IdEntry* id_entry) noexcept nogil:
    return key_text(id_entry.identity, 0) if id_entry.identity != NULL else Slice(NULL, 0)


cdef void record_identity(Journal* journal, const IdEntry* id_entry) noexcept nogil:
    """An IDENTITY record is the gateway's id, then the fields."""
    add_record(journal, IDENTITY, 0, &id_entry.image.id, sizeof(uint64_t), identity_of(id_entry))


cdef inline IdEntry* next_part(const Ids* ids, const IdEntry* id_entry) noexcept nogil:
    following = find_id_entry(ids, id_entry.image.id + 1)
    return following if following != NULL and following.image.is_part else NULL


cdef void reset_ids(Ids* ids) noexcept nogil:
    reset_table(&ids.by_client_id, sizeof(IdEntry))
    free_array(&ids.by_id)
    free_queue(&ids.runs)
    ids.run_end = ids.next_id = 0
