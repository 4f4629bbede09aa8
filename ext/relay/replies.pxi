# The gateway's own replies. They are written in FIX 4.4 and translated like any report.

cdef struct Refusal:
    uint16_t type  # of the request
    Reason reason
    Slice text
    Slice id
    Slice orig_id
    Slice symbol
    char side
    const Order* order  # the live order that a cancel or replace named, or NULL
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
    cdef bint is_a_limit = VOLUME_FILTER <= reason <= EXPOSURE_LIMIT and reason != BLOCK_BELOW_LIS
    return 3 if is_a_limit else 99


cdef void put_own_id(CoreState* core, Buffer* draft, uint32_t tag) noexcept nogil:
    """Unique, because every reply moves the journal on."""
    put_tag(draft, tag)
    put_char(draft, c'G')
    put_id(draft, core.book.tickets.next_id)
    put_count(draft, next_position(&core.journal) // 8)
    put_char(draft, SOH)


cdef char status_of(const Order* order) noexcept nogil:
    if order == NULL:
        return c'8'
    if order.image.filled:
        return c'1'
    return c'0' if order.versions.flags & CONFIRMED else c'A'


cdef void draft_execution_report(
    CoreState* core, Buffer* draft, const Refusal* refusal
) noexcept nogil:
    cdef int32_t[5] echoed = [Account, OrderQty, Price, CrossID, OrdStatusReqID]
    status = c'C' if refusal.has_lapsed else c'8'
    order_id = venue_id_of(refusal.order) if refusal.has_lapsed else Slice(NULL, 0)
    put_field(draft, OrderID, or_else(order_id, "NONE"))
    put_field(draft, ClOrdID, refusal.id)
    put_own_id(core, draft, ExecID)
    put_char_field(draft, ExecType, c'I' if refusal.type == OrderStatusRequest else status)
    put_char_field(draft, OrdStatus, status)
    if not refusal.has_lapsed:
        put_count_field(draft, OrdRejReason, ord_rej_reason(refusal.reason))
    put_field(draft, Symbol, or_else(refusal.symbol, "[N/A]"))
    put_char_field(draft, Side, refusal.side if c'1' <= refusal.side <= c'9' else c'7')
    if refusal.request != NULL:
        for tag in echoed:
            echo_field(draft, refusal.request, tag)
    put_count_field(draft, LeavesQty, 0)
    put_count_field(draft, CumQty, refusal.order.image.filled if refusal.has_lapsed else 0)
    put_count_field(draft, AvgPx, 0)


cdef void draft_cancel_reject(Buffer* draft, const Refusal* refusal) noexcept nogil:
    order_id = venue_id_of(refusal.order) if refusal.order != NULL else Slice(NULL, 0)
    put_field(draft, OrderID, or_else(order_id, "NONE"))
    put_field(draft, ClOrdID, refusal.id)
    put_field(draft, OrigClOrdID, or_else(refusal.orig_id, "NONE"))
    put_char_field(draft, OrdStatus, status_of(refusal.order))
    put_count_field(draft, CxlRejResponseTo, 1 if refusal.type == OrderCancelRequest else 2)
    put_count_field(
        draft, CxlRejReason,
        1 if refusal.reason == UNKNOWN_ORDER else 6 if refusal.reason == DUPLICATE_ORDER else 99,
    )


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
    if refusal.type in (OrderCancelRequest, OrderCancelReplaceRequest):
        draft_cancel_reject(draft, refusal)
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
    CoreState* core, Session* session, const Party* member, const Refusal* refusal
) noexcept nogil:
    type = draft_refusal(core, refusal)
    if type != MassQuoteAcknowledgement:
        put_field(&core.wire.draft, TransactTime, timestamp(&core.wire))
    put_field(&core.wire.draft, Text, refusal.text)
    send_to_client(core, session, member, type, FIX44)


cdef void reject_business(
    CoreState* core, Session* session, const Message* message, int reason, Slice text
) noexcept nogil:
    draft = begin_reject(&core.wire, session, message)
    if id_tag_of(message.type):
        put_field(draft, BusinessRejectRefID, get(message, id_tag_of(message.type)))
    put_count_field(draft, BusinessRejectReason, reason)
    put_field(draft, Text, text)
    send_or_hold(&core.wire, session, BusinessMessageReject, contents(draft))
