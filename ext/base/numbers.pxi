# Exact numbers. A price is an integer of 10^-8; a sum of money, a product of two, is of 10^-16.

cdef enum:
    PRICE_DECIMALS = 8
    MONEY_DECIMALS = 16

cdef extern from *:
    # Macros, so that the C compiler sees constants.
    const int64_t ONE "100000000LL"
    const int64_t MAX_NUMBER "100000000000000000LL"  # 10^9, as a price
    const int64_t NO_PRICE "INT64_MIN"
    const int64_t NO_LIMIT "INT64_MAX"
    # 10^13 euros. Products stop here, so that no sum of them can wrap.
    const wide MAX_MONEY "((wide)100000000000000LL * 1000000000000000LL)"
    const wide NO_MONEY_LIMIT "((wide)1 << 126)"


cdef enum Parsed:
    EXACT
    INEXACT  # well-formed, but above 10^9 or with a ninth decimal
    MALFORMED


cdef inline bint is_digit(char letter) noexcept nogil:
    return <uint8_t>(letter - c'0') < 10


cdef inline int64_t parse_count(Slice text) noexcept nogil:
    """A whole number with no sign, below 10^18, or -1."""
    cdef uint64_t value = 0
    for index in range(text.size):
        if not is_digit(text.at[index]) or value >= <uint64_t>MAX_NUMBER:
            return -1
        value = value * 10 + (text.at[index] - c'0')
    return <int64_t>value if text.size else -1


cdef inline Parsed parse_decimal(Slice text, int64_t* value) noexcept nogil:
    cdef size_t at = text.size and text.at[0] == c'-'
    cdef size_t marks = at
    cdef int64_t whole = 0, fraction = 0, place = ONE
    cdef bint lost = False
    while at < text.size and is_digit(text.at[at]):
        whole = min(whole * 10 + (text.at[at] - c'0'), 10 * (MAX_NUMBER // ONE))
        at += 1
    if at < text.size and text.at[at] == c'.':
        marks += 1
        at += 1
        while at < text.size and is_digit(text.at[at]):
            place //= 10
            fraction += place * (text.at[at] - c'0')
            lost |= place == 0 and text.at[at] != c'0'
            at += 1
    if at < text.size or text.size == marks:
        return MALFORMED
    if lost or whole * ONE + fraction > MAX_NUMBER:
        return INEXACT
    value[0] = -(whole * ONE + fraction) if text.at[0] == c'-' else whole * ONE + fraction
    return EXACT


cdef inline int64_t parse_price(Slice text) noexcept nogil:
    cdef int64_t price = NO_PRICE
    parse_decimal(text, &price)
    return price


cdef inline int64_t parse_lots(Slice text) noexcept nogil:
    """A whole quantity, zero included, or -1."""
    quantity = parse_price(text)
    return quantity // ONE if quantity >= 0 and quantity % ONE == 0 else -1


cdef inline int64_t magnitude(int64_t value) noexcept nogil:
    return -value if value < 0 else value


cdef inline wide times(wide a, wide b) noexcept nogil:
    """The product of two values that are not negative, stopping at MAX_MONEY."""
    cdef wide product = 0
    return MAX_MONEY if product_overflows(a, b, &product) or product > MAX_MONEY else product


cdef inline char* write_digits(char* at, uint64_t value, size_t width) noexcept nogil:
    for index in range(width):
        at[width - 1 - index] = c'0' + value % 10
        value //= 10
    return at + width


cdef inline char* write_count(char* at, uint64_t value) noexcept nogil:
    """Writes at most 19 digits."""
    cdef size_t width = 1
    cdef uint64_t bound = 10
    while value >= bound and width < 19:
        width += 1
        bound *= 10
    return write_digits(at, value, width)


cdef inline void put_count(Buffer* out, uint64_t value) noexcept nogil:
    out.size = write_count(reserve(out, 19), value) - out.at


cdef void put_decimal(Buffer* out, wide value, int decimals, int least=0) noexcept nogil:
    """Writes value × 10^-decimals, without trailing zeros beyond `least` decimals."""
    cdef char[48] digits
    cdef int count = 0, lowest = 0
    if value < 0:
        put_char(out, c'-')
        value = -value
    while value > INT64_MAX:
        digits[count] = c'0' + <char>(value % 10)
        value //= 10
        count += 1
    cdef int64_t rest = <int64_t>value  # 64-bit division is many times quicker
    while rest or count <= decimals:
        digits[count] = c'0' + rest % 10
        rest //= 10
        count += 1
    while lowest < decimals - least and digits[lowest] == c'0':
        lowest += 1
    for index in range(count - 1, lowest - 1, -1):
        if index == decimals - 1:
            put_char(out, c'.')
        put_char(out, digits[index])
