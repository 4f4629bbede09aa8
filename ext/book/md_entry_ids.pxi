# From an MDEntryID to its instrument, for an update that carries nothing else. Unlike a Table it
# forgets, so it is only as large as the books and trades that are kept.

cdef enum:
    ID_BUCKETS = 1 << 15


cdef struct MDEntryIndex:
    uint64_t id
    uint32_t holders  # a venue may use one id in many instruments
    uint32_t instruments  # their indexes, exclusive-ored: with one holder, its index


cdef uint64_t md_entry_id(uint16_t feed, Slice text) noexcept nogil:
    """0 for none. It is journaled, so it is the same in every run."""
    cdef uint64_t id = fold(HASH_FACTOR + feed, HASH_FACTOR)
    for index in range(text.size):
        id = fold(id ^ <uint8_t>text.at[index], HASH_FACTOR)
    return (id or 1) if text.size else 0


cdef inline Buffer* bucket_of(Array* ids, uint64_t id) noexcept nogil:
    return <Buffer*>reach_item(ids, id % ID_BUCKETS, sizeof(Buffer))


cdef MDEntryIndex* find_md_entry_id(Array* ids, uint64_t id) noexcept nogil:
    bucket = bucket_of(ids, id)
    for index in range(bucket.size // sizeof(MDEntryIndex)):
        if (<MDEntryIndex*>bucket.at)[index].id == id:
            return <MDEntryIndex*>bucket.at + index
    return NULL


cdef void count_md_entry_id(
    Array* ids, uint64_t id, uint32_t instrument, int change
) noexcept nogil:
    """`change` is 1 when the instrument takes the id, and -1 when it lets go."""
    if not id:
        return
    bucket, found = bucket_of(ids, id), find_md_entry_id(ids, id)
    if found == NULL:
        found = <MDEntryIndex*>extend(bucket, sizeof(MDEntryIndex))
        found[0] = MDEntryIndex(id, 0, 0)
    found.holders += change
    found.instruments ^= instrument
    if not found.holders:
        bucket.size -= sizeof(MDEntryIndex)
        found[0] = (<MDEntryIndex*>(bucket.at + bucket.size))[0]


cdef void free_md_entry_ids(Array* ids) noexcept nogil:
    for index in range(ids.count):
        free_buffer(bucket_of(ids, index))
    free_array(ids)
