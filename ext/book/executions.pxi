# Each ExecID that a venue has used for an order: how it was told, and what it traded.

cdef enum:
    MAX_EXEC_ID_BYTES = 256
    UNHASHED_EXECUTIONS = 4  # most orders have no more, and walking them saves a cache miss


cdef struct Execution:
    int64_t quantity  # of a fill as it now stands, in 10^-8 of a lot
    int64_t price  # NO_PRICE if it is not known, or is an earlier day's
    wide value
    Execution* original  # of a cancel, correction or second name: the fill that has its figures
    Execution* next
    uint32_t told_as  # a bit for each ExecType that it has come with


cdef inline uint32_t bit_of(char exec_type) noexcept nogil:
    return 1U << min(<uint8_t>(exec_type - c'0'), <uint8_t>31)


cdef inline Slice exec_id_of(const Execution* execution) noexcept nogil:
    key = key_text(execution, sizeof(Execution))
    return Slice(key.at + sizeof(uint64_t), key.size - sizeof(uint64_t))


cdef inline Slice execution_key(Book* book, const History* history, Slice exec_id) noexcept nogil:
    """Both sides of a trade may share an ExecID, so the order is part of the key."""
    key = cleared(&book.execution_key)
    put_slice(key, Slice(<const char*>&history, sizeof(uint64_t)))
    put_slice(key, exec_id)
    return contents(key)


cdef inline Execution* find_execution(
    Book* book, const History* history, Slice exec_id
) noexcept nogil:
    exec_id, execution = last_bytes(exec_id, MAX_EXEC_ID_BYTES), history.executions
    for _ in range(UNHASHED_EXECUTIONS):
        if execution == NULL or same(exec_id_of(execution), exec_id):
            return execution
        execution = execution.next
    return <Execution*>lookup(&book.executions, 0, execution_key(book, history, exec_id))


cdef inline uint32_t how_told(Book* book, const History* history, Slice exec_id) noexcept nogil:
    """Its `told_as`, or 0 if it is new or empty."""
    execution = find_execution(book, history, exec_id) if exec_id.size else NULL
    return execution.told_as if execution != NULL else 0


cdef inline Execution* reach_execution(Book* book, History* history, Slice exec_id) noexcept nogil:
    """The list has the first few in order, and then the rest from the latest back."""
    if (execution := find_execution(book, history, exec_id)) != NULL:
        return execution
    text = execution_key(book, history, last_bytes(exec_id, MAX_EXEC_ID_BYTES))
    cdef Key key = Key(text, 0, 0)
    cdef size_t before = 0
    link = &history.executions
    while link[0] != NULL and before < UNHASHED_EXECUTIONS:
        link, before = &link[0].next, before + 1
    if before < UNHASHED_EXECUTIONS:
        execution = <Execution*>table_append(&book.executions, &key)
    else:
        execution = <Execution*>find_or_add(&book.executions, 0, text)
    execution.price, execution.next, link[0] = NO_PRICE, link[0], execution
    return execution


cdef inline Execution* find_fill(Book* book, const History* history, Slice exec_id) noexcept nogil:
    """By its own ExecID, or by that of a report which amended it."""
    execution = find_execution(book, history, exec_id) if exec_id.size else NULL
    return execution.original if execution != NULL and execution.original != NULL else execution


cdef inline void record_progress(
    Journal* journal, ProgressImage image, Slice exec_id
) noexcept nogil:
    add_record(journal, PROGRESS, 0, &image, sizeof(image), last_bytes(exec_id, MAX_EXEC_ID_BYTES))


cdef void record_last_terms(
    Journal* journal, const Ticket* first, const History* history, int side
) noexcept nogil:
    image = image_of_progress(first, history, side)
    image.has_last_terms = True
    record_progress(journal, image, Slice(<const char*>&history.last_terms, sizeof(LastTerms)))
