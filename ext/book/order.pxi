# A live order. A side of a quote or of a block trade is one too.

cdef enum:
    MAX_VERSIONS = 16
    MAX_PARTIES = 6

cdef extern from *:
    enum:  # OrdType (40)
        MARKET "'1'"
        LIMIT "'2'"
        STOP "'3'"
        STOP_LIMIT "'4'"

cdef extern from *:
    enum:  # TimeInForce (59)
        DAY "'0'"
        GOOD_TILL_CANCEL "'1'"
        AT_THE_OPENING "'2'"
        IMMEDIATE_OR_CANCEL "'3'"
        FILL_OR_KILL "'4'"
        GOOD_TILL_DATE "'6'"
        AT_THE_CLOSE "'7'"

cdef enum:
    # OrderVersion.flags. Stored: never renumber.
    ATTACKS_BOOK = 1
    OWN_ACCOUNT = 2
    CONFIRMED = 4
    MERGED = 8  # stands for several quotes, so the refusal of one does not end it
    UNWANTED = 16  # a quote that is to be cancelled, unless a later one replaces it
    TRADES_AT_ONCE = 32  # a quote that may trade before the next comes, until it is confirmed
    SELLS_SHORT = 64  # these two keep Side (54) as it was sent, for the gateway's own requests
    SELLS_SHORT_EXEMPT = 128
    REPLACE_UNREPORTED = 256  # the venue has it, but has yet to send the report that says Replaced
    TRIGGERED = 512  # a stop that now works as a limit or market order
    UNNAMED = 1024  # taken for confirmed by a report that did not have its id
    CROSSED = 2048  # CumQty rose while it was unanswered, so its Replaced may come late


cdef enum OrderKind:
    # Stored: never renumber.
    BOOK_ORDER
    QUOTE_SIDE
    CROSS_SIDE
    REPORTED_SIDE

ORDER_KINDS = ("order", "quote", "cross", "trade_report")


cdef struct OrderVersion:
    uint64_t id  # of the request that set them
    int64_t price  # NO_PRICE for a market order
    int64_t stop_price
    wide lot_value
    uint32_t lots  # of an order, fills included; of a quote, what is left
    char ord_type
    char time_in_force
    uint16_t flags


cdef struct OrderImage:
    # The payload of an ORDER record, followed by its versions. An order with none has ended.
    uint64_t id
    uint64_t cancel_id  # of a cancel that the venue has not answered
    int64_t filled  # what is no longer working of its quantity
    int64_t rests_at_ns  # when what is left of an attacking order stops being reserved
    uint32_t instrument
    uint16_t client
    uint16_t venue
    uint16_t trader
    uint8_t side
    uint8_t kind
    uint8_t family
    uint8_t wants_cancel  # the gateway cancels it by itself, until that works
    uint8_t awaits_status  # the gateway asks for its status, until it has it
    uint8_t times_asked  # since it last owed no answer


cdef struct OrderRecord:
    OrderImage image
    OrderVersion version


cdef struct Reservation:
    # What an order uses of the limits.
    int64_t orders
    int64_t lots
    int64_t attacking_lots
    wide value


cdef struct Positions:
    # In one instrument, of each party that an order counts for. The narrowest comes first.
    size_t count
    (Position*)[MAX_PARTIES] of


cdef struct Stake:
    # What an order uses of one party's limits.
    Position* position
    Reservation reserved


cdef enum Chain:
    OF_CLIENT
    OF_POSITION
    OF_VENUE


cdef struct Links:
    Order* previous
    Order* next


cdef struct OrderList:
    Order* first
    Order* last


cdef struct Order:
    OrderImage image
    OrderVersion* versions  # `only_version`, until it has a second
    size_t version_count
    OrderVersion only_version
    Reservation reserved
    Party* trader
    Owners owners
    Positions positions  # of its trader and those owners
    bint is_moving  # not all of its versions have those owners
    Buffer stakes  # only while it is moving, when each party has its own
    Order** handle  # where its id entry, or the table of quotes, points at it
    Links[3] links
    OrderList* waits_in  # one of its venue's lists, or NULL
    int64_t asked_at_ns
    const IdEntry* cancel_asked_by
    # Of its client's latest cancel. A reused slot keeps them, with an id below the new order's.
    uint64_t cancel_named_id
    int64_t cancel_sent_at_ns


cdef inline void link_order(OrderList* orders, Chain chain, Order* order) noexcept nogil:
    order.links[<int>chain] = Links(orders.last, NULL)
    if orders.last != NULL:
        orders.last.links[<int>chain].next = order
    else:
        orders.first = order
    orders.last = order


cdef inline void unlink_order(OrderList* orders, Chain chain, Order* order) noexcept nogil:
    links = order.links[<int>chain]
    if links.previous != NULL:
        links.previous.links[<int>chain].next = links.next
    else:
        orders.first = links.next
    if links.next != NULL:
        links.next.links[<int>chain].previous = links.previous
    else:
        orders.last = links.previous


cdef void move_to_front(OrderList* orders, Chain chain, Order* order) noexcept nogil:
    if orders.first != order:
        unlink_order(orders, chain, order)
        order.links[<int>chain] = Links(NULL, orders.first)
        orders.first.links[<int>chain].previous = order
        orders.first = order


cdef inline Order* next_order(const Order* order, Chain chain) noexcept nogil:
    return order.links[<int>chain].next


cdef inline size_t stake_count(const Order* order) noexcept nogil:
    return order.stakes.size // sizeof(Stake) if order.stakes.size else order.positions.count


cdef inline Stake stake_at(const Order* order, size_t index) noexcept nogil:
    if order.stakes.size:
        return (<const Stake*>order.stakes.at)[index]
    return Stake(order.positions.of[index], order.reserved)


cdef Stake stake_in(const Order* order, const Position* position) noexcept nogil:
    """Its position is NULL if the order does not count there."""
    for index in range(stake_count(order)):
        if stake_at(order, index).position == position:
            return stake_at(order, index)
    return Stake(NULL, Reservation(0, 0, 0, 0))


cdef inline OrderVersion* latest_version(const Order* order) noexcept nogil:
    return order.versions + order.version_count - 1


cdef inline bint is_block_trade(uint8_t kind) noexcept nogil:
    return kind in (CROSS_SIDE, REPORTED_SIDE)


cdef inline void record_order(Journal* journal, const Order* order) noexcept nogil:
    cdef OrderRecord first
    if not order.version_count:
        add_image(journal, ORDER, order.image.client, &order.image, sizeof(OrderImage))
        return
    first.image, first.version = order.image, order.versions[0]
    size = (order.version_count - 1) * sizeof(OrderVersion)
    later = Slice(<const char*>(order.versions + 1), size)
    add_record(journal, ORDER, order.image.client, &first, sizeof(first), later)


cdef inline int side_of(char side) noexcept nogil:
    """BUY, SELL (short sales included), or -1."""
    return BUY if side == c'1' else SELL if side in b"256" else -1


cdef inline char fix_side(int side) noexcept nogil:
    return c'1' if side == BUY else c'2'
