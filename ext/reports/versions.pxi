# Which version of an order a report is about.
#
# The id of a replace names its version. The order's first id does not, since some venues never use
# another. There the OrderID and the terms decide, and the order is asked about later.

cdef inline bint contradicts(const Report* report, int64_t lots, int64_t price) noexcept nogil:
    shown = parse_rounded(get(report.message, Price))
    if price != NO_PRICE and is_possible_price(report.instrument, shown) and shown != price:
        return True
    return report.order_qty > 0 and lots_above(report.order_qty) != lots


cdef bint contradicts_current(const Report* report) noexcept nogil:
    order, last = report.order, &report.ledger.last_version
    if order != NULL and has_current_version(order):
        return contradicts(report, order.versions.lots, order.versions.price)
    return contradicts(report, last.lots, last.price)


cdef uint64_t version_named(CoreState* core, const Report* report) noexcept nogil:
    """0 if no id of ours names one. What answers a cancel names the version that it cancels."""
    cdef const IdEntry* id_entry = report.id_entry if report.has_our_id else NULL
    if id_entry != NULL and id_entry.image.kind in (FOR_CANCEL, FOR_OWN_CANCEL):
        id_entry = id_entry_named(core, report.venue, get(report.message, OrigClOrdID))
    if (
        id_entry == NULL or id_entry.image.order_id != report.first.image.id
        or report.exec_type == c'8'
    ):
        return 0
    return id_entry.image.id if id_entry.image.kind in (FOR_ORDER, FOR_REPLACE) else 0


cdef bint is_taken(const Report* report, uint64_t named) noexcept nogil:
    """Whether a report under the id of an unanswered replace shows that the venue has taken it."""
    version = find_version(report.order, named) if report.order != NULL else NULL
    if report.effects & REPLACES:
        return True
    if report.effects & PENDS or report.status == c'E' or report.exec_type == c'6':
        return False
    if report.effects & ENDS and report.id_entry.image.id == named and not report.has_new_order_id:
        return not has(report.message, OrigClOrdID)  # or it may be the end of the version before
    if report.effects & ANSWERS and version != NULL and not contradicts_current(report):
        # It comes under the id asked about.
        return not contradicts(report, version.lots, version.price)
    return version != NULL or not report.effects & (ANSWERS | ENDS)


cdef uint64_t version_by_terms(const Report* report) noexcept nogil:
    """The oldest unanswered replace that a report without its id shows, or 0."""
    order, effects = report.order, report.effects
    if order == NULL or effects & PENDS or report.status == c'E' or report.exec_type in b"D8":
        return 0
    # A second answer comes after all of them have reached the venue.
    if effects & ANSWERS and report.follows_answer and order.image.times_asked:
        for index in reversed(range(<size_t>has_current_version(order), order.version_count)):
            if not contradicts(report, order.versions[index].lots, order.versions[index].price):
                return order.versions[index].id
        if order.image.times_asked > PATIENT_ASKS and order.version_count > 1:
            if not order.is_moving:  # the report would correct its terms, but not its account
                return latest_version(order).id
    if not (report.has_new_order_id or contradicts_current(report)):
        if not effects & REPLACES or current_flags(report)[0] & REPLACE_UNREPORTED:
            return 0
    for index in range(<size_t>has_current_version(order), order.version_count):
        if not contradicts(report, order.versions[index].lots, order.versions[index].price):
            return order.versions[index].id
    return 0


cdef void doubt_owners(Book* book, Report* report, uint64_t guessed) noexcept nogil:
    """No answer would show a wrong guess between versions that differ only in whose they are."""
    order, owners = report.order, find_id_entry(&book.ids, guessed).image.owners
    for index in range(<size_t>has_current_version(order), order.version_count):
        if owners_of_version(book, order, index) != owners:
            if not contradicts(report, order.versions[index].lots, order.versions[index].price):
                flag(book, report, "mismatch", "the venue does not say which account it now has")
                return


cdef bint is_named_as_old(const Report* report, uint64_t named, uint64_t current) noexcept nogil:
    """The first id names a version too, once the venue has used a later one."""
    return 0 < named < current and (
        named > report.first.image.id or not current_flags(report)[0] & UNNAMED
    )


cdef void place_late_fill(
    Book* book, Report* report, uint64_t named, uint64_t current
) noexcept nogil:
    """Of an order that has moved, under its first id or none. It may be from before the move."""
    missing = find_fill(book, report.ledger, 0, literal(INFERRED))
    cdef bint is_missing = missing != NULL and missing.quantity
    if not report.is_old and not (is_missing and report.cum_qty <= report.ledger.run.shown):
        return
    if is_named_as_old(report, named, current) and (
        report.is_old or missing.owners == report.first.image.owners and report.cum_qty > 0
    ):
        report.version, report.is_old = named, True
    else:
        flag(book, report, "mismatch", "a fill may have been of its earlier account")


cdef bint take_version(Book* book, Report* report, uint64_t id, bint is_named) noexcept nogil:
    """Returns whether CumQty rose while it was unanswered."""
    report.version, report.begins_version = id, True
    order, flags = report.order, 0 if report.effects & REPLACES else REPLACE_UNREPORTED
    if order != NULL and find_version(order, id) == NULL and has_current_version(order):
        note_end(report.ledger, order.versions)  # it was taken for refused
        drop_versions_before(order, id)
        reopen(book, report)
    if not is_named:
        report.ledger.flags |= IS_IRREGULAR | WAS_GUESSED
    if order == NULL or find_version(order, id) == NULL:
        last = &report.ledger.last_version
        last.id, last.flags = id, last.flags & ~REPLACE_UNREPORTED | flags
        return True
    confirm(book, order, id)
    order.versions.flags = order.versions.flags & ~(REPLACE_UNREPORTED | UNNAMED) | flags
    order.versions.flags |= 0 if is_named else UNNAMED
    return order.versions.flags & CROSSED


