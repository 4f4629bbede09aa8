# Nearly every fill is the next one of a plain order, and agrees with the book in every figure. It
# leaves nothing to place, compare or doubt, so it takes a short way to the same result.

cdef bint takes_short_way = True


def use_short_way(bint wanted):
    """For the test that both ways agree."""
    global takes_short_way
    takes_short_way = wanted


cdef inline bint is_plain(const Book* book, const Report* report) noexcept nogil:
    """An order with one version, of which all that is known is its own fills."""
    ledger, order, first = report.ledger, report.order, report.first
    return (
        order != NULL and report.id_entry == first and kind_of(report) == BOOK_ORDER
        and order.version_count == 1 and order.versions.id == first.image.id
        and ledger.flags == (IS_OPEN if ledger.fills != NULL else ledger.flags & IS_OPEN)
        and not (ledger.break_id or ledger.earlier_count or ledger.inferred or ledger.run.start)
        and ledger.run.shown == ledger.run.reported == order.image.filled * ONE
        and not (ledger.run.is_guess or ledger.last_version.id or ledger.legs != NULL)
        and not (report.instrument.leg_count or book.has_external_orders)
    )


cdef inline bint is_usual_fill(Book* book, const Report* report) noexcept nogil:
    if not (report.exec_type == c'F' and takes_short_way and is_plain(book, report)):
        return False
    ledger, ordered = report.ledger, report.order.versions.lots * ONE
    return (
        0 < report.last_qty <= ORDINARY_LOTS * ONE and report.last_qty % ONE == 0
        and report.cum_qty == ledger.run.reported + report.last_qty
        and 0 <= report.leaves == ordered - report.cum_qty
        and report.order_qty in (NO_QUANTITY, ordered) and report.last_px != NO_PRICE
        and report.status == (c'1' if report.leaves else c'2') and not is_sent_again(report)
        and report.exec_id.size and find_fill(book, ledger, 0, report.exec_id) == NULL
        and (ledger.order_id == NULL or same(get(report.message, OrderID), order_id_in(ledger)))
    )


cdef inline void take_usual_fill(CoreState* core, Report* report) noexcept nogil:
    book, ledger, order = &core.book, report.ledger, report.order
    report.digest = digest_of(report)
    image = image_of_fill(report, report.last_qty, report.last_px)
    image.facts = facts_of(book, report)
    image.flags = WAS_ATTACK * was_attack(report) | MOVES_LAST * sets_a_price(book, report)
    image.flags |= IS_USUAL if report.leaves else IS_USUAL | IS_LAST
    mark_as_execution(report, &image)
    count_usual_fill(ledger, &image)
    store_fill(book, report, &image, report.exec_id, Slice(NULL, 0))
    order.image.filled += image.lots
    confirm(book, order, order.image.id)
    take_terms(order, order.versions, report)
    if not report.leaves:
        end_versions(report, order.versions.id)
    update_exposure(book, order)
    if ledger.order_id == NULL:  # last, by when its place in the table has been fetched
        learn_name(book, report.first, report.side, ORDER_NAME, get(report.message, OrderID), True)
    learn_names(book, report)
