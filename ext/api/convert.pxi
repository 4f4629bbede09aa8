# Between Python's Decimal and the core's scaled integers. Nothing is ever rounded.

from decimal import Decimal

from gateway import results


cdef object scaled(number, int decimals):
    numerator, denominator = number.as_integer_ratio()
    value, rest = divmod(numerator * POWERS_OF_TEN[decimals], denominator)
    if rest:
        raise ValueError(f"{number} has more than {decimals} decimals")
    return value


cdef object WIDEST = 10_000_000_000
cdef tuple POWERS_OF_TEN = tuple([int("1" + "0" * zeros) for zeros in range(MONEY_DECIMALS + 1)])


cdef int64_t to_price(number) except? -1:
    return NO_PRICE if number is None else scaled(number, PRICE_DECIMALS)


cdef wide to_money_limit(euros) except? -1:
    return NO_MONEY_LIMIT if euros is None else scaled(euros, MONEY_DECIMALS)


cdef int64_t to_limit(count) except? -1:
    return NO_LIMIT if count is None else count


cdef object to_firm_limit(value, str unit):
    if unit in ("euros", "number"):
        return to_money_limit(value)
    return to_price(value) if unit == "percent" and value is not None else to_limit(value)


cdef dict to_limits(limits):
    return {key: to_firm_limit(value, unit) for key, (value, unit) in limits.items()}


cdef Width to_width(percent, minimum):
    """Past these caps a band is wider than any price, so nothing changes and nothing wraps."""
    if percent is None and minimum is None:
        return Width(False, 0, 0)
    return Width(
        True, to_price(min(percent or 0, WIDEST)), to_price(min(minimum or 0, WIDEST))
    )


cdef object to_decimal(wide value, int decimals):
    cdef Buffer text = Buffer(NULL, 0, 0)
    put_decimal(&text, value, decimals)
    try:
        return Decimal(bytes_of(contents(&text)).decode())
    finally:
        free_buffer(&text)


cdef object from_price(int64_t price):
    return None if price == NO_PRICE else to_decimal(price, PRICE_DECIMALS)


cdef str from_id(uint64_t id):
    cdef Buffer text = Buffer(NULL, 0, 0)
    put_id(&text, id)
    try:
        return bytes_of(contents(&text)).decode()
    finally:
        free_buffer(&text)


cdef object name_if(const Party* party, PartyKind kind):
    return text_of(contents(&party.name)) if party.kind == kind else None


cdef tuple party_names(const Party* party):
    """Its member and its operator, either of which may be None."""
    return name_if(party.member, MEMBER), name_if(party, OPERATOR)


cdef tuple other_names(const Party* party):
    """The rest of a row that is about one party."""
    names = name_if(party, CUSTOMER), name_if(party, ACCOUNT), name_if(party, ALGORITHM)
    return (*names, party.kind == FIRM)


cdef list owner_names(Book* book, Owners owners):
    return [
        name_if(party_at(book, owner_in(owners, kind)), <PartyKind>kind)
        for kind in range(<int>CUSTOMER, <int>ALGORITHM + 1)
    ]


cdef Owners to_owners(Book* book, indexes) except? 1:
    cdef Owners owners = 0
    for index in indexes:
        if index >= book.parties.count or party_at(book, index).kind < CUSTOMER:
            raise IndexError("no such customer, account or algorithm")
        owners |= as_owner(party_at(book, index))
    return owners
