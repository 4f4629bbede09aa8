# Parties: the firm's limits on each, and how much of them is used.

cdef enum:
    NO_VENUE = -1
    NO_SHORT_CODE = -1


cdef enum PartyKind:
    # A party is a member until it is named. Owners has the last three.
    MEMBER
    FIRM
    OPERATOR
    CUSTOMER
    ACCOUNT
    ALGORITHM

PARTY_KINDS = ("member", "firm", "operator", "customer", "account", "algorithm")
cdef (const char*)[6] PARTY_WORDS = [
    "member ", "", "operator ", "customer ", "account ", "algorithm "
]

cdef enum:
    # Party.blocks. Stored: never renumber.
    BLOCKED_FOR_REPEATS = 1
    BLOCKED_FOR_LOSS = 2  # close-only
    BLOCKED_FOR_EXECUTIONS = 4
    WAS_SWEPT = 8  # no block, but it is told of like one


cdef struct Reach:
    # How far above zero a greek could end, and how far below, as working orders are filled.
    wide up
    wide down
    int64_t uncounted  # positions that are left out, since they alone reach MAX_MONEY


cdef struct ProductRow:
    # One of a party's `products`. Its scope's texts are in Book.texts, or empty for any.
    Slice symbol
    Slice underlying
    Slice kind
    Slice label
    ProductLimits limits
    # Over the scope, with a put's sign reversed.
    int64_t net
    int64_t[2] working
    wide exposure
    Reach[2] greeks  # each only while it is limited


cdef struct Attacks:
    # The HFT filter's count for one product and side.
    Window executed
    int64_t reserved


cdef struct Party:
    Party* member  # itself, for a member or the firm
    uint16_t index
    PartyKind kind
    bint is_declared  # in the plan in force; no new order counts for any other
    Party* customer  # that lists this account, or NULL
    bint has_limits
    bint is_tracked  # it has a limit on products, margin or loss
    bint is_underived  # its limits have changed what its positions count in
    uint32_t blocks
    int64_t open_orders
    wide open_value
    wide filled_value
    Buffer name
    Buffer header  # an operator's fields toward the venue: 115 and 50
    FirmLimits limits
    Window messages
    Guard* guard  # NULL until a limit needs it
    bint is_stopped  # it is in the book's `stopped`
    Buffer products  # of ProductRow
    wide margin  # these two only while it is tracked
    wide profit
    Buffer restricted  # a bit for each instrument
    Position* positions  # the newest, which leads to the others

    int64_t short_code  # of an operator or a customer

    # Of a customer only.
    bint lists_accounts
    bint has_direct_access

    # Of an operator only.
    int32_t[2] venue  # for derivatives and for cash
    Attacks* attacks  # by family and side, once it has any

    # Of a member only.
    bint has_own_accounts
    bint has_owners  # customers, accounts or algorithms
    bint is_for_customers_only
    Buffer drop_copies  # session indexes

    uint64_t[<int>ACCEPTED + 1] verdicts  # not of an operator or the firm
    uint64_t[<int>ACCEPTED] shadowed
    uint64_t[<int>ACCEPTED] objections  # the refusals for a limit of its own
    int64_t[MAX_FAMILIES] max_lots  # of a member


cdef struct Parties:
    # Those of a request, narrowest first. The sides of a block trade may have different owners.
    size_t count
    (Party*)[MAX_PARTIES + 3] of


cdef struct PartyImage:
    # The payload of a PARTY record.
    wide filled_value  # to add; only a snapshot has any
    uint16_t index
    uint16_t member
    uint32_t blocks


cdef struct Repeats:
    int64_t last_at_ns
    uint32_t terms_hash
    uint32_t count


cdef struct Move:
    # A change in a position, or the sum of such changes.
    int64_t net  # these two in 10^-8 of a lot
    int64_t priced
    int64_t[2] working
    wide value


cdef struct Share:
    # How a position counts in a product's row.
    ProductRow* row
    int64_t weight  # in its net position: a strategy's legs may offset each other
    int64_t size  # lots in its scope for each lot ordered
    Reach* greeks  # as they were last counted; NULL if the row limits neither


cdef struct Derived:
    # What follows from a position and the plan in force. It is never stored.
    Instrument* instrument
    Move in_strategies  # what it holds as their leg
    int64_t net  # as it was last counted in its shares
    wide margin
    wide profit
    Position* next_watched
    Position** legs
    Share* shares
    uint32_t share_count
    bint is_watched
    bint has_greeks  # it is among its outrights' holders


