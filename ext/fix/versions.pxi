# What each FIX version has, of messages and of tags.

cdef enum:
    LAST_TAG_OF_FIX42 = 446
    LAST_TAG_OF_FIX44 = 956
    LAST_EXTENSION_TAG = 2964  # of FIX 5.0 SP2's extension packs, below the user-defined tags


cdef inline bint version_has(Version version, uint16_t type) noexcept nogil:
    return version != FIX42 or type not in (
        NewOrderMultileg, NewOrderCross, OrderMassCancelRequest, OrderMassCancelReport,
        QuoteStatusReport, TradeCaptureReport, TradeCaptureReportAck,
    )


cdef inline bint is_user_defined(int32_t tag) noexcept nogil:
    return 5000 <= tag < 40000


cdef inline bint is_newer_than(int32_t tag, Version version) noexcept nogil:
    if version == FIX50SP2 or is_user_defined(tag):
        return False
    return tag > (LAST_TAG_OF_FIX42 if version == FIX42 else LAST_TAG_OF_FIX44)


cdef inline Version version_of(const Message* message) noexcept nogil:
    """By its BeginString."""
    begin = value_at(message, 1)
    return FIX42 if equals(begin, "FIX.4.2") else FIX44 if equals(begin, "FIX.4.4") else FIX50SP2
