# Reading records back, whichever version wrote them: a frame's in turn, or one by its position.

cdef enum:
    USUAL_RECORD_BYTES = 256


cdef struct Records:
    Input input
    Buffer* unpacked
    uint64_t position  # of the latest
    uint64_t subject
    bint skips_messages  # a packed record of one then has its fixed part alone


cdef inline void read_text(
    Input* input, uint8_t form, const char* record, Buffer* out
) noexcept nogil:
    """`out` is NULL to pass over it."""
    size = read_size(input)
    if form == AS_DIFFERENCES:
        reach = read_size(input)
        if reach > <size_t>(record - input.start):
            input.is_spoilt = True
        else:
            read_differences(input, Input(input.start, record - reach, record, False), size, out)
    elif form >= FROM_MSG_TYPE + PREAMBLES:
        input.is_spoilt = True
    else:
        if form >= FROM_MSG_TYPE and out != NULL:
            put_slice(out, PREAMBLE[form - FROM_MSG_TYPE])
            put_count(out, size)
            put_char(out, SOH)
        copy_input(input, size, out)


cdef inline Head unpack_words(Input* input, uint64_t* subject, Buffer* out) noexcept nogil:
    head = read_head(take_input(input, HEAD_BYTES))
    record = <Record*>extend(cleared(out), sizeof(Record) + 8 * head.words)
    record[0] = Record(8 * head.words, head.kind, head.session)
    read_words(
        input, <uint64_t*>(record + 1), head.words, NULL if is_of_session(head.kind) else subject
    )
    return head


cdef inline const Record* read_record(Records* records) noexcept nogil:
    input, out, start = &records.input, records.unpacked, records.input.at
    if input.end - start < HEAD_BYTES or not is_packed(start):
        input.is_spoilt |= (start - input.start) % 8 != 0
        if take_input(input, sizeof(Record)) != NULL:
            take_input(input, padded((<const Record*>start).size))
        return NULL if input.is_spoilt else <Record*>start
    head = unpack_words(input, &records.subject, out)
    if head.form != NO_TEXT:
        if records.skips_messages and head.kind in (RECEIVED, SENT, HELD):
            read_text(input, head.form, start, NULL)
        else:
            read_text(input, head.form, start, out)
        (<Record*>out.at).size = out.size - sizeof(Record)
    return NULL if input.is_spoilt else <Record*>out.at


cdef inline Records records_of(
    const Frame* frame, Buffer* unpacked, bint skips_messages
) noexcept nogil:
    start = <const char*>frame
    cdef Input input = Input(start, start + sizeof(Frame), start + frame.size, False)
    return Records(input, unpacked, frame.position, 0, skips_messages)


cdef inline const Record* next_record(Records* records) noexcept nogil:
    """Each record of the frame, valid until the next, then NULL. See then if it `is_spoilt`."""
    input = &records.input
    if input.end - input.at < 8 and (input.end - input.at < HEAD_BYTES or not is_packed(input.at)):
        return NULL  # the padding
    records.position = (<const Frame*>input.start).position + (input.at - input.start)
    return read_record(records)


cdef Input read_back(Journal* journal, uint64_t position, size_t size) noexcept nogil:
    """As much of that as there is."""
    journal.reads += 1
    into = reserve(cleared(&journal.fetched), size)
    if position < journal.position:
        size = journal.read_stored(journal.store, position, size, into)
    else:
        offset = min(position - journal.position, journal.staged.size)
        size = min(size, journal.staged.size - offset)
        copy_bytes(into, journal.staged.at + offset, size)
    return Input(into, into, into + size, False)


cdef const Record* fetch(
    Journal* journal, uint64_t position, RecordKind kind, size_t fixed_size, bint with_text=True
) noexcept nogil:
    """A session's record at that position, valid until the next fetch, or NULL if it is gone."""
    cdef size_t size = 0, reach = 0
    input = read_back(journal, position, USUAL_RECORD_BYTES)
    if input.end - input.at < <ssize_t>sizeof(Record):
        return NULL
    record = <const Record*>input.at
    if not is_packed(input.at):
        size = record.size
        take_input(&input, sizeof(Record) + fixed_size)
    else:
        form = unpack_words(&input, NULL, &journal.unpacked).form
        record = <const Record*>journal.unpacked.at
        size = read_size(&input) if form != NO_TEXT else 0
        if form == AS_DIFFERENCES:
            size, reach = most_differences(size), read_size(&input)
    if input.is_spoilt or record.kind != kind or record.size < fixed_size:
        return NULL
    if not with_text:
        return record
    if size > MAX_RECORD_BYTES or reach > min(position, <uint64_t>MAX_REACH_BYTES):
        return NULL
    input = read_back(journal, position - reach, reach + USUAL_RECORD_BYTES + size)
    cdef Records records = Records(input, &journal.unpacked, position, 0, False)
    return read_record(&records) if take_input(&records.input, reach) != NULL else NULL
