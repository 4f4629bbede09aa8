# A hash table from (scope, bytes) to a fixed-size value. Entries never move and are never removed.
#
# The index is extendible: the top bits of a hash choose a page, and a full page splits on its own.
# So the table grows as needed and never rehashes as a whole.

from os import urandom


cdef enum:
    PAGE_SLOTS = 512
    PAGE_FULL = 320
    PROBE_STEP = 17  # past a run of neighbouring ids, and odd, so that it reaches every slot
    PROBES_PREFETCHED = 3  # most searches for a new key end within so many
    MAX_KEY_BYTES = 1024

# Secret, so that a client cannot choose ids that collide. No output depends on it.
cdef uint64_t HASH_SEED = int.from_bytes(urandom(8))
cdef uint64_t HASH_FACTOR = 0x9E3779B97F4A7C15


cdef struct Key:
    Slice text
    uint32_t scope
    uint32_t hash


cdef struct Entry:
    # Followed by the value, then the key's text.
    uint32_t scope
    uint16_t size
    uint16_t used


cdef struct Slot:
    uint32_t hash
    uint32_t entry  # its offset among the entries in units of 8 bytes, plus one; 0 is empty


cdef struct Page:
    Slot* slots
    uint32_t count
    uint32_t depth  # how many top bits its hashes share


cdef struct Table:
    size_t value_size
    Chunks entries
    size_t entries_end
    Array slot_pages
    Buffer pages
    Buffer directory  # the index of a page for each value of the top `depth` bits
    uint32_t depth


cdef inline Key make_key(uint32_t scope, Slice text) noexcept nogil:
    """Ids are mostly counters. The last four bits are added after hashing, so that an id's slot
    is beside that of the one before, which is still in the cache.
    """
    cdef uint64_t state = fold(HASH_SEED ^ (<uint64_t>scope << 32 | text.size), HASH_FACTOR)
    cdef uint64_t last = 0
    cdef size_t at = 0
    if text.size >= 8:
        while at + 8 < text.size:
            state = fold(state ^ load64(text.at + at), HASH_FACTOR)
            at += 8
        last = load64(text.at + text.size - 8)
    else:
        for at in range(text.size):
            last = last >> 8 | <uint64_t><uint8_t>text.at[at] << 56
    cdef uint64_t low_bits = last >> 56 & 15
    state = fold(fold(state ^ last ^ low_bits << 56, HASH_FACTOR), HASH_FACTOR)
    return Key(text, scope, <uint32_t>(state + low_bits))


cdef inline uint64_t digest_number(uint64_t digest, uint64_t number) noexcept nogil:
    """Unlike a key's hash, a digest is the same in every process, so it can be stored."""
    return fold(digest ^ number, HASH_FACTOR) + HASH_FACTOR


cdef inline uint64_t digest_text(uint64_t digest, Slice text) noexcept nogil:
    cdef uint64_t last = text.size
    while text.size >= 8:
        digest, text = digest_number(digest, load64(text.at)), after(text, 8)
    for index in range(text.size):
        last = last << 8 | <uint8_t>text.at[index]
    return digest_number(digest, last)


