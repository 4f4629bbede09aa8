# Which values each version's fields have, where the FIX specification's versions differ.
#
# For each tag: its values in FIX 4.2, 4.4 and 5.0 SP2. None is any that another version could give.
# "B>2" makes a value that the version lacks into its nearest, and "*>99" does so for all the rest.
# Without either, the field is left out.

VALUES = {
    13: ("1-3", "1-6", None),  # CommType
    ExecInst: (
        "0-9 A B C D E F G I L M N O P R S T U V W",
        "0-9 A B C D E F G H I J K L M N O P Q R S U V W X Y Z a b c d e", None,
    ),
    22: ("1-9", "1-9 A B C D E F G H I J", None),  # SecurityIDSource
    29: ("1-4", "1-4", None),  # LastCapacity
    OrdType: (
        "1-9 A B C D E F G H I P", "1-4 6-9 D E G I J K L M P 5>1 A>1 B>2 C>1 F>2 H>D", None,
    ),
    Side: ("1-9 A>9 B>1 C>2 D>1 E>2 H>2 *>7", "1-9 A B C D E F G H>2 *>7", None),
    TimeInForce: ("0-6", "0-7", None),
    63: ("0-9", "0-9", None),  # SettlType
    65: (None, None, "CD WI"),  # SymbolSfx
    77: ("C O", "C O F R", None),  # PositionEffect
    CxlRejReason: ("0-3 *>2", "0-6 *>99", None),
    OrdRejReason: ("0-8 *>0", "0-11 13-15 *>99", None),
    139: (None, "1-12 *>7", None),  # MiscFeeType
    156: (None, "M D", "M D"),  # SettlCurrFxRateCalc
    SecurityType: (
        """? BA CB CD CMO CORP CP CPP CS FHA FHL FN FOR FUT GN GOVT IET MF MIO MPO MPP MPT MUNI NONE
        OPT PS RP RVRP SL TD USTB WAR ZOO OOF>OPT""",
        """ABS AMENDED AN BA BN BOX BRADY BRIDGE BUYSELL CB CD CL CMBS CMO COFO COFP CORP CP CPP CS
        DEFLTED DINP DN DUAL EUCD EUCORP EUCP EUSOV EUSUPRA FAC FADN FOR FORWARD FUT GO IET LOFC LQN
        MATURED MBS MF MIO MLEG MPO MPP MPT MT MTN NONE ONITE OPT PEF PFAND PN PS PZFJ RAN REPLACD
        REPO RETIRED REV RVLV RVLVTRM SECLOAN SECPLEDGE SPCLA SPCLO SPCLT STN STRUCT SUPRA SWING TAN
        TAXA TBA TBILL TBOND TCAL TD TECP TERM TINT TIPS TNOTE TPRN TRAN UST USTB VRDN WAR WITHDRN
        XCN XLINKD YANK YCD OOF>OPT RP>REPO""",
        "RP>REPO FHA> FHL> FN> GN> GOVT> MUNI> RVRP> SL> ZOO> *",
    ),
    PutOrCall: ("0 1", "0 1", None),
    221: (  # BenchmarkCurveName
        None, None,
        """AONIA AONIA-R AUBSW BKBM BUBOR CD91D CDOR CIBOR CORRA DIRR-TN EIBOR EONIA EONIASWAP ESTR
        EUREPO EURIBOR EURODOLLAR EUROSWISS Euribor FEDEFF FEDOPEN FixingRepoRate FutureSWAP GCFREPO
        HIBOR IBR ISDAFIX JIBAR KLIBOR LIBID LIBOR MIBOR MOSPRIM MuniAAA NIBOR NZONIA PHIREF PRIBOR
        Pfandbriefe REIBOR SAIBOR SARON SOFR SONIA SORA STIBOR SWAP TELBOR THBFIX TIBOR TIIE TLREF
        TONAR Treasury WIBOR *>OTHER""",
    ),
    233: (  # StipulationType
        None,
        """AMT AUTOREINV BANKQUAL BGNCON COUPON CURRENCY CUSTOMDATE GEOG HAIRCUT INSURED ISSUE
        ISSUER ISSUESIZE LOOKBACK LOT LOTVAR MAT MATURITY MAXSUBS MINDNOM MININCR MINQTY PAYFREQ
        PIECES PMAX PPL PPM PPT PRICE PRICEFREQ PROD PROTECT PURPOSE PXSOURCE RATING REDEMPTION
        RESTRICTED SECTOR SECTYPE STRUCT SUBSFREQ SUBSLEFT TEXT TRDVAR WAC WAL WALA WAM WHOLE
        YIELD""",
        None,
    ),
    235: (None, "VALUE1_32>VALUE1/32 *", "VALUE1/32>VALUE1_32 *"),  # YieldType
    QuoteStatus: (
        "0-5 6>1 7>1 9>5 14>1 15>1 17>1 22>1 23>1 *>0", "0-15 17>6 22>6 23>7 *>0", None,
    ),
    QuoteRejectReason: ("1-9 *>3", "1-9 *>99", None),
    301: ("0-2", "0-2", None),  # QuoteResponseLevel
    336: (None, None, "1-7"),  # TradingSessionID
    QuoteEntryRejectReason: ("1-9 *>3", None, None),
    378: ("0-5", "0-10 *>99", None),  # ExecRestatementReason
    388: ("0-5", "0-6", None),  # DiscretionInst
    PriceType: (None, "1-11", None),
    447: (None, "1-9 A B C D E F G H I", None),  # PartyIDSource
    PartyRole: (None, "1-22 24-38", None),
    TradeReportTransType: (None, None, "0-5"),
    528: (None, "A G I P R W", None),  # OrderCapacity
    529: (None, "1-9 A", None),  # OrderRestrictions
    MassCancelRequestType: (None, "1-7 *>7", None),
    MassCancelResponse: (None, "0-7 *>7", None),
    MassCancelRejectReason: (None, "0-6 *>99", None),
    537: (None, "0-3", None),  # QuoteType
    CrossType: (None, "1-4", None),
    573: (None, "0-2", None),  # MatchStatus
    574: (None, "A1 A2 A3 A4 A5 AQ S1 S2 S3 S4 S5 M1 M2 M3 M4 M5 M6 MT", None),  # MatchType
    577: (None, "0-13", None),  # ClearingInstruction
    581: (None, "1-4 6-8", None),  # AccountType
    582: (None, "1-4", None),  # CustOrderCapacity
    587: (None, "0-9", None),  # LegSettlType
    625: (None, None, "1-13"),  # TradingSessionSubID
    660: (None, "1-5 *>99", None),  # AcctIDSource
    707: (None, "CASH CRES FMTM IMTM PREM SMTM TVAR VADJ", None),  # PosAmtType
    TradeReportRejectReason: (None, "0-4 *>99", None),
    770: (None, "1-5", None),  # TrdRegTimestampType
    803: (None, "1-26", None),  # PartySubIDType
    819: (None, "0-2", None),  # AvgPxIndicator
    826: (None, "0-2", None),  # TradeAllocIndicator
    TrdType: (None, "0-10", None),
    829: (None, None, "0-11 14-48 50-54"),  # TrdSubType
    836: (None, "0-3", None),  # PegOffsetType
    LastLiquidityInd: (None, "1-3", None),
    QtyType: (None, "0 1", None),
    TradeReportType: (None, "0-7", None),
    865: (None, "1-4 *>99", None),  # EventType
    875: (None, "1 2 *>99", None),  # CPProgram
    877: (None, None, "1-8 *>99"),  # UnderlyingCPProgram
    912: (None, None, "Y N"),  # LastRptRequested
    919: (None, "0-3", None),  # DeliveryType
    TrdRptStatus: (None, "0 1 3>0", None),
}

