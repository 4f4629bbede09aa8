# Memos: what the Python side keeps in the journal. The latest value of each key is state, and an
# empty one removes it. A MEMO record is the key, a zero byte, and the value.

cdef void record_memo(Journal* journal, str key, bytes value):
    payload = key.encode() + b"\0" + value
    add_record(journal, MEMO, 0, NULL, 0, slice_of(payload))


cdef void keep_memo(dict memos, str key, bytes value):
    if value:
        memos[key] = value
    else:
        memos.pop(key, None)


cdef str restore_memo(dict memos, const Record* record):
    """Returns its key."""
    key, _, value = bytes_of(payload_after(record, 0)).partition(b"\0")
    name = key.decode(errors="replace")
    keep_memo(memos, name, value)
    return name
