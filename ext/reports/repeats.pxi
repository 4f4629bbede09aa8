# Only a fill or an amendment can be a repeat, and a repeat says the same thing.
#
# Each is kept under its ExecID. Where that is missing or taken, its digest is added to the name.

cdef inline uint64_t digest_of(const Report* report) noexcept nogil:
    message = report.message
    digest = digest_text(report.exec_type, get(message, OrderID))
    digest = digest_number(digest_number(digest, report.last_qty), report.last_px)
    digest = digest_number(digest_number(digest, report.cum_qty), report.leaves)
    if has(message, ExecRefID) or has(message, TradeReportID):
        digest = digest_text(digest, get(message, ExecRefID))
        digest = digest_text(digest, get(message, TradeReportID))
    if report.effects & (FILLS | AMENDS):
        return digest | 1
    digest = digest_text(digest_text(digest, report.exec_id), get(message, Price))
    return digest_number(digest_number(digest, report.id_entry.image.id), report.order_qty) | 1


cdef inline uint32_t trade_digest(const Report* report) noexcept nogil:
    if not has(report.message, TradeID) or report.cum_qty == NO_QUANTITY:
        return 0
    trade_id = id_in(report.message, TradeID)
    return <uint32_t>digest_text(report.cum_qty, trade_id) | 1 if trade_id.size else 0


cdef Slice longer_name(Book* book, const Report* report, uint64_t suffix) noexcept nogil:
    name = cleared(&book.fill_name)
    put_slice(name, last_bytes(report.exec_id, MAX_EXEC_ID_BYTES - 16))
    put_char(name, SOH)
    put_slice(name, Slice(<const char*>&suffix, sizeof(suffix)))
    return contents(name)


cdef inline Slice name_for(Book* book, const Report* report) noexcept nogil:
    """One that is free."""
    ledger, name = report.ledger, report.exec_id
    taken = find_fill(book, ledger, report.leg, name)
    if name.size and taken == NULL:
        return name
    if taken != NULL and (report.effects & FILLS or taken.original != NULL):
        ledger.flags |= REUSES_EXEC_IDS if report.effects & FILLS else 0
        venue_at(book, report.venue.index).reuses_exec_ids = True
    if find_fill(book, ledger, report.leg, longer_name(book, report, report.digest)) == NULL:
        return contents(&book.fill_name)
    return longer_name(book, report, next_position(book.journal))


cdef inline bint is_much_the_same(const Report* report, const Fill* fill) noexcept nogil:
    """Under one ExecID. An amendment has changed the figures that its fill came with."""
    if fill.facts.marks & OVERTAKEN:
        return False
    if not fill.facts.digest:  # versions 1 to 3 kept no more
        ledger = report.ledger
        if EFFECTS[<uint8_t>fill.facts.exec_type] != report.effects:
            return False
        if report.effects & AMENDS or report.cum_qty <= cum_qty_in(ledger):
            return True
        # CumQty may have fallen since. The order is irregular then, so the venue is asked.
        return ledger.flags & WAS_AMENDED or (
            ledger.flags & IS_IRREGULAR and report.last_qty == fill.quantity
        )
    return is_sent_again(report) and fill.facts.exec_type == report.exec_type and (
        fill.facts.marks & AMENDED or report.exec_type == c'H'
        or report.last_qty in (NO_QUANTITY, fill.quantity)
        and (report.last_px in (NO_PRICE, fill.price) or fill.price == NO_PRICE)
    )


cdef Fill* find_same_trade(const Report* report) noexcept nogil:
    trade = trade_digest(report)
    fill = next_trade(report.ledger, report.leg, NULL) if trade else NULL
    while fill != NULL and fill.facts.trade != trade:
        fill = next_trade(report.ledger, report.leg, fill)
    return fill


