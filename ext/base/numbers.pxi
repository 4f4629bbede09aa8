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


cdef uint64_t[20] TENS = [int("1" + "0" * zeros) for zeros in range(20)]
cdef const char* DIGIT_PAIRS = (
    b"00010203040506070809101112131415161718192021222324252627282930313233343536373839404142434445"
    b"46474849505152535455565758596061626364656667686970717273747576777879808182838485868788899091"
    b"9293949596979899"
)


cdef enum Parsed:
    EXACT
    ROUNDED  # it has a ninth decimal
    TOO_LARGE  # above 10^9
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


cdef Parsed parse_any_decimal(Slice text, int64_t* value) noexcept nogil:
    cdef size_t at = text.size and text.at[0] == c'-'
    cdef size_t marks = at
    cdef int64_t whole = 0, fraction = 0, place = ONE
    cdef bint lost = False, rounds_up = False
    while at < text.size and is_digit(text.at[at]):
        whole = min(whole * 10 + (text.at[at] - c'0'), 10 * (MAX_NUMBER // ONE))
        at += 1
    if at < text.size and text.at[at] == c'.':
        marks += 1
        at += 1
        while at < text.size and is_digit(text.at[at]):
            rounds_up |= place == 1 and text.at[at] >= c'5'
            place //= 10
            fraction += place * (text.at[at] - c'0')
            lost |= place == 0 and text.at[at] != c'0'
            at += 1
    if at < text.size or text.size == marks:
        return MALFORMED
    cdef int64_t size = whole * ONE + fraction + rounds_up
    if size > MAX_NUMBER:
        return TOO_LARGE
    value[0] = -size if text.at[0] == c'-' else size
    return ROUNDED if lost else EXACT


cdef inline Parsed parse_decimal(Slice text, int64_t* value) noexcept nogil:
    """Up to nine characters with no sign can be neither too large nor too fine."""
    cdef uint64_t digits = 0, digit
    cdef size_t point = text.size - 1
    if not 0 < text.size <= 9 or not is_digit(text.at[0]):
        return parse_any_decimal(text, value)
    digits = text.at[0] - c'0'
    for at in range(1, text.size):
        digit = <uint8_t>text.at[at] - <uint64_t>c'0'
        if likely(digit < 10):
            digits = digits * 10 + digit
        elif text.at[at] == c'.' and point == text.size - 1:
            point = at
        else:
            return MALFORMED
    value[0] = digits * TENS[PRICE_DECIMALS - (text.size - 1 - point)]
    return EXACT


cdef inline int64_t parse_price(Slice text) noexcept nogil:
    cdef int64_t price = NO_PRICE
    return price if parse_decimal(text, &price) == EXACT else NO_PRICE


cdef inline int64_t parse_rounded(Slice text) noexcept nogil:
    """For a venue's figure, which counts even if it has been through a float."""
    cdef int64_t figure = NO_PRICE
    parse_decimal(text, &figure)
    return figure


cdef inline int64_t parse_lots(Slice text) noexcept nogil:
    """A whole quantity, zero included, or -1."""
    quantity = parse_price(text)
    return quantity // ONE if quantity >= 0 and quantity % ONE == 0 else -1


cdef inline int64_t magnitude(int64_t value) noexcept nogil:
    return -value if value < 0 else value


cdef inline int64_t lots_above(int64_t quantity) noexcept nogil:
    """Rounded away from zero, so that a fraction of a lot cannot hide."""
    return (quantity + (ONE - 1 if quantity > 0 else 1 - ONE)) // ONE


cdef inline wide times(wide a, wide b) noexcept nogil:
    """The product of two values that are not negative, stopping at MAX_MONEY."""
    cdef wide product = 0
    return MAX_MONEY if product_overflows(a, b, &product) or product > MAX_MONEY else product


cdef inline char* write_digits(char* at, uint64_t value, size_t width) noexcept nogil:
    cdef size_t left = width
    while left >= 2:
        left -= 2
        memcpy(at + left, DIGIT_PAIRS + value % 100 * 2, 2)
        value //= 100
    if left:
        at[0] = c'0' + value % 10
    return at + width


cdef inline size_t count_digits(uint64_t value) noexcept nogil:
    if value < 1000:
        return 1 + (value >= 10) + (value >= 100)
    cdef size_t fewer = (64 - leading_zeros(value)) * 1233 >> 12  # 1233 / 4096 is log10(2)
    return fewer + (value >= TENS[fewer])


cdef inline char* write_count(char* at, uint64_t value) noexcept nogil:
    """Writes at most 20 digits."""
    return write_digits(at, value, count_digits(value))


cdef inline void put_count(Buffer* out, uint64_t value) noexcept nogil:
    out.size = write_count(reserve(out, 20), value) - out.at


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
