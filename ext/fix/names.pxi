# The FIX specification's names for the tags and message types that the gateway reads or writes.

cdef enum:
    Account = 1
    AvgPx = 6
    BeginSeqNo = 7
    BeginString = 8
    BodyLength = 9
    CheckSum = 10
    ClOrdID = 11
    CumQty = 14
    Currency = 15
    EndSeqNo = 16
    ExecID = 17
    ExecInst = 18
    ExecRefID = 19
    ExecTransType = 20
    HandlInst = 21
    SecurityIDSource = 22
    LastPx = 31
    LastQty = 32
    MsgSeqNum = 34
    MsgType = 35
    NewSeqNo = 36
    OrderID = 37
    OrderQty = 38
    OrdStatus = 39
    OrdType = 40
    OrigClOrdID = 41
    PossDupFlag = 43
    Price = 44
    RefSeqNum = 45
    SecurityID = 48
    SenderCompID = 49
    SenderSubID = 50
    SendingTime = 52
    Side = 54
    Symbol = 55
    TargetCompID = 56
    TargetSubID = 57
    Text = 58
    TimeInForce = 59
    TransactTime = 60
    TradeDate = 75
    ExecBroker = 76
    AllocQty = 80
    Signature = 89
    SignatureLength = 93
    RawData = 96
    PossResend = 97
    EncryptMethod = 98
    StopPx = 99
    CxlRejReason = 102
    OrdRejReason = 103
    SecurityDesc = 107
    HeartBtInt = 108
    ClientID = 109
    MaxFloor = 111
    TestReqID = 112
    OnBehalfOfCompID = 115
    OnBehalfOfSubID = 116
    QuoteID = 117
    OrigSendingTime = 122
    GapFillFlag = 123
    DeliverToCompID = 128
    DeliverToSubID = 129
    BidPx = 132
    OfferPx = 133
    BidSize = 134
    OfferSize = 135
    ResetSeqNumFlag = 141
    OnBehalfOfLocationID = 144
    DeliverToLocationID = 145
    ExecType = 150
    LeavesQty = 151
    NoRelatedSym = 146
    SecurityType = 167
    SecondaryOrderID = 198
    MaturityMonthYear = 200
    PutOrCall = 201
    StrikePrice = 202
    MaturityDay = 205
    ContractMultiplier = 231
    MDReqID = 262
    SubscriptionRequestType = 263
    MDEntryType = 269
    MDEntryPx = 270
    MDEntrySize = 271
    MDEntryDate = 272
    MDEntryTime = 273
    TradeCondition = 277
    MDEntryID = 278
    MDUpdateAction = 279
    MDEntryRefID = 280
    OpenCloseSettlFlag = 286
    MDEntryPositionNo = 290
    DefBidSize = 293
    DefOfferSize = 294
    NoQuoteEntries = 295
    NoQuoteSets = 296
    QuoteStatus = 297
    QuoteCancelType = 298
    QuoteEntryID = 299
    QuoteRejectReason = 300
    QuoteSetID = 302
    TotNoQuoteEntries = 304
    UnderlyingSymbol = 311
    SecurityReqID = 320
    SecurityResponseID = 322
    SecurityTradingStatus = 326
    TradSesStatus = 340
    MessageEncoding = 347
    QuoteEntryRejectReason = 368
    RefTagID = 371
    RefMsgType = 372
    SessionRejectReason = 373
    ExecRestatementReason = 378
    BusinessRejectRefID = 379
    BusinessRejectReason = 380
    TotNoRelatedSym = 393
    PriceType = 423
    CxlRejResponseTo = 434
    ClearingFirm = 439
    MultiLegReportingType = 442
    PartyIDSource = 447
    PartyID = 448
    PartyRole = 452
    NoPartyIDs = 453
    CFICode = 461
    TradeReportTransType = 487
    SecondaryClOrdID = 526
    SecondaryExecID = 527
    MassCancelRequestType = 530
    MassCancelResponse = 531
    MassCancelRejectReason = 532
    TotalAffectedOrders = 533
    MaturityDate = 541
    CrossID = 548
    CrossType = 549
    OrigCrossID = 551
    NoSides = 552
    Password = 554
    NoLegs = 555
    SecurityListRequestType = 559
    SecurityRequestResult = 560
    PreviouslyReported = 570
    TradeReportID = 571
    TradeReportRefID = 572
    MassStatusReqID = 584
    MassStatusReqType = 585
    LegSymbol = 600
    LegRatioQty = 623
    LegSide = 624
    WorkingIndicator = 636
    LegQty = 687
    NoUnderlyings = 711
    TradeReportRejectReason = 751
    NextExpectedMsgSeqNum = 789
    OrdStatusReqID = 790
    TrdType = 828
    LastLiquidityInd = 851
    QtyType = 854
    TradeReportType = 856
    LastFragment = 893
    TotNumReports = 911
    LastRptRequested = 912
    NewPassword = 925
    TrdRptStatus = 939
    TradeID = 1003
    SideLastQty = 1009
    MDPriceLevel = 1023
    MDOriginType = 1024
    AggressorIndicator = 1057
    RootPartyRole = 1119
    ApplVerID = 1128
    DefaultApplVerID = 1137
    DisplayQty = 1138
    LowLimitPrice = 1148
    HighLimitPrice = 1149
    QuoteMsgID = 1166
    QuoteEntryStatus = 1167
    ApplID = 1180
    ApplSeqNum = 1181
    ExerciseStyle = 1194
    MarketSegmentID = 1300
    MassActionReportID = 1369
    LegLastQty = 1418
    TargetPartyID = 1462
    TargetPartyRole = 1464
    MDSecurityTradingStatus = 1682
    QuoteAckStatus = 1865
    OrderOrigination = 1724
    OrderOriginationFirmID = 2835