cdef bint is_of_first_version(const Report* report, uint64_t named) noexcept nogil:
    """For a report on a replaced order that has its first id, or none."""
    if report.effects & (RESTATES | REPLACES) or report.exec_type == c'8':
        return False
    if report.effects & ENDS and not id_in(report.message, OrderID).size:
        if report.id_entry.image.kind not in (FOR_CANCEL, FOR_OWN_CANCEL):
            guess(report)
            return True
    if report.exec_type == c'A' or report.exec_type == c'0' and report.order != NULL:
        return named != 0
    return report.has_new_order_id and named or not report.effects & PENDS and (
        contradicts_current(report)
    )


cdef bint find_replaced_version(CoreState* core, Report* report, IdEntry** known) noexcept nogil:
    """For an order that has had a replace. Returns as `take_version` does."""
    book, ledger, current = &core.book, report.ledger, report.version
    named, first_id = version_named(core, report), report.first.image.id
    if known != NULL and (not report.effects & ANSWERS or is_named_as_old(report, named, current)):
        report.version, report.is_old = min(known[0].image.id, current - 1), True
    elif named > current:
        return is_taken(report, named) and take_version(book, report, named, True)
    elif first_id < named < current:
        if report.effects & (AMENDS | ANSWERS) or report.exec_type == c'L':
            ledger.flags |= IS_IRREGULAR
        else:
            report.version, report.is_old = named, True
    elif named <= first_id and not report.effects & ENDS and (shown := version_by_terms(report)):
        doubt_owners(book, report, shown)
        return take_version(book, report, shown, False)
    elif named != current and current != first_id:
        ledger.flags |= IS_IRREGULAR if named or report.effects & (ENDS | REPLACES) else 0
        if is_of_first_version(report, named):
            report.version, report.is_old = named or current - 1, True
        if report.effects & FILLS and ledger.flags & HAS_MOVED:
            place_late_fill(book, report, named, current)
    if report.effects & FILLS and named != current and not report.is_old:
        if report.order != NULL and report.order.is_moving:  # its Replaced may have been lost
            doubt_owners(book, report, current)
    return False


cdef inline bint find_order_version(CoreState* core, Report* report) noexcept nogil:
    """Also learns its OrderID. Returns as `take_version` does."""
    book, ledger, first, order = &core.book, report.ledger, report.first, report.order
    order_id = last_bytes(id_in(report.message, OrderID), MAX_VENUE_NAME_BYTES)
    cdef bint is_other_id = order_id.size and not same(order_id, order_id_in(ledger))
    cdef bint is_crossed = False
    cdef IdEntry** known = NULL
    if is_other_id and ledger.order_id != NULL:
        known = find_name(book, report.venue.index, ORDER_NAME, order_id)
        known = known if known != NULL and first_id_entry(book, known[0]) == first else NULL
        report.has_new_order_id = known == NULL
    report.version = current_version_id(first, ledger)
    if known != NULL or max(report.version, report.id_entry.image.id) > first.image.id or (
        order != NULL and latest_version(order).id > first.image.id
    ):
        is_crossed = find_replaced_version(core, report, known)
    if is_other_id and not (report.is_old and known != NULL):
        if known != NULL and traded_of(ledger):
            flag(book, report, "mismatch", "it has an OrderID that was taken for an old one")
        if ledger.order_id != NULL and not (report.is_old or report.begins_version):
            ledger.flags |= IS_IRREGULAR
            report.begins_version = NO_QUANTITY < report.cum_qty < ledger.run.shown
            is_crossed = True
        id_entry = find_id_entry(&book.ids, report.version) or first
        id_entry = id_entry if id_entry.image.order_id == first.image.id else first
        learn_name(book, id_entry, report.side, ORDER_NAME, order_id, not report.is_old)
    return is_crossed


cdef void find_quote_version(CoreState* core, Report* report) noexcept nogil:
    """Some venues keep one OrderID through an operator's quotes. Those share one ledger."""
    book, order_id, id_entry = &core.book, id_in(report.message, OrderID), report.id_entry
    other = id_entry_named(core, report.venue, get(report.message, SecondaryClOrdID))
    if not report.has_our_id and other != NULL and other.image.kind == FOR_QUOTE:
        if other.image.id > id_entry.image.id and sides_of(book, other) == sides_of(book, id_entry):
            report.id_entry = id_entry = other
            guess(report)  # since a client can set that field
    known = find_name(book, report.venue.index, ORDER_NAME, order_id)
    report.version = version_id(id_entry)
    if report.leg and known == NULL:  # its OrderID may be the leg's own
        link, leg = id_in(report.message, SecondaryExecID), instrument_in(book, report.message)
        side = side_of(get_char(report.message, Side))
        if (linked := find_linked(book, report.venue.index, link, leg, side)) != NULL:
            known = &linked
    if known == NULL or known[0].image.order_kind != QUOTE_SIDE or (
        sides_of(book, known[0]) != sides_of(book, id_entry)
        or known[0].image.is_earlier and report.cum_qty <= max(report.last_qty, 0)
    ):
        learn_name(book, report.first, report.side, ORDER_NAME, order_id, True)
    elif known[0] != report.first:
        if traded_of(report.ledger):
            flag(book, report, "mismatch", "its legs may be counted apart from it")
        report.first = known[0]
        report.ledger = ledger_of(book, known[0], report.side)
        report.run = &report.ledger.run