# By tag: "|value>what it becomes|" for each value, or nothing where any will do.
cdef Buffer[3][LAYOUT_TAGS] CHOICES
for choice_tag, choice_lists in VALUES.items():
    for choice_version, choice_list in enumerate(choice_lists):
        if choice_list:
            assign(&CHOICES[choice_version][choice_tag], "|{}|".format("|".join([
                word if ">" in word else f"{word}>{word}" for word in spelled_out(choice_list)
            ])).encode())


cdef Slice nearest_choice(Slice choices, Slice value) noexcept nogil:
    """The choice for all the rest, if there is one, comes last."""
    cdef size_t start = 1, arrow = 0
    for at in range(1, choices.size):
        if choices.at[at] == c'>':
            arrow = at
        elif choices.at[at] == c'|':
            choice = Slice(choices.at + start, arrow - start)
            if same(choice, value) or equals(choice, "*"):
                choice = Slice(choices.at + arrow + 1, at - arrow - 1)
                return value if equals(choice, "*") else choice
            start = at + 1
    return Slice(NULL, 0)


cdef Slice value_in(Version version, int32_t tag, Slice value) noexcept nogil:
    """The value as that version writes it, or nothing if it cannot."""
    if version != FIX50SP2 and tag in (TransactTime, 62, 126, 168, 438, 483, 515, 586, 769):
        return clipped(value, STAMP_BYTES)  # milliseconds at most
    if version == FIX42 and tag in (MaturityMonthYear, 313):
        return clipped(value, 6)  # with no day or week
    choices = contents(&CHOICES[<int>version][tag])
    return nearest_choice(choices, value) if choices.size and value.size else value


cdef void put_in_version(Buffer* out, Version version, int32_t tag, Slice value) noexcept nogil:
    if tag not in (ExecInst, 529):
        put_field(out, tag, value_in(version, tag, value))
        return
    # These hold several values, with spaces between.
    cdef size_t start = 0, before = out.size
    for at in range(value.size + 1):
        if at < value.size and value.at[at] != c' ':
            continue
        if (word := value_in(version, tag, Slice(value.at + start, at - start))).size:
            if out.size == before:
                put_tag(out, tag)
            else:
                out.at[out.size - 1] = c' '
            put_slice(out, word)
            put_char(out, SOH)
        start = at + 1
