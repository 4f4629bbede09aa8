# The time, which the caller supplies, and FIX's UTCTimestamp.

cdef extern from *:
    const int64_t MILLISECOND "1000000LL"
    const int64_t SECOND "1000000000LL"

cdef enum:
    STAMP_BYTES = 21  # to the millisecond, which every FIX version accepts
    LONGEST_STAMP_BYTES = 27
    WHOLE_SECONDS_BYTES = 17
    NO_TIME = -1


cdef struct Time:
    int64_t wall_ns  # UTC, for timestamps
    int64_t steady_ns  # never steps back, even across a restart: for windows and timeouts


cdef struct Stamp:
    int64_t millisecond
    char[LONGEST_STAMP_BYTES] text


cdef inline int64_t days_since_epoch(int64_t year, int64_t month, int64_t day) noexcept nogil:
    # Counting years from March puts the leap day last.
    if month <= 2:
        year -= 1
        month += 12
    leap_days = year // 4 - year // 100 + year // 400
    return 365 * year + leap_days + (153 * (month - 3) + 2) // 5 + day - 719469


cdef inline int64_t days_in_month(int64_t year, int64_t month) noexcept nogil:
    return days_since_epoch(year, month + 1, 1) - days_since_epoch(year, month, 1)


cdef inline int64_t two_digits(const char* at) noexcept nogil:
    """0 to 99, or else a number too large for any part of a timestamp."""
    if is_digit(at[0]) & is_digit(at[1]):
        return (at[0] - c'0') * 10 + (at[1] - c'0')
    return 10000


cdef int64_t parse_date(Slice text) noexcept nogil:
    """YYYYMMDD as days since 1970 (0 for earlier dates), or NO_TIME."""
    if text.size != 8:
        return NO_TIME
    year = two_digits(text.at) * 100 + two_digits(text.at + 2)
    month, day = two_digits(text.at + 4), two_digits(text.at + 6)
    if year > 9999 or not 1 <= month <= 12 or not 1 <= day <= days_in_month(year, month):
        return NO_TIME
    return max(0, days_since_epoch(year, month, day))


cdef inline int64_t parse_milliseconds(Slice decimals) noexcept nogil:
    """Nothing, or a point and up to twelve digits. Else NO_TIME."""
    cdef int64_t number = 0
    if not decimals.size:
        return 0
    if decimals.at[0] != c'.' or not 2 <= decimals.size <= 13:
        return NO_TIME
    for index in range(1, decimals.size):
        if not is_digit(decimals.at[index]):
            return NO_TIME
        if index <= 3:
            number = number * 10 + (decimals.at[index] - c'0')
    return number if decimals.size > 3 else number * <int64_t>TENS[4 - decimals.size]


cdef int64_t parse_time_of_day(Slice text) noexcept nogil:
    """HH:MM:SS with up to twelve decimals, in milliseconds, or NO_TIME."""
    if text.size < 8 or text.at[2] != c':' or text.at[5] != c':':
        return NO_TIME
    hour, minute, second = two_digits(text.at), two_digits(text.at + 3), two_digits(text.at + 6)
    milliseconds = parse_milliseconds(Slice(text.at + 8, text.size - 8))
    if hour > 23 or minute > 59 or second > 60 or milliseconds == NO_TIME:
        return NO_TIME
    return ((hour * 60 + minute) * 60 + second) * 1000 + milliseconds


# Nearly every timestamp is in the same second as the one before it.
cdef char[WHOLE_SECONDS_BYTES] latest_second_text
cdef int64_t latest_second_ms = NO_TIME


cdef void parse_second(const char* text) noexcept nogil:
    global latest_second_ms
    memcpy(latest_second_text, text, WHOLE_SECONDS_BYTES)
    date, time = parse_date(Slice(text, 8)), parse_time_of_day(Slice(text + 9, 8))
    cdef bint is_valid = text[8] == c'-' and date != NO_TIME and time != NO_TIME
    latest_second_ms = date * 86400000 + time if is_valid else NO_TIME


cdef inline int64_t parse_timestamp_ms(Slice text) noexcept nogil:
    if text.size < WHOLE_SECONDS_BYTES:
        return NO_TIME
    if memcmp(text.at, latest_second_text, WHOLE_SECONDS_BYTES):
        parse_second(text.at)
    decimals = Slice(text.at + WHOLE_SECONDS_BYTES, text.size - WHOLE_SECONDS_BYTES)
    milliseconds = parse_milliseconds(decimals)
    if latest_second_ms == NO_TIME or milliseconds == NO_TIME:
        return NO_TIME
    return latest_second_ms + milliseconds


cdef void write_date(char* at, int64_t days) noexcept nogil:
    cdef int64_t year = 1970 + days // 366, month = 1
    while days_since_epoch(year + 1, 1, 1) <= days:
        year += 1
    while month < 12 and days_since_epoch(year, month + 1, 1) <= days:
        month += 1
    write_digits(at, year * 10000 + month * 100 + days - days_since_epoch(year, month, 1) + 1, 8)


cdef inline Slice stamp_text(Stamp* stamp, int64_t wall_ns, int decimals) noexcept nogil:
    """Formats only what changed since the stamp was last used."""
    cdef int64_t millisecond = wall_ns // MILLISECOND, second = wall_ns // SECOND
    if millisecond != stamp.millisecond:
        if second != stamp.millisecond // 1000:
            memcpy(stamp.text, b"YYYYMMDD-HH:MM:SS.", 18)
            write_date(stamp.text, second // 86400)
            write_digits(stamp.text + 9, second // 3600 % 24, 2)
            write_digits(stamp.text + 12, second // 60 % 60, 2)
            write_digits(stamp.text + 15, second % 60, 2)
        write_digits(stamp.text + 18, millisecond % 1000, 3)
        stamp.millisecond = millisecond
    if decimals > 3:
        write_digits(stamp.text + STAMP_BYTES, wall_ns % MILLISECOND, 6)
    cdef size_t size = WHOLE_SECONDS_BYTES + (decimals > 0) + decimals
    return clipped(Slice(&stamp.text[0], size), LONGEST_STAMP_BYTES)
