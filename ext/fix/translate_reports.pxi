# A report in another FIX version: its fields are put into that version's layout, with its values.

cdef struct Translation:
    Buffer* out
    const Message* report
    Version version
    const ReportLayout* layout
    char* is_done  # by field


cdef inline char exec_type_of(const Message* report) noexcept nogil:
    """ExecType as FIX 4.4 has it, whichever version the report is in."""
    exec_type, transaction = get_char(report, ExecType), get_char(report, ExecTransType)
    if transaction in b"123":
        return c'H' if transaction == c'1' else c'G' if transaction == c'2' else c'I'
    if not exec_type:
        return c'F' if parse_rounded(get(report, LastQty)) > 0 else get_char(report, OrdStatus)
    return c'F' if exec_type in b"12" else exec_type


cdef inline int64_t quote_status_of_ack(const Message* ack) noexcept nogil:
    """QuoteAckStatus as a QuoteStatus: accepted, rejected, or else pending."""
    status = parse_count(get(ack, QuoteAckStatus))
    return 0 if status == 1 else 5 if status == 2 else 10


cdef void put_exec_type(Buffer* out, const Message* report, Version version) noexcept nogil:
    exec_type, status = exec_type_of(report), get_char(report, OrdStatus)
    if exec_type == c'J' and version != FIX50SP2:
        exec_type = c'F'  # a trade held for clearing is the fill; its release only restates
    if version == FIX42:
        put_char_field(
            out, ExecTransType,
            c'1' if exec_type == c'H' else c'2' if exec_type == c'G'
            else c'3' if exec_type == c'I' else c'0',
        )
        if exec_type == c'F':
            exec_type = c'2' if status == c'2' else c'1'
        elif exec_type in b"GHI":
            exec_type = status or c'0'
    elif exec_type in b"12":  # taken from OrdStatus, with no fill
        exec_type = c'I'
    if exec_type > (c'E' if version == FIX42 else c'I') and version != FIX50SP2:
        exec_type = c'D'  # Restated is the nearest to the newer kinds, such as Triggered
    put_char_field(out, ExecType, exec_type or c'D')


cdef char translated_status(const Message* report, char status, Version version) noexcept nogil:
    """Only FIX 4.2 has the status Replaced, for an order that has no fills."""
    if version == FIX42:
        return c'5' if status == c'0' and get_char(report, ExecType) == c'5' else status
    if status == c'5':
        return c'1' if parse_rounded(get(report, CumQty)) > 0 else c'0'
    return status


cdef void put_stand_in(const Translation* translation, int32_t tag) noexcept nogil:
    """For a field that this version requires and the report lacks."""
    out, report = translation.out, translation.report
    if tag == QuoteStatus and has(report, QuoteAckStatus):
        status = quote_status_of_ack(report)
        put_count_field(out, tag, status if status != 10 or translation.version != FIX42 else 0)
    elif tag in (AvgPx, LastPx, LastQty, QuoteStatus):
        put_count_field(out, tag, 0)
    elif tag in (OrderID, ClOrdID, OrigClOrdID, ExecID, QuoteID, TradeReportID):
        put_field(out, tag, literal("NONE"))
    elif tag == Symbol:
        put_field(out, tag, literal("[N/A]"))
    elif tag == ExecType and report.type == ExecutionReport:
        put_exec_type(out, report, translation.version)
    elif tag == ExecType:
        put_char_field(out, tag, c'8' if get_char(report, TrdRptStatus) == c'1' else c'F')
    elif tag == MassActionReportID:
        put_field(out, tag, get(report, OrderID))
    elif tag == PreviouslyReported:
        put_char_field(out, tag, c'N')
    elif tag == TradeDate:
        put_field(out, tag, or_else(clipped(get(report, TransactTime), 8), "19700101"))
    elif tag == TransactTime:
        put_tag(out, tag)
        put_slice(out, or_else(get(report, TradeDate), "19700101"))
        put(out, "-00:00:00\x01")
    elif tag == NoSides:
        put(out, "552=1\x0154=7\x0137=NONE\x01")  # undisclosed


cdef bint goes_as_it_is(const Translation* translation, int32_t tag) noexcept nogil:
    if is_user_defined(tag) or traits_of(tag) & HEADER:
        return True
    return translation.version == FIX50SP2 and not (
        0 <= tag < LAYOUT_TAGS and translation.layout.is_older[tag]
    )


