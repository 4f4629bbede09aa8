# The large-in-scale threshold of block trades.

cdef bint check_block_trade(Book* book, Verdict* verdict, Proposal* proposal) noexcept nogil:
    """Also values the terms. Returns False if it could not."""
    instrument, terms = proposal.instrument, &proposal.terms
    threshold = instrument.rules.block_nominal
    if threshold == NO_MONEY_LIMIT or instrument.leg_count:
        return refuse(verdict, NO_RULE, "no block trade threshold is in force for {symbol}")
    per_lot = max(lot_value(instrument, terms.price), 1)
    nominal = times(per_lot, terms.lots)
    if nominal <= threshold or verdict.is_tracing:
        put_decimal(cleared(&book.scratch), threshold // per_lot + 1, 0)
        verdict.detail = contents(&book.scratch)
    compare(
        verdict, BLOCK_BELOW_LIS, nominal <= threshold, nominal, threshold, MONEY_DECIMALS,
        "nominal {value} {is not} above {limit} euros; {detail} lots would pass ({source})",
    )
    terms.lot_value = lot_value(instrument, max(terms.price, instrument.last))
    return True
