# The gateway's own replies. They are written in FIX 4.4 and translated like any report.

cdef struct Refusal:
    uint16_t type  # of the request
    Reason reason
    Slice text
    Slice id
    Slice orig_id
    Slice symbol
    char side
    const IdEntry* named  # the order that it would cancel or replace, or that had its id; or NULL
    const Message* request  # NULL where the venue refused it later
    bint has_lapsed  # it was once live at the venue


cdef int ord_rej_reason(Reason reason) noexcept nogil:
    if reason == DUPLICATE_ORDER:
        return 6
    if reason == UNKNOWN_ORDER:
        return 5
    if reason == UNKNOWN_INSTRUMENT:
        return 1
    if reason == MARKET_CLOSED:
        return 2
    if reason == UNKNOWN_ACCOUNT:
        return 15
    cdef bint is_a_limit = VOLUME_FILTER <= reason <= LOSS_LIMIT and reason != BLOCK_BELOW_LIS
    return 3 if is_a_limit else 99


cdef void put_own_id(CoreState* core, Buffer* draft, uint32_t tag) noexcept nogil:
    """Unique, because every reply moves the journal on."""
    put_tag(draft, tag)
    put_char(draft, c'G')
    put_id(draft, core.book.ids.next_id)
    put_count(draft, next_position(&core.journal) // 8)
    put_char(draft, SOH)


cdef struct Standing:
    Slice order_id
    char status
    int64_t leaves
    int64_t cum_qty


cdef Standing standing_of(const Book* book, const IdEntry* id_entry) noexcept nogil:
    """Of an order, live or ended. One that was never forwarded stands rejected."""
    cdef Standing standing = Standing(literal("NONE"), c'8', 0, 0)
    if id_entry == NULL or not id_entry.image.id or id_entry.image.order_kind == QUOTE_SIDE:
        return standing
    first = first_id_entry(book, id_entry)
    order, ledger = first.order, first.ledger
    if ledger != NULL:
        standing.order_id = or_else(order_id_in(ledger), "NONE")
        standing.status = last_status(ledger)
        standing.cum_qty = cum_qty_in(ledger)
    if order != NULL:
        is_confirmed = order.versions.flags & CONFIRMED
        standing.status = c'1' if standing.cum_qty else c'0' if is_confirmed else c'A'
        standing.leaves = max(0, <int64_t>order.versions.lots - order.image.filled)
    return standing


cdef void draft_execution_report(
    CoreState* core, Buffer* draft, const Refusal* refusal
) noexcept nogil:
    cdef int32_t[5] echoed = [Account, OrderQty, Price, CrossID, OrdStatusReqID]
    status = c'C' if refusal.has_lapsed else c'8'
    # A duplicate's refusal shows the first order, or its client would take that one for dead.
    cdef bint shows_order = refusal.has_lapsed or refusal.reason == DUPLICATE_ORDER
    standing = standing_of(&core.book, refusal.named if shows_order else NULL)
    if refusal.has_lapsed:
        standing.status, standing.leaves = status, 0
    put_field(draft, OrderID, standing.order_id)
    put_field(draft, ClOrdID, refusal.id)
    put_own_id(core, draft, ExecID)
    put_char_field(draft, ExecType, c'I' if refusal.type == OrderStatusRequest else status)
    put_char_field(draft, OrdStatus, standing.status)
    if not refusal.has_lapsed:
        put_count_field(draft, OrdRejReason, ord_rej_reason(refusal.reason))
    put_field(draft, Symbol, or_else(refusal.symbol, "[N/A]"))
    put_char_field(draft, Side, refusal.side if c'1' <= refusal.side <= c'9' else c'7')
    if refusal.request != NULL:
        for tag in echoed:
            echo_field(draft, refusal.request, tag)
    put_count_field(draft, LeavesQty, standing.leaves)
    put_decimal_field(draft, CumQty, standing.cum_qty, PRICE_DECIMALS)
    put_count_field(draft, AvgPx, 0)


cdef void draft_cancel_reject(
    CoreState* core, Buffer* draft, const Refusal* refusal
) noexcept nogil:
    standing = standing_of(&core.book, refusal.named)
    cdef bint is_pending = refusal.request != NULL and core.request.novelty == ANSWERED_REPEAT
    if is_pending:
        standing.status = c'6'
    put_field(draft, OrderID, standing.order_id)
    put_field(draft, ClOrdID, refusal.id)
    put_field(draft, OrigClOrdID, or_else(refusal.orig_id, "NONE"))
    put_char_field(draft, OrdStatus, standing.status)
    put_count_field(draft, CxlRejResponseTo, 1 if refusal.type == OrderCancelRequest else 2)
    cdef int why = 3 if is_pending else 6 if refusal.reason == DUPLICATE_ORDER else 99
    if refusal.reason == UNKNOWN_ORDER:
        why = 0 if refusal.named != NULL and has_ended(standing.status) else 1  # 0 is too late
    put_count_field(draft, CxlRejReason, why)


cdef void draft_mass_cancel_report(
    CoreState* core, Buffer* draft, const Message* request, char response
) noexcept nogil:
    scope = get_char(request, MassCancelRequestType)
    put_own_id(core, draft, OrderID)
    echo_field(draft, request, ClOrdID)
    put_char_field(draft, MassCancelRequestType, scope if c'1' <= scope <= c'7' else c'7')
    put_char_field(draft, MassCancelResponse, response)


cdef uint16_t draft_refusal(CoreState* core, const Refusal* refusal) noexcept nogil:
    """Returns the type of the reply."""
    draft = cleared(&core.wire.draft)
    if refusal.request != NULL:
        put_field(draft, DeliverToCompID, get(refusal.request, OnBehalfOfCompID))
    else:
        put_field(draft, DeliverToCompID, kept_fields(&core.book, refusal.named).on_behalf_of)
    if refusal.type in (OrderCancelRequest, OrderCancelReplaceRequest):
        draft_cancel_reject(core, draft, refusal)
        return OrderCancelReject
    if refusal.type in (Quote, QuoteCancel, MassQuote):
        put_field(draft, QuoteID, refusal.id)
        put_count_field(draft, QuoteStatus, 5)
        if refusal.type == MassQuote:
            put_count_field(
                draft, QuoteRejectReason, 1 if refusal.reason == UNKNOWN_INSTRUMENT else 99
            )
            return MassQuoteAcknowledgement
        put_field(draft, Symbol, or_else(refusal.symbol, "[N/A]"))
        return QuoteStatusReport
    if refusal.type == TradeCaptureReport:
        put_field(draft, TradeReportID, refusal.id)
        put_char_field(draft, ExecType, c'8')
        put_count_field(draft, TrdRptStatus, 1)
        put_count_field(
            draft, TradeReportRejectReason, 2 if refusal.reason == UNKNOWN_INSTRUMENT else 99
        )
        put_field(draft, Symbol, or_else(refusal.symbol, "[N/A]"))
        return TradeCaptureReportAck
    if refusal.type == OrderMassCancelRequest:
        draft_mass_cancel_report(core, draft, refusal.request, c'0')
        put_count_field(
            draft, MassCancelRejectReason, 1 if refusal.reason == UNKNOWN_INSTRUMENT else 99
        )
        return OrderMassCancelReport
    draft_execution_report(core, draft, refusal)
    return ExecutionReport


cdef void send_refusal(
    CoreState* core, Session* session, const Party* holder, const Refusal* refusal
) noexcept nogil:
    type = draft_refusal(core, refusal)
    if type != MassQuoteAcknowledgement:
        put_field(&core.wire.draft, TransactTime, timestamp(&core.wire, session))
    put_field(&core.wire.draft, Text, refusal.text)
    core.is_own_reply = True
    send_to_client(core, session, holder, type, FIX44)
    core.is_own_reply = False


cdef void reject_business(
    CoreState* core, Session* session, const Message* message, int reason, Slice text
) noexcept nogil:
    draft = begin_reject(&core.wire, session, message)
    if id_tag_of(message.type):
        put_field(draft, BusinessRejectRefID, get(message, id_tag_of(message.type)))
    put_count_field(draft, BusinessRejectReason, reason)
    put_field(draft, Text, text)
    send_or_hold(&core.wire, session, BusinessMessageReject, contents(draft))