cdef void put_extras(const Translation* translation, uint32_t index) noexcept nogil:
    """Fields that no layout has stay behind the field that they followed, in a group or not."""
    report = translation.report
    while index < report.end and not translation.is_done[index]:
        if not goes_as_it_is(translation, report.fields[index].tag):
            return
        put_slice(translation.out, raw_fields(report, index, index + 1))
        translation.is_done[index] = True
        index += 1


cdef void put_translated(const Translation* translation, uint32_t index) noexcept nogil:
    out, report, version = translation.out, translation.report, translation.version
    tag, value = report.fields[index].tag, value_at(report, index)
    if tag == ExecType:
        put_exec_type(out, report, version)
    elif tag == OrdStatus and value.size == 1:
        put_char_field(out, tag, translated_status(report, value.at[0], version))
    elif tag in (LastQty, LastPx) and report.type == ExecutionReport:
        if version == FIX50SP2 or get_char(report, ExecType) != c'K':  # or it would fill again
            put_field(out, tag, value)
    elif tag != ExecTransType:
        put_in_version(out, version, tag, value)
    put_extras(translation, index + 1)


cdef bint next_kept_entry(
    const Translation* translation, int32_t delimiter, uint32_t end, Span* entry
) noexcept nogil:
    """An entry cannot do without its first field, so it goes if the version lacks that value."""
    report = translation.report
    while (begin := index_in(report, Span(entry.end, end), delimiter)):
        entry[0] = Span(begin, index_in(report, Span(begin + 1, end), delimiter) or end)
        if value_in(translation.version, delimiter, value_at(report, begin)).size:
            return True
    return False


cdef void put_place(const Translation* translation, const Place* place, Span span) noexcept nogil:
    """The field for that place, or the whole group, from among the fields of the span."""
    report, before = translation.report, translation.out.size
    index = index_in(report, span, place.tag)
    if not index and place.is_inherited:
        index = report.first[place.tag]
    if index and place.size == 1:
        put_translated(translation, index)
    elif index:
        put_group(translation, place, Span(index, span.end))
    if place.is_required and translation.out.size == before:
        put_stand_in(translation, place.tag)


cdef void put_group(const Translation* translation, const Place* group, Span span) noexcept nogil:
    cdef Span entry = Span(0, span.begin)
    cdef size_t count = 0
    delimiter = (group + 1).tag
    while next_kept_entry(translation, delimiter, span.end, &entry):
        count += 1
    if count:
        put_count_field(translation.out, group.tag, count)
    entry = Span(0, span.begin)
    while next_kept_entry(translation, delimiter, span.end, &entry):
        inner = group + 1
        while inner < group + group.size:
            put_place(translation, inner, entry)
            inner += inner.size


cdef void put_renamed_fields(const Translation* translation) noexcept nogil:
    """What the versions say under different tags."""
    out, report, layout = translation.out, translation.report, translation.layout
    if translation.version == FIX42:
        for field in ROLE_FIELDS:
            if layout.outer[field.tag]:
                put_role_field(out, report, field)
    elif layout.outer[<int>NoPartyIDs]:
        put_roles_as_parties(out, report)
    if translation.version == FIX50SP2:
        return
    if layout.outer[<int>MaxFloor] and not has(report, MaxFloor):
        put_field(out, MaxFloor, get(report, DisplayQty))
    if layout.outer[<int>LastLiquidityInd] and not has(report, LastLiquidityInd):
        if has(report, AggressorIndicator):
            put_count_field(out, LastLiquidityInd, 2 if is_set(report, AggressorIndicator) else 1)


cdef void translate_report(Buffer* out, const Message* report, Version version) noexcept nogil:
    layout = layout_of(report.type, version)
    if layout == NULL:  # nothing is known of it
        put_slice(out, raw_fields(report, 1, report.end))
        return
    cdef Buffer marks = Buffer(NULL, 0, 0)
    is_done = <char*>memset(reserve(&marks, report.end), 0, report.end)
    cdef Translation translation = Translation(out, report, version, layout, is_done)
    for index in range(1, report.end):
        tag = report.fields[index].tag
        if 0 < tag < LAYOUT_TAGS and layout.outer[tag] and report.first[tag] == index:
            put_place(&translation, place_at(layout, layout.outer[tag]), Span(index, report.end))
        else:
            put_extras(&translation, index)
    for index in range(layout.required.size // sizeof(uint16_t)):
        tag = place_at(layout, (<uint16_t*>layout.required.at)[index]).tag
        if not has(report, tag):
            put_stand_in(&translation, tag)
    put_renamed_fields(&translation)
    free_buffer(&marks)
