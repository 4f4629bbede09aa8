# What SecurityType (167) may call an instrument.

cdef bint is_listed_in(Slice word, const char* words) noexcept nogil:
    """`words` has a space on each side of each word."""
    found = <const char*>memmem(words, strlen(words), word.at, word.size)
    while found != NULL:
        if found > words and (found - 1)[0] == c' ' and found[word.size] == c' ':
            return True
        found = <const char*>memmem(found + 1, strlen(found + 1), word.at, word.size)
    return False


cdef const char* security_types(Product product) noexcept nogil:
    if product == CASH:
        return " CS PS MF ETF WAR "
    if product == OPTION:
        return " OPT OOF "
    if product == STRATEGY:
        return " MLEG FUT OPT "
    return " FUT FOR FXSPOT " if product == CURRENCY_PAIR else " FUT "


cdef bint has_security_type(const Instrument* instrument, Slice type) noexcept nogil:
    return is_listed_in(type, security_types(instrument.product))
