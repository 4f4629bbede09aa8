# An order has one or more versions of its terms, oldest first: those that the venue may be acting
# on, because it has confirmed them or has not yet answered. The largest of them is held.

cdef inline bint is_better(int side, int64_t price, int64_t than) noexcept nogil:
    """Whether `price` is the more aggressive. A missing one is the least."""
    if price == NO_PRICE or than == NO_PRICE:
        return price != NO_PRICE
    return price > than if side == BUY else price < than


cdef inline bint reaches(int side, int64_t price, int64_t opposite) noexcept nogil:
    return price >= opposite if side == BUY else price <= opposite


cdef inline int64_t reach_of(int side, const OrderVersion* version) noexcept nogil:
    """The worst price at which it would trade. A market order takes any."""
    if version.price != NO_PRICE:
        return version.price
    return 2 * MAX_NUMBER if side == BUY else -2 * MAX_NUMBER


cdef inline Reservation reservation_of(
    const Order* order, const OrderVersion* more, uint8_t kind, uint32_t left_out=0
) noexcept nogil:
    """Of an order's versions, but those with a bit in `left_out`, and one more. Either may be NULL.

    An order's versions share one quantity, so the largest is held. A quote brings a new quantity,
    so those that trade before the next can replace them add up.
    """
    cdef Reservation largest = Reservation(0, 0, 0, 0), added = Reservation(0, 0, 0, 0)
    cdef size_t count = order.version_count if order != NULL else 0
    cdef int64_t lots, filled = order.image.filled if order != NULL else 0
    cdef size_t index, total = count if more == NULL else count + 1
    cdef const OrderVersion* version
    for index in range(total):
        version = more
        if index < count:
            if left_out >> index & 1:
                continue
            version = order.versions + index
        lots = max(0, <int64_t>version.lots - filled)
        value = times(version.lot_value, lots)
        largest.orders, largest.lots = 1, max(largest.lots, lots)
        largest.value = max(largest.value, value)
        if version.flags & ATTACKS_BOOK:
            largest.attacking_lots = max(largest.attacking_lots, lots)
            added.attacking_lots += lots
        if version.flags & TRADES_AT_ONCE:
            added.lots += lots
            added.value += value
    if kind != QUOTE_SIDE:
        return largest
    return Reservation(
        largest.orders, max(largest.lots, added.lots), added.attacking_lots,
        max(largest.value, added.value),
    )


cdef inline Reservation difference(Reservation after, Reservation before) noexcept nogil:
    return Reservation(
        after.orders - before.orders, after.lots - before.lots,
        after.attacking_lots - before.attacking_lots, after.value - before.value,
    )


cdef inline OrderVersion* find_version(const Order* order, uint64_t id) noexcept nogil:
    for index in range(order.version_count):
        if order.versions[index].id == id:
            return order.versions + index
    return NULL


cdef inline void drop_versions(Order* order, OrderVersion* first, size_t count) noexcept nogil:
    order.version_count -= count
    following = order.version_count - (first - order.versions)
    if following and count:
        memmove(first, first + count, following * sizeof(OrderVersion))


cdef inline void drop_versions_before(Order* order, uint64_t id) noexcept nogil:
    cdef size_t count = 0
    while count < order.version_count and order.versions[count].id < id:
        count += 1
    drop_versions(order, order.versions, count)


cdef void merge_versions(Order* quote, OrderVersion* older, OrderVersion* newer) noexcept nogil:
    """Makes room when quotes come faster than the venue's answers. It never holds less."""
    both_attack = older.flags & newer.flags & (ATTACKS_BOOK | TRADES_AT_ONCE)
    lots = <uint64_t>older.lots + newer.lots if both_attack else max(older.lots, newer.lots)
    newer.lots = min(lots, <uint64_t>0xffffffffU)
    newer.lot_value = max(older.lot_value, newer.lot_value)
    newer.flags |= MERGED | older.flags & (ATTACKS_BOOK | TRADES_AT_ONCE)
    if is_better(quote.image.side, older.price, newer.price):
        newer.price = older.price
    drop_versions(quote, older, 1)


cdef inline void widen_best_bound(Order* order, const OrderVersion* version) noexcept nogil:
    side, reach = order.image.side, reach_of(order.image.side, version)
    for index in range(stake_count(order)):
        bound = &stake_at(order, index).position.best_bound[side]
        if is_better(side, reach, bound[0]):
            bound[0] = reach


cdef inline void append_version(Order* order, const OrderVersion* version) noexcept nogil:
    if order.version_count == 1 and order.versions == &order.only_version:
        order.versions = <OrderVersion*>checked(realloc(NULL, MAX_VERSIONS * sizeof(OrderVersion)))
        order.versions[0] = order.only_version
    order.versions[order.version_count] = version[0]
    order.version_count += 1
    widen_best_bound(order, version)


cdef inline void shrink_versions(Order* order) noexcept nogil:
    if order.version_count <= 1 and order.versions != &order.only_version:
        order.only_version = order.versions[0]
        free(order.versions)
        order.versions = &order.only_version