cdef Fill* find_twin(Book* book, const Report* report) noexcept nogil:
    ledger = report.ledger
    named = find_fill(book, ledger, report.leg, report.exec_id)
    if named != NULL and named.facts.digest == <uint32_t>report.digest:
        return named
    if named != NULL or not report.exec_id.size:
        twin = find_fill(book, ledger, report.leg, longer_name(book, report, report.digest))
        if twin != NULL:
            return twin
    if named != NULL and is_much_the_same(report, named):
        return named
    if report.effects & FILLS and is_sent_again(report):
        if report.cum_qty <= cum_qty_of(&ledger.run) or ledger.flags & IS_IRREGULAR:
            return find_same_trade(report)
    return NULL


cdef int64_t working_in(const Report* report) noexcept nogil:
    """What is left of the version that the report is about."""
    order = report.order
    if order == NULL:
        return 0
    version = order.versions
    if kind_of(report) == QUOTE_SIDE:
        version = find_version(order, version_id(report.id_entry))
    return (version.lots - order.image.filled) * ONE if version != NULL else 0


cdef bint could_be_new(const Report* report, const Fill* twin) noexcept nogil:
    """Whether the very same words would also fit a second trade or amendment."""
    ledger, last_qty = report.ledger, report.last_qty
    if report.effects & AMENDS:
        if ledger.flags & REUSES_EXEC_IDS and NO_QUANTITY < report.cum_qty < cum_qty_in(ledger):
            return True  # about a later fill under the same ExecID
        return twin.original != NULL and twin.original.quantity != twin.quantity
    if report.cum_qty == NO_QUANTITY and not report.leg:
        left = working_in(report) - last_qty
        if report.leaves == NO_QUANTITY:
            return left > -ONE or unreported_in(&ledger.run) >= last_qty
        return magnitude(left - report.leaves) < ONE or unreported_in(&ledger.run) >= last_qty
    if report.leg and report.cum_qty == NO_QUANTITY:
        reported = ledger.legs.reported[report.leg - 1]
        return working_in(report) >= last_qty or traded_of(ledger) > reported
    if report.id_entry.image.id > current_version_id(report.first, ledger):
        return report.id_entry.image.kind in (FOR_REPLACE, FOR_QUOTE)
    return ledger.flags & IS_IRREGULAR and (
        report.cum_qty - last_qty == cum_qty_of(&ledger.run)
        or unreported_in(&ledger.run) >= last_qty
    )


cdef bint is_unclear_repeat(const Report* report, bint is_exact) noexcept nogil:
    if report.effects & AMENDS:
        return not is_sent_again(report)
    if not is_exact or report.cum_qty == NO_QUANTITY:
        return True
    working = working_in(report)
    return report.cum_qty - report.last_qty == cum_qty_of(report.run) and working > 0 and (
        report.leaves == NO_QUANTITY or report.leaves > working - report.last_qty - ONE
    )


cdef inline Fill* find_repeat(Book* book, Report* report) noexcept nogil:
    """The fill or amendment that it repeats, or NULL."""
    if report.ledger.fills == NULL or (twin := find_twin(book, report)) == NULL:
        return NULL
    ledger = report.ledger
    cdef bint has_own_id = report.exec_id.size and not (
        venue_at(book, report.venue.index).reuses_exec_ids or ledger.flags & REUSES_EXEC_IDS
    )
    cdef bint is_exact = twin.facts.digest in (0, <uint32_t>report.digest)
    cdef bint says_more = not is_exact and (
        not report.leg and report.cum_qty > cum_qty_in(ledger)
        or NO_QUANTITY < report.leaves < working_in(report)
    )
    if not (says_more or could_be_new(report, twin)):
        return twin
    if has_own_id and not says_more:
        ledger.flags |= OWES_QUESTION
        if kind_of(report) == QUOTE_SIDE and is_unclear_repeat(report, is_exact):
            guess_at_fill(report)  # since it cannot be asked about
        return twin
    guess_at_fill(report)
    return twin if is_sent_again(report) or twin.facts.marks & UNSENT else NULL
