# The time, which the caller supplies, and FIX's UTCTimestamp.

cdef extern from *:
    const int64_t MILLISECOND "1000000LL"
    const int64_t SECOND "1000000000LL"

cdef enum:
    STAMP_BYTES = 21  # to the millisecond, which every FIX version accepts
    NO_TIME = -1


cdef struct Time:
    int64_t wall_ns  # UTC, for timestamps
    int64_t steady_ns  # never steps back, even across a restart: for windows and timeouts


cdef struct Stamp:
    int64_t millisecond
    char[STAMP_BYTES] text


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


cdef inline int64_t parse_time_of_day(Slice text) noexcept nogil:
    """HH:MM:SS with up to nine decimals, in milliseconds, or NO_TIME."""
    cdef int64_t milliseconds = 0, place = 100
    if text.size < 8 or text.size > 18 or text.at[2] != c':' or text.at[5] != c':':
        return NO_TIME
    hour, minute, second = two_digits(text.at), two_digits(text.at + 3), two_digits(text.at + 6)
    if hour > 23 or minute > 59 or second > 60:
        return NO_TIME
    if text.size > 8 and (text.size == 9 or text.at[8] != c'.'):
        return NO_TIME
    for index in range(9, text.size):
        if not is_digit(text.at[index]):
            return NO_TIME
        milliseconds += place * (text.at[index] - c'0')
        place //= 10
    return ((hour * 60 + minute) * 60 + second) * 1000 + milliseconds


# Nearly every timestamp has the date of the one before it.
cdef uint64_t latest_date_text = 0
cdef int64_t latest_date = NO_TIME


cdef inline int64_t parse_timestamp_ms(Slice text) noexcept nogil:
    global latest_date_text, latest_date
    if text.size < 9 or text.at[8] != c'-':
        return NO_TIME
    if load64(text.at) != latest_date_text:
        latest_date_text, latest_date = load64(text.at), parse_date(Slice(text.at, 8))
    time = parse_time_of_day(Slice(text.at + 9, text.size - 9))
    return NO_TIME if latest_date == NO_TIME or time == NO_TIME else latest_date * 86400000 + time


cdef void write_date(char* at, int64_t days) noexcept nogil:
    cdef int64_t year = 1970 + days // 366, month = 1
    while days_since_epoch(year + 1, 1, 1) <= days:
        year += 1
    while month < 12 and days_since_epoch(year, month + 1, 1) <= days:
        month += 1
    write_digits(at, year * 10000 + month * 100 + days - days_since_epoch(year, month, 1) + 1, 8)


cdef inline Slice stamp_text(Stamp* stamp, int64_t wall_ns) noexcept nogil:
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
    return Slice(&stamp.text[0], STAMP_BYTES)
