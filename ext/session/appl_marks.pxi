# Recovery by application sequence number: how far each of a venue's ApplIDs has been taken today.
#
# A mark moves in the same frame as all that its message did, so a crash keeps both or neither.

cdef enum:
    MAX_APPL_IDS = 256  # past this, the one that has rested longest is forgotten
    MAX_APPL_ID_BYTES = 120


cdef struct ApplMark:
    int64_t seq_num
    size_t id_size
    char[MAX_APPL_ID_BYTES] id


cdef inline size_t appl_mark_count(const Session* venue) noexcept nogil:
    return venue.appl_marks.size // sizeof(ApplMark)


cdef inline ApplMark* appl_mark_at(const Session* venue, size_t index) noexcept nogil:
    return <ApplMark*>venue.appl_marks.at + index


cdef inline Slice appl_id_of(const ApplMark* mark) noexcept nogil:
    return Slice(&mark.id[0], mark.id_size)


cdef ApplMark* find_appl_mark(const Session* venue, Slice id) noexcept nogil:
    for back in range(appl_mark_count(venue)):
        mark = appl_mark_at(venue, appl_mark_count(venue) - 1 - back)
        if same(appl_id_of(mark), id):
            return mark
    return NULL


cdef ApplMark* set_appl_mark(Session* venue, Slice id, int64_t seq_num) noexcept nogil:
    marks, mark = &venue.appl_marks, find_appl_mark(venue, id)
    if mark == NULL and appl_mark_count(venue) == MAX_APPL_IDS:
        mark = appl_mark_at(venue, 0)
    if mark != NULL:
        marks.size -= sizeof(ApplMark)
        memmove(mark, mark + 1, marks.at + marks.size - <char*>mark)
    mark = <ApplMark*>extend(marks, sizeof(ApplMark))
    mark.seq_num, mark.id_size = seq_num, id.size
    if id.size:
        memcpy(mark.id, id.at, id.size)
    return mark


cdef void record_appl_mark(
    Journal* journal, const Session* venue, const ApplMark* mark
) noexcept nogil:
    """An APPL_MARK record is the ApplSeqNum, then the ApplID."""
    add_record(journal, APPL_MARK, venue.index, &mark.seq_num, sizeof(int64_t), appl_id_of(mark))


cdef void record_appl_marks(Journal* journal, const Session* venue) noexcept nogil:
    for index in range(appl_mark_count(venue)):
        record_appl_mark(journal, venue, appl_mark_at(venue, index))


cdef bint pass_appl_mark(Wire* wire, Session* venue, const Message* message) noexcept nogil:
    """Returns whether the message is news by its number. One that has none always is."""
    id, seq_num = get(message, ApplID), parse_count(get(message, ApplSeqNum))
    if seq_num <= 0 or id.size > MAX_APPL_ID_BYTES:
        return True
    mark = find_appl_mark(venue, id)
    if mark != NULL and seq_num <= mark.seq_num:
        # A snapshot of prices may bear the number of the last change that it includes.
        return seq_num == mark.seq_num and message.type == MarketDataSnapshotFullRefresh
    mark = set_appl_mark(venue, id, seq_num)
    if not (wire.journal.space_is_low and is_market_data(message.type)):
        record_appl_mark(wire.journal, venue, mark)
    return True


cdef inline bint may_be_replayed(const Session* venue, const Message* message) noexcept nogil:
    return venue.recovers_by_application and (
        has(message, ApplSeqNum) or is_set(message, PossResend)
    )


cdef void put_last_appl_mark(Buffer* draft, const Session* venue) noexcept nogil:
    if appl_mark_count(venue):
        mark = appl_mark_at(venue, appl_mark_count(venue) - 1)
        put_field(draft, ApplID, appl_id_of(mark))
        put_count_field(draft, ApplSeqNum, mark.seq_num)