cdef struct Position:
    # Of one party in one instrument.
    Party* party
    Position* member  # itself, for a member's or the firm's
    Derived* derived  # NULL unless a limit or a strategy needs it
    int64_t opening
    int64_t traded
    int64_t rounding  # what a fraction leaves of the sum of those two, in 10^-8 of a lot
    int64_t[2] working
    wide open_value
    int64_t priced  # what traded today at a known price, in 10^-8 of a lot; negative if sold
    wide cost  # that times its prices
    wide filled_value
    Repeats[2] repeats
    Least* prices_traded  # by side; NULL until it trades under max_price_walk_percent
    int64_t[2] best_bound  # prices that none of its live orders is better than
    OrderList orders  # of a member only
    Position* next_of_party


cdef struct PositionImage:
    # The payload of a POSITION record.
    int64_t opening
    int64_t traded  # to add; only a snapshot has any
    uint32_t instrument
    uint32_t party
    int64_t rounding  # likewise; version 1 lacks it


cdef inline void add_traded(Position* position, int64_t quantity) noexcept nogil:
    """Fractions add exactly. Only the total is rounded, away from zero."""
    quantity += position.rounding
    position.traded += quantity // ONE
    position.rounding = quantity % ONE
    net = position.opening + position.traded
    if position.rounding and (net == 0 or (net > 0) == (position.rounding > 0)):
        step = 1 if position.rounding > 0 else -1
        position.traded += step
        position.rounding -= step * ONE


cdef inline Attacks* attacks_of(Party* trader, uint8_t family, int side) noexcept nogil:
    if trader.attacks == NULL:
        trader.attacks = <Attacks*>checked(calloc(2 * MAX_FAMILIES, sizeof(Attacks)))
    return trader.attacks + 2 * family + side


cdef inline uint16_t owner_in(Owners owners, int kind) noexcept nogil:
    return owners >> 16 * (kind - CUSTOMER) & 0xffff


cdef inline Owners as_owner(const Party* party) noexcept nogil:
    """`party` may be NULL."""
    return <Owners>party.index << 16 * (<int>party.kind - CUSTOMER) if party != NULL else 0


cdef inline Position* member_position(const Positions* positions) noexcept nogil:
    return positions.of[0].member


cdef inline bint is_restricted(const Party* party, const Instrument* instrument) noexcept nogil:
    index = instrument.prices.instrument
    return index // 8 < party.restricted.size and party.restricted.at[index // 8] >> index % 8 & 1


cdef void record_party(Journal* journal, const Party* party, wide filled_value) noexcept nogil:
    cdef PartyImage image = PartyImage(
        filled_value, party.index, party.member.index, party.blocks
    )
    add_image(journal, PARTY, 0, &image, sizeof(image))


cdef PositionImage image_of_position(const Position* position) noexcept nogil:
    cdef PositionImage image = PositionImage(
        position.opening, position.traded, 0, key_scope(position), position.rounding
    )
    memcpy(&image.instrument, key_text(position, sizeof(Position)).at, sizeof(uint32_t))
    return image


cdef void free_party(Party* party) noexcept nogil:
    free_buffer(&party.name)
    free_buffer(&party.header)
    free_buffer(&party.restricted)
    free_buffer(&party.products)
    free_buffer(&party.drop_copies)
    free_queue(&party.messages.amounts)
    for index in range(2 * MAX_FAMILIES if party.attacks != NULL else 0):
        free_queue(&party.attacks[index].executed.amounts)
    free(party.attacks)


cdef inline size_t product_count(const Party* party) noexcept nogil:
    return party.products.size // sizeof(ProductRow)


cdef inline bint is_in_product(const ProductRow* row, const Instrument* instrument) noexcept nogil:
    return (
        (not row.underlying.size or row.underlying.at == instrument.underlying.at)
        and (not row.kind.size or row.kind.at == instrument.kind.at)
        and (not row.symbol.size or same(row.symbol, instrument.symbol))
    )


cdef inline int64_t own_quantity(const Position* position) noexcept nogil:
    """In 10^-8 of a lot, without what it holds as a leg."""
    return (position.opening + position.traded) * ONE + position.rounding


cdef inline int64_t net_of(const Position* position) noexcept nogil:
    """In lots. Here and below, a strategy's position counts in its legs."""
    if position.derived == NULL or not position.derived.in_strategies.net:
        return position.opening + position.traded
    return lots_above(own_quantity(position) + position.derived.in_strategies.net)


cdef inline int64_t working_of(const Position* position, int side) noexcept nogil:
    derived = position.derived
    return position.working[side] + (derived.in_strategies.working[side] if derived != NULL else 0)


cdef inline int64_t worst_of(const Position* position, int side) noexcept nogil:
    """How long, or short, it would be if all that is working on that side were filled."""
    return (net_of(position) if side == BUY else -net_of(position)) + working_of(position, side)
