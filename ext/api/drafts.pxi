# Parts of a plan in the core's numbers. They touch no core, so another thread can make them.

cdef dict PRODUCTS = {
    "future": FUTURE, "dividend_future": FUTURE, "dividend_future_plus": FUTURE,
    "xrolling_fx": CURRENCY_PAIR, "option": OPTION, "time_spread": STRATEGY,
    "future_strategy": STRATEGY, "option_strategy": STRATEGY, "share": CASH, "etf": CASH,
    "right": CASH,
}


cdef bytes kept_form(text):
    return (text or "").encode().replace(b"\x01", b" ")


@cython.final
@cython.no_gc
cdef class Listing:
    cdef uint32_t index
    cdef Product product
    cdef uint8_t tick_band
    cdef bint has_expired
    cdef char put_or_call, exercise_style
    cdef int64_t tick, multiplier, euros_per_point, close, strike, expiry, delta, vega
    cdef wide margin
    cdef bytes symbol, underlying, kind, security_id
    cdef tuple legs

    def __cinit__(self, uint32_t index, row, tuple legs, bint has_expired):
        if len(legs) > MAX_LEGS:
            raise ValueError(f"{row.symbol} has too many legs")
        self.index, self.legs, self.has_expired, expiry = index, legs, has_expired, row.expiry
        self.symbol, self.underlying = row.symbol.encode(), kept_form(row.underlying)
        self.kind, self.security_id = kept_form(row.kind), kept_form(row.security_id)
        self.product = PRODUCTS[row.kind]
        self.tick, self.tick_band = to_price(row.tick or 0), row.tick_band or 0
        self.multiplier = to_price(row.multiplier)
        self.euros_per_point = to_price(row.multiplier * row.eur_rate)
        self.close, self.strike = to_price(row.close), to_price(row.strike)
        self.delta, self.vega = to_price(row.delta), to_price(row.vega)
        self.margin = -1 if row.margin is None else to_money_limit(row.margin)
        self.expiry = expiry.year * 10000 + expiry.month * 100 + expiry.day if expiry else 0
        self.put_or_call = ord("0") + (row.put_call == "call") if row.put_call else 0
        self.exercise_style = ord("0") + (row.style == "american") if row.style else 0


@cython.final
@cython.no_gc
cdef class ProductTerms:
    cdef bytes symbol, underlying, kind, label
    cdef ProductLimits limits

    def __cinit__(self, product, values):
        self.symbol, self.underlying = kept_form(product.symbol), kept_form(product.underlying)
        self.kind, self.label = kept_form(product.kind), kept_form(product.label)
        self.limits = to_limits(values)


@cython.final
@cython.no_gc
cdef class PartyTerms:
    cdef FirmLimits limits
    cdef bint has_limits
    cdef bytes restricted
    cdef tuple products

    def __cinit__(self, limits, products, bint has_limits, bytes restricted):
        self.limits, self.has_limits, self.restricted = to_limits(limits), has_limits, restricted
        if (unknown := limits.keys() - <object>self.limits):
            raise KeyError(f"the core has no field for {unknown}: run `make generate`")
        self.products = tuple([ProductTerms(product, values) for product, values in products])
