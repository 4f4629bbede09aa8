# What the gateway knows about a tag without a dictionary.

cdef enum:
    KNOWN_TAGS = 4096  # a power of two

cdef enum:
    HEADER = 1 << 0
    TRAILER = 1 << 1
    DATA = 1 << 2  # may hold a delimiter, so it is read by the length in the field before it
    NUMBER = 1 << 3
    TIMESTAMP = 1 << 4
    CHECKED = 1 << 5  # given twice, the gateway and the venue might each read another value
    DESCRIBES = 1 << 6  # says what is traded, so it must agree with the instrument
    UNCHECKABLE = 1 << 7  # changes what is traded in a way that the checks cannot follow
    PER_SIDE = 1 << 8  # repeats in each side of a block trade
    PARTIES = 1 << 9
    IDENTIFIER = 1 << 10  # differs on the two sides of the gateway
    SECRET = 1 << 11
    OF_LEG = 1 << 12
    VENUE_ID = 1 << 13
    EMPTY = 1 << 14  # of a field rather than of its tag
    REPEATED = 1 << 15  # of a message: some tag may be in it twice

cdef uint16_t[KNOWN_TAGS] TRAITS


cdef inline uint32_t traits_of(int32_t tag) noexcept nogil:
    return TRAITS[tag] if <uint32_t>tag < KNOWN_TAGS else 0


cdef inline int32_t length_tag_of(int32_t data_tag) noexcept nogil:
    if data_tag == Signature:
        return SignatureLength
    return 1525 if data_tag == 1527 else 1678 if data_tag == 1697 else data_tag - 1


cdef void give(uint16_t traits, tags):
    for tag in tags:
        assert tag < KNOWN_TAGS
        TRAITS[tag] |= traits


give(HEADER | CHECKED, (
    8, 9, 34, 35, 43, 49, 50, 52, 56, 57, 90, 91, 97, 115, 116, 122, 128, 129, 142, 143, 144, 145,
    212, 213, 347, 369, 370, 627, 1128, 1129, 1156,
))
give(HEADER, (628, 629, 630))
give(TRAILER, (CheckSum, Signature, SignatureLength))
give(DATA, (
    89, 91, 96, 213, 349, 351, 353, 355, 357, 359, 361, 363, 365, 446, 619, 622, 1185, 1278, 1281,
    1283, 1398, 1402, 1404, 1469, 1527, 1579, 1621, 1665, 1697,
))
give(NUMBER, (
    LastPx, LastQty, OrderQty, Price, StopPx, 110, MaxFloor, BidPx, OfferPx, BidSize, OfferSize,
    DefBidSize, DefOfferSize, StrikePrice, ContractMultiplier, LegRatioQty, LegQty, DisplayQty,
))
give(TIMESTAMP, (TransactTime, 62, 126, 168))
give(CHECKED, (
    Account, BeginSeqNo, BidPx, BidSize, ClOrdID, CrossID, EndSeqNo, GapFillFlag, HeartBtInt,
    LastPx, LastQty, MassCancelRequestType, NewSeqNo, NoLegs, NoSides, OfferPx, OfferSize, OrderID,
    OrderQty, OrdType, OrigClOrdID, Password, Price, QuoteCancelType, QuoteID, QuoteMsgID,
    ResetSeqNumFlag, Side, StopPx, Symbol, TimeInForce, TradeReportID, TradeReportTransType,
    TradeReportType, DefBidSize, DefOfferSize, CrossType,
))
give(DESCRIBES | CHECKED, (
    CFICode, ContractMultiplier, Currency, ExecInst, ExerciseStyle, MaturityDate, MaturityDay,
    MaturityMonthYear, PriceType, PutOrCall, QtyType, SecurityID, SecurityType, StrikePrice,
))
give(UNCHECKABLE, (
    65, 206, 228, 455, 667,  # other ways to name an instrument
    152, 192, 516, 1749, 1750,  # other ways to give a size
    188, 189, 190, 191, 218, 236, 631, 632, 634, 640, 642, 643, 645, 646,  # and a price
    211, 388, 389, *range(835, 847), 1094, *range(1096, 1115),  # pegs, discretion, triggers
    OrigCrossID, TradeReportRefID,
))
give(OF_LEG, (NoLegs, 556, 566, *range(600, 625), 637, 685, LegQty, 1358))
give(PER_SIDE, (Account, ClOrdID, Currency, ExecInst, OrderID, OrderQty, QtyType, Side))
give(PARTIES, (447, PartyID, PartyRole, 453, 523, 802, 803, 2376))
give(IDENTIFIER, (
    ClOrdID, CrossID, OrigClOrdID, OrigCrossID, QuoteEntryID, QuoteID, QuoteMsgID, TradeReportID,
    TradeReportRefID,
))
give(VENUE_ID, (OrderID, SecondaryOrderID))
give(SECRET, (Password, NewPassword, 95, RawData, *range(1401, 1405)))  # with their lengths
