# Translating a message's body between FIX versions. Only what differs is touched.

cdef enum:
    FIRST_USER_TAG = 5000


cdef inline bint version_has(Version version, uint16_t type) noexcept nogil:
    return version != FIX42 or type not in (
        NewOrderMultileg, NewOrderCross, OrderMassCancelRequest, OrderMassCancelReport,
        QuoteStatusReport, TradeCaptureReport, TradeCaptureReportAck,
    )


cdef inline bint is_newer_than(int32_t tag, Version version) noexcept nogil:
    if version == FIX50SP2 or FIRST_USER_TAG <= tag < 40000:
        return False
    return tag > (446 if version == FIX42 else 956)


cdef bint report_lacks(uint16_t type, int32_t tag, Version version) noexcept nogil:
    """Whether a standard tag has no place in that version's report."""
    if is_newer_than(tag, version):
        return True
    if version != FIX42:
        if tag in (ExecTransType, 47, 76, 109, MaturityDay, 314, 439, 440):
            return True
        if version == FIX44 and type == ExecutionReport:
            return tag in (70, 100, 278, 570, 574, 768, 769, 770, 771, TrdType, 829, 880)
        return version == FIX44 and type == OrderCancelReject and traits_of(tag) & PARTIES
    if traits_of(tag) & HEADER:
        return False
    if type == QuoteStatusReport:  # becomes a QuoteAcknowledgement
        return tag < FIRST_USER_TAG and tag not in (QuoteID, QuoteStatus, QuoteRejectReason, Text)
    if type == MassQuoteAcknowledgement:
        return tag in (Account, Currency, OrdType, TransactTime, 62) or BidPx <= tag <= OfferSize
    if type == OrderCancelReject:
        return tag in (75, 229)
    return tag in (70, 100, 118, 278, PriceType) or 136 <= tag <= 139 or (
        218 <= tag <= 260 and tag not in (223, ContractMultiplier)
    )


cdef bint request_lacks(int32_t tag, Version version) noexcept nogil:
    """Only what was checked or moved to the header is dropped. The venue judges the rest."""
    if version != FIX42:
        return tag == MaturityDay or version == FIX44 and tag in (ExerciseStyle, QuoteMsgID, 2376)
    return traits_of(tag) & PARTIES or tag in (
        CFICode, ExerciseStyle, MaturityDate, OrdStatusReqID, PriceType, QtyType, QuoteMsgID
    )


cdef inline char exec_type_of(const Message* report) noexcept nogil:
    """ExecType as FIX 4.4 has it, whichever version the report is in."""
    exec_type, transaction = get_char(report, ExecType), get_char(report, ExecTransType)
    if transaction in b"123":
        return c'H' if transaction == c'1' else c'G' if transaction == c'2' else c'I'
    if not exec_type:
        return c'F' if parse_price(get(report, LastQty)) > 0 else get_char(report, OrdStatus)
    return c'F' if exec_type in b"12" else exec_type


cdef void put_exec_type(Buffer* out, const Message* report, Version version) noexcept nogil:
    exec_type, status = exec_type_of(report), get_char(report, OrdStatus)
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
    if exec_type > (c'E' if version == FIX42 else c'I') and version != FIX50SP2:
        exec_type = c'D'  # Restated is the nearest to the newer kinds, such as Triggered
    put_char_field(out, ExecType, exec_type or c'D')


cdef char translated_status(const Message* report, Version version) noexcept nogil:
    """Only FIX 4.2 has the status Replaced, for an order that has no fills."""
    status = get_char(report, OrdStatus)
    if version == FIX42:
        return c'5' if status == c'0' and get_char(report, ExecType) == c'5' else status
    if status == c'5':
        return c'1' if parse_price(get(report, CumQty)) > 0 else c'0'
    return status


cdef int64_t translated_code(int32_t tag, int64_t code, Version version) noexcept nogil:
    """A reason that the version lacks becomes its nearest to "other"."""
    if version == FIX50SP2:
        return code
    if tag == OrdRejReason:
        if version == FIX42:
            return code if code <= 8 else 0
        return code if code <= 15 and code != 12 else 99
    if tag == CxlRejReason:
        return (code if code <= 3 else 2) if version == FIX42 else (code if code <= 6 else 99)
    if tag == QuoteRejectReason:
        return code if code <= 9 else 3 if version == FIX42 else 99
    if version == FIX42:  # QuoteStatus
        return code if code <= 5 else 1 if code in (6, 7, 14, 15, 17) else 5 if code == 9 else 0
    return code if code <= 15 else 6 if code == 17 else 0


cdef void translate_report(Buffer* out, const Message* report, Version version) noexcept nogil:
    for index in range(1, report.end):
        tag = report.fields[index].tag
        code = parse_count(value_at(report, index))
        if tag == ExecType and report.type == ExecutionReport:
            put_exec_type(out, report, version)
        elif tag == OrdStatus and has(report, OrdStatus) and translated_status(report, version):
            put_char_field(out, OrdStatus, translated_status(report, version))
        elif tag in (OrdRejReason, CxlRejReason, QuoteRejectReason, QuoteStatus) and code >= 0:
            put_count_field(out, tag, translated_code(tag, code, version))
        elif tag == AggressorIndicator and version == FIX44 and not has(report, LastLiquidityInd):
            put_count_field(out, LastLiquidityInd, 2 if is_set(report, tag) else 1)
        elif tag == DisplayQty and version != FIX50SP2 and not has(report, MaxFloor):
            put_field(out, MaxFloor, value_at(report, index))
        elif tag != ExecTransType and not report_lacks(report.type, tag, version):
            put_slice(out, raw_fields(report, index, index + 1))
    # What older versions require and newer ones do not.
    if report.type == ExecutionReport and not has(report, AvgPx) and version != FIX50SP2:
        put_count_field(out, AvgPx, 0)
    if report.type == ExecutionReport and not has(report, Symbol) and version == FIX42:
        put_field(out, Symbol, literal("[N/A]"))
    if report.type == OrderCancelReject and not has(report, OrigClOrdID):
        put_field(out, OrigClOrdID, literal("NONE"))
    if report.type == TradeCaptureReportAck and not has(report, ExecType):
        put_char_field(out, ExecType, c'8' if get_char(report, TrdRptStatus) == c'1' else c'F')
    if report.type == OrderMassCancelReport and version == FIX50SP2:
        put_field(out, MassActionReportID, get(report, OrderID))


cdef void translate_request(Buffer* out, const Message* request, Version version) noexcept nogil:
    for index in range(1, request.end):
        tag = request.fields[index].tag
        if tag == DisplayQty and version != FIX50SP2 and not has(request, MaxFloor):
            put_field(out, MaxFloor, value_at(request, index))
        elif not request_lacks(tag, version):
            put_slice(out, raw_fields(request, index, index + 1))
    if version == FIX42 and request.type in (NewOrderSingle, OrderCancelReplaceRequest):
        if not has(request, HandlInst):
            put_char_field(out, HandlInst, c'1')
