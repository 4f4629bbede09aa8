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
    EMPTY = 1 << 14  # of a field rather than of its tag: it has nothing that can be passed on
    REPEATED = 1 << 15  # of a message: some tag may be in it twice

cdef uint16_t[KNOWN_TAGS] TRAITS


cdef inline uint32_t traits_of(int32_t tag) noexcept nogil:
    if likely(<uint32_t>tag < KNOWN_TAGS):
        return TRAITS[tag]
    return UNCHECKABLE if 40000 <= tag < 43200 else 0  # the terms of swaps and other OTC contracts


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
    1056, 1828, 2301, 2368, 2370,  # a trade's size in another unit, or by how much it may differ
    194, 195, 1065, 1066, 1069, 1071, 1522, 1599, 1742, 1743, 2729, 2762,  # parts of a price
    662, 697, 1819, 1820,  # prices that another is reckoned from
    1195, 1199, 1200, 1485, 1486, 2001, 2130, 2407, 2408,  # terms that no listed contract has
    OrigCrossID, TradeReportRefID,
    # These are refused only if they say something else than the request: see checks/agreement.
    AllocQty, SideLastQty, 1147, 1811, 1843, 2367,
    538, 759, 784, 951, 1051, 1061, RootPartyRole, 1417, TargetPartyRole, 2257,
    OrderOriginationFirmID,
))
give(OF_LEG, (
    NoLegs, 556, 566, *range(600, 625), 637, 673, 679, 681, 684, 685, LegQty, 1067, 1068, 1073,
    1074, 1224, 1358, LegLastQty, 2185, 2194, 2200, 2201, 2223, 2227, 2239, 2346, 2357, 2358, 2360,
    2409, 2410, 2492,
))
give(PER_SIDE, (Account, ClOrdID, Currency, ExecInst, OrderID, OrderQty, QtyType, Side))
give(PARTIES, (447, PartyID, PartyRole, 453, 523, 802, 803, 2376))
give(IDENTIFIER, (
    ClOrdID, CrossID, OrigClOrdID, OrigCrossID, QuoteEntryID, QuoteID, QuoteMsgID, TradeReportID,
    TradeReportRefID,
))
give(VENUE_ID, (OrderID, SecondaryOrderID))
give(SECRET, (Password, NewPassword, 95, RawData, *range(1401, 1405)))  # with their lengths