cdef inline Entry* entry_at(const Table* table, size_t offset) noexcept nogil:
    return <Entry*>(chunk_at(&table.entries, offset // CHUNK_BYTES) + offset % CHUNK_BYTES)


cdef inline Slice key_text(const void* value, size_t value_size) noexcept nogil:
    return Slice(<const char*>value + value_size, (<const Entry*>value - 1).size)


cdef inline uint32_t key_scope(const void* value) noexcept nogil:
    return (<const Entry*>value - 1).scope


cdef inline Page* page_for(const Table* table, uint32_t hash) noexcept nogil:
    index = (<uint32_t*>table.directory.at)[<uint64_t>hash >> (32 - table.depth)]
    return <Page*>table.pages.at + index


cdef inline void table_prefetch(const Table* table, const Key* key) noexcept nogil:
    if table.pages.size:
        slots = page_for(table, key.hash).slots
        for probe in range(<uint32_t>PROBES_PREFETCHED):
            prefetch(slots + (key.hash + probe * PROBE_STEP) % PAGE_SLOTS)


cdef inline void* table_find(const Table* table, const Key* key) noexcept nogil:
    if not table.pages.size:
        return NULL
    slots = page_for(table, key.hash).slots
    cdef uint32_t index = key.hash % PAGE_SLOTS
    while slots[index].entry:
        if slots[index].hash == key.hash:
            entry = entry_at(table, <size_t>(slots[index].entry - 1) * 8)
            if entry.scope == key.scope and same(key_text(entry + 1, table.value_size), key.text):
                return entry + 1
        index = (index + PROBE_STEP) % PAGE_SLOTS
    return NULL


cdef inline void* table_guess(const Table* table, const Key* key) noexcept nogil:
    """Where the key's value very likely is, found without reading it. Only for prefetching."""
    if not table.pages.size:
        return NULL
    slots = page_for(table, key.hash).slots
    cdef uint32_t index = key.hash % PAGE_SLOTS
    while slots[index].entry and slots[index].hash != key.hash:
        index = (index + PROBE_STEP) % PAGE_SLOTS
    return entry_at(table, <size_t>(slots[index].entry - 1) * 8) + 1 if slots[index].entry else NULL


cdef inline void* lookup(const Table* table, uint32_t scope, Slice text) noexcept nogil:
    key = make_key(scope, text)
    return table_find(table, &key)


cdef inline void place(Page* page, Slot slot) noexcept nogil:
    cdef uint32_t index = slot.hash % PAGE_SLOTS
    while page.slots[index].entry:
        index = (index + PROBE_STEP) % PAGE_SLOTS
    page.slots[index] = slot
    page.count += 1


cdef uint32_t add_page(Table* table, uint32_t depth) noexcept nogil:
    index = table.slot_pages.count
    slots = <Slot*>reach_item(&table.slot_pages, index, PAGE_SLOTS * sizeof(Slot))
    (<Page*>extend(&table.pages, sizeof(Page)))[0] = Page(slots, 0, depth)
    return index


cdef void double_directory(Table* table) noexcept nogil:
    cdef int64_t index, size = <int64_t>1 << table.depth
    extend(&table.directory, table.directory.size)
    directory = <uint32_t*>table.directory.at
    for index in range(2 * size - 1, 0, -1):
        directory[index] = directory[index // 2]
    table.depth += 1


cdef void split_page(Table* table, uint32_t hash) noexcept nogil:
    cdef Slot[PAGE_SLOTS] moving
    cdef size_t index, count = 0
    cdef uint32_t depth = page_for(table, hash).depth + 1
    if depth > table.depth:
        double_directory(table)
    sibling = add_page(table, depth)
    page = page_for(table, hash)
    for index in range(<size_t>PAGE_SLOTS):
        moving[count] = page.slots[index]
        count += page.slots[index].entry != 0
    memset(page.slots, 0, PAGE_SLOTS * sizeof(Slot))
    page[0] = Page(page.slots, 0, depth)
    cdef size_t span = <size_t>1 << (table.depth - depth)
    cdef size_t upper_half = (hash >> (32 - depth) | 1) * span
    for index in range(upper_half, upper_half + span):
        (<uint32_t*>table.directory.at)[index] = sibling
    for index in range(count):
        place(page_for(table, moving[index].hash), moving[index])


cdef inline size_t entry_bytes(const Table* table, size_t key_size) noexcept nogil:
    return padded(sizeof(Entry) + table.value_size + key_size)


cdef inline void* table_append(Table* table, const Key* key) noexcept nogil:
    """A zeroed value that keeps its key's text, but that no search will find."""
    size = entry_bytes(table, key.text.size)
    if table.entries_end + size > chunk_count(&table.entries) * CHUNK_BYTES:
        table.entries_end = chunk_count(&table.entries) * CHUNK_BYTES
        add_chunk(&table.entries)
    entry = entry_at(table, table.entries_end)
    entry[0] = Entry(key.scope, key.text.size, True)
    copy_bytes(<char*>(entry + 1) + table.value_size, key.text.at, key.text.size)
    table.entries_end += size
    prefetch(<char*>entry + 2 * size)  # new memory is in no cache
    return entry + 1


cdef inline void* table_add(Table* table, const Key* key) noexcept nogil:
    """A zeroed value for a key that the table does not have."""
    if not table.pages.size:
        (<uint32_t*>extend(&table.directory, sizeof(uint32_t)))[0] = add_page(table, 0)
    while page_for(table, key.hash).count >= PAGE_FULL:
        split_page(table, key.hash)
    value = table_append(table, key)
    offset = table.entries_end - entry_bytes(table, key.text.size)
    if offset >> 35:
        checked(NULL)
    place(page_for(table, key.hash), Slot(key.hash, offset // 8 + 1))
    return value


cdef inline void* find_or_add(Table* table, uint32_t scope, Slice text) noexcept nogil:
    key = make_key(scope, text)
    value = table_find(table, &key)
    return value if value != NULL else table_add(table, &key)


cdef void* next_value(const Table* table, size_t* cursor) noexcept nogil:
    """Each value in the order added, then NULL. The cursor starts at 0."""
    if cursor[0] < table.entries_end and not entry_at(table, cursor[0]).used:
        cursor[0] += CHUNK_BYTES - cursor[0] % CHUNK_BYTES
    if cursor[0] >= table.entries_end:
        return NULL
    entry = entry_at(table, cursor[0])
    cursor[0] += entry_bytes(table, entry.size)
    return entry + 1


cdef void clear_table(Table* table) noexcept nogil:
    """Empties it, and keeps its memory."""
    clear_chunks(&table.entries, table.entries_end)
    table.entries_end = 0
    for index in range(table.pages.size // sizeof(Page)):
        page = <Page*>table.pages.at + index
        memset(page.slots, 0, PAGE_SLOTS * sizeof(Slot))
        page.count = 0


cdef void reset_table(Table* table, size_t value_size) noexcept nogil:
    """Makes a zeroed or used table an empty one, holding no memory."""
    free_chunks(&table.entries)
    free_array(&table.slot_pages)
    free_buffer(&table.pages)
    free_buffer(&table.directory)
    memset(table, 0, sizeof(Table))
    table.value_size = padded(value_size)