# A MsgType of one or two letters, the first in the low byte.
cdef extern from *:
    enum:
        Heartbeat "'0'"
        TestRequest "'1'"
        ResendRequest "'2'"
        Reject "'3'"
        SequenceReset "'4'"
        Logout "'5'"
        ExecutionReport "'8'"
        OrderCancelReject "'9'"
        Logon "'A'"
        News "'B'"
        NewOrderSingle "'D'"
        OrderCancelRequest "'F'"
        OrderCancelReplaceRequest "'G'"
        OrderStatusRequest "'H'"
        Quote "'S'"
        MarketDataSnapshotFullRefresh "'W'"
        MarketDataIncrementalRefresh "'X'"
        MarketDataRequestReject "'Y'"
        QuoteCancel "'Z'"
        MassQuoteAcknowledgement "'b'"
        SecurityDefinition "'d'"
        SecurityStatus "'f'"
        TradingSessionStatus "'h'"
        MassQuote "'i'"
        BusinessMessageReject "'j'"
        OrderMassCancelRequest "'q'"
        OrderMassCancelReport "'r'"
        NewOrderCross "'s'"
        SecurityListRequest "'x'"
        SecurityList "'y'"
        NewOrderMultileg "('A' | 'B' << 8)"
        TradeCaptureReport "('A' | 'E' << 8)"
        OrderMassStatusRequest "('A' | 'F' << 8)"
        QuoteStatusReport "('A' | 'I' << 8)"
        TradeCaptureReportAck "('A' | 'R' << 8)"
        SecurityListUpdateReport "('B' | 'K' << 8)"
        SecurityDefinitionUpdateReport "('B' | 'P' << 8)"
        QuoteAck "('C' | 'W' << 8)"
        OTHER_TYPE "0xffff"

cdef enum:
    SOH = 1


cdef enum Version:
    FIX42
    FIX44
    FIX50SP2


cdef enum RejectReason:
    # SessionRejectReason (373)
    NO_FLAW = -1
    INVALID_TAG_NUMBER = 0
    REQUIRED_TAG_MISSING = 1
    TAG_NOT_DEFINED_FOR_MESSAGE = 2
    TAG_WITHOUT_VALUE = 4
    VALUE_INCORRECT = 5
    INCORRECT_DATA_FORMAT = 6
    COMPID_PROBLEM = 9
    SENDING_TIME_ACCURACY = 10
    INVALID_MSG_TYPE = 11
    TAG_REPEATED = 13
    TAG_OUT_OF_ORDER = 14
    GROUP_FIELDS_OUT_OF_ORDER = 15
    INCORRECT_GROUP_COUNT = 16
    UNSUPPORTED_APPLICATION_VERSION = 18
    TOO_MANY_FIELDS = 99  # "Other"
