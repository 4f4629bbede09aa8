# The scanner, for Python's use off the order path.

def peek_logon(const uint8_t[::1] data, size_t most):
    cdef Message logon
    cdef size_t used
    memset(&logon, 0, sizeof(logon))
    try:
        framing = scan(&logon, view_of(data), most, &used) if data.shape[0] else PARTIAL
        if framing == PARTIAL:
            return None
        if framing != WHOLE:
            raise ValueError(describe_framing(framing).decode())
        if logon.type != Logon:
            raise ValueError("the first message is not a Logon")
        # FIX 4.2 has no Password field, so RawData is customary there.
        password = get(&logon, Password if has(&logon, Password) else RawData)
        return results.Logon(
            text_of(get(&logon, BeginString)), text_of(get(&logon, SenderCompID)),
            text_of(get(&logon, TargetCompID)), bytes_of(password),
        )
    finally:
        free_message(&logon)


def read_fields(bytes text):
    cdef Message message
    memset(&message, 0, sizeof(message))
    try:
        if text.endswith(b"\x01"):
            scan_body(&message, OTHER_TYPE, slice_of(text))
        fields = {}
        for index in range(1, message.end):
            fields.setdefault(message.fields[index].tag, text_of(value_at(&message, index)))
        return fields
    finally:
        free_message(&message)
