# Ledgers and fills from their records. Versions 1 to 3 kept results, which load as one run whose
# reports have no digests.

cdef enum:
    # Among what version 3 says that an ExecID has come with.
    V3_AMENDED_AHEAD = 1 << 1
    V3_HELD = 1 << 26
    # Among its flags of an order.
    V3_WAS_AMENDED = 2
    V3_WAS_GUESSED = 4
    V3_KEEPS_NO_CUM_QTY = 8


cdef struct ProgressImage:
    # The payload of a PROGRESS_V3 record, followed by an ExecID or by LastVersion.
    uint64_t order_id
    int64_t cum_qty
    int64_t base  # traded before CumQty last started afresh
    int64_t booked
    uint32_t reported_as
    char status
    uint8_t side
    uint8_t flags
    uint8_t has_last_version


cdef inline bint is_known(Book* book, uint32_t party, uint32_t instrument, int side) noexcept nogil:
    if party >= book.parties.count or instrument >= MAX_INSTRUMENTS or side > SELL:
        return False
    reach_instrument(book, instrument)
    return True


cdef inline bint is_sound(const Run* run) noexcept nogil:
    largest = max(magnitude(run.reported), magnitude(run.shown), magnitude(run.start))
    return largest <= 2 * MAX_QUANTITY


cdef bint restore_ledger(Book* book, const Record* record) noexcept nogil:
    image = <const LedgerImage*>(record + 1)
    if image.side > SELL or image.earlier_count > EARLIER_RUNS:
        return False
    first, size = find_id_entry(&book.ids, image.order_id), image.earlier_count * sizeof(Run)
    rest = record_text(record)
    if first == NULL or rest.size not in (size, size + sizeof(LastVersion)):
        return False
    ledger = ledger_of(book, first, image.side)
    if size and ledger.earlier == NULL:
        ledger.earlier = <Run*>allocate(&book.ledgers, EARLIER_RUNS * sizeof(Run))
    copy_bytes(<char*>ledger.earlier, rest.at, size)
    copy_bytes(<char*>&ledger.last_version, rest.at + size, rest.size - size)
    if image.flags & IN_REVIEW:
        review_later(book, first, ledger)
    ledger.run, ledger.earlier_count, ledger.status = image.run, image.earlier_count, image.status
    ledger.flags, ledger.break_id = image.flags, image.break_id
    note_digest(ledger, image.digest)
    for index in range(<size_t>ledger.earlier_count + 1):
        if not is_sound(run_at(ledger, index)):
            return False
    return True


cdef bint restore_progress(Book* book, const Record* record) noexcept nogil:
    image = <const ProgressImage*>(record + 1)
    if image.side > SELL:
        return False
    first = find_id_entry(&book.ids, image.order_id)
    rest = record_text(record)
    if first == NULL or image.has_last_version and rest.size != sizeof(LastVersion):
        return False
    ledger = ledger_of(book, first, image.side)
    ledger.run.start = image.booked - image.base - ledger.run.reported - ledger.inferred
    ledger.run.shown, ledger.status = image.booked - image.base, image.status
    ledger.flags = (
        (WAS_AMENDED | IS_IRREGULAR if image.flags & V3_WAS_AMENDED else 0)
        | (IS_IRREGULAR if image.base else 0)
        | (FILLS_UNSURE if image.flags & V3_WAS_GUESSED else 0)
        | (KEEPS_NO_CUM_QTY if image.flags & V3_KEEPS_NO_CUM_QTY else 0)
    )
    fill = find_fill(book, ledger, 0, rest) if not image.has_last_version else NULL
    if image.has_last_version:
        ledger.last_version = (<const LastVersion*>rest.at)[0]
    elif fill != NULL and image.reported_as & V3_HELD:
        fill.facts.exec_type = c'J'
    elif fill == NULL and rest.size and image.reported_as & V3_AMENDED_AHEAD:
        add_fill(book, ledger, 0, rest).facts.marks = OVERTAKEN
    return is_sound(&ledger.run)


cdef inline bint read_fill_record(
    const Record* record, FillImage* image, Slice* name, Slice* original
) noexcept nogil:
    read_image(record, image, sizeof(FillImage))
    names = record_text(record)
    if not is_whole_record(record) or names.size < image.name_size:
        return False
    if record.kind == FILL_V3:
        image.facts.exec_type = c'F'
    name[0], original[0] = clipped(names, image.name_size), after(names, image.name_size)
    return image.family < MAX_FAMILIES and image.facts.leg <= MAX_LEGS


cdef Slice name_in_v4(Slice name) noexcept nogil:
    """A reported trade was one fill, whatever its parts."""
    return literal(INFERRED) if equals(name, "\x01reported") else name


cdef void restore_v3_fill(
    Book* book, Ledger* ledger, FillImage* image, Slice name, Slice amends
) noexcept nogil:
    """An amendment gave the fill's new figures, under a name of its own."""
    name, inferred = name_in_v4(name), ledger.inferred
    fill = find_fill(book, ledger, 0, name_in_v4(amends))
    fill = fill.original if fill != NULL and fill.original != NULL else fill
    if image.flags & (ALREADY_COUNTED | HAS_PRICE) == ALREADY_COUNTED:
        image.price = NO_PRICE
    if fill != NULL and not image.flags & ALREADY_COUNTED:
        image.price = fill.price if image.price == NO_PRICE else image.price
        change = quantity_of(image) - fill.quantity
        apply_fill(book, ledger, image, NULL, name_of(fill), Slice(NULL, 0))
        ledger.run.reported += change - (ledger.inferred - inferred)
    elif fill == NULL:
        taken = find_fill(book, ledger, 0, name)
        if not name.size or taken != NULL and taken.quantity and is_counted(taken):
            put_char(cleared(&book.fill_name), SOH)
            put_count(&book.fill_name, ledger.run.reported)
            name = contents(&book.fill_name)
        image.flags |= 0 if image.flags & (ALREADY_COUNTED | MADE_ELSEWHERE) else IS_EXECUTION
        apply_fill(book, ledger, image, NULL, name, Slice(NULL, 0))
        ledger.run.reported += quantity_of(image) - (ledger.inferred - inferred)
        return
    if name.size and not same(name, name_of(fill)):
        image.facts.exec_type = c'F' if equals(name_of(fill), INFERRED) else c'G'
        apply_fill(book, ledger, image, NULL, name, name_of(fill))


cdef bint restore_read_fill(
    Book* book, const Record* record, FillImage image, Slice name, Slice original
) noexcept nogil:
    if not is_known(book, image.trader, image.instrument, image.side):
        return False
    first = find_id_entry(&book.ids, image.order_id)
    if first == NULL or not are_known_owners(book, image.owners):
        return False
    image.instrument = first.image.instrument  # which an opening leaves out
    ledger = ledger_of(book, first, image.side)
    if record.kind == FILL_V3:
        restore_v3_fill(book, ledger, &image, name, original)
        return True
    if image.flags & IS_USUAL:
        count_usual_fill(ledger, &image)
    apply_fill(book, ledger, &image, NULL, name, original)
    return is_sound(&ledger.run)


cdef bint restore_fill(Book* book, const Record* record) noexcept nogil:
    cdef FillImage image
    cdef Slice name, original
    if not read_fill_record(record, &image, &name, &original):
        return False
    return restore_read_fill(book, record, image, name, original)
