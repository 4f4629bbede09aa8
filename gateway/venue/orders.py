"""New orders, cancels, replaces and status requests."""

from gateway.peer.message import Field
from gateway.venue.exchange import Exchange, Request
from gateway.venue.fields import read_side, read_terms, required
from gateway.venue.model import SIDE_CODES, Order, OrdStatus, Reason, Refusal
from gateway.venue.reports import ExecType

_CXL_REJ_REASONS = {Reason.TOO_LATE: 0, Reason.UNKNOWN_ORDER: 1, Reason.DUPLICATE: 6}
_EXCHANGE_OPTION = 2  # CxlRejReason (102)


def new_order(exchange: Exchange, request: Request) -> None:
    """NewOrderSingle (D) and NewOrderMultileg (AB)."""
    session, message = request
    ledger, reports = exchange.ledger, exchange.reports
    cl_ord_id, side = required(message, 11), read_side(message)
    try:
        exchange.use_id(request, 11)
        market = exchange.market(message.get(55))
        if message.type == "AB" and not market.instrument.legs:
            raise Refusal("the symbol is not a listed strategy")
        market.check_open()
        terms = read_terms(message, market.instrument, reports.now)
        ledger.check_room(1)
    except Refusal as refusal:
        reports.no_order(session, message, ExecType.REJECTED, refusal)
        return
    account = 1, message.get(1)
    order = ledger.open(request.party, cl_ord_id, market.instrument, side, terms, account)
    ledger.name(order, session, cl_ord_id)
    reports.execution(order, ExecType.NEW)
    market.enter(order)


def amend(exchange: Exchange, request: Request) -> None:
    """OrderCancelRequest (F) and OrderCancelReplaceRequest (G)."""
    session, message = request
    cl_ord_id, orig_cl_ord_id = required(message, 11), required(message, 41)
    order = exchange.ledger.find(session, orig_cl_ord_id)
    try:
        exchange.use_id(request, 11)
        if order is None:
            raise Refusal("unknown order", Reason.UNKNOWN_ORDER)
        if not order.leaves:
            raise Refusal("the order has ended", Reason.TOO_LATE)
        for tag, value in ((55, order.symbol), (54, SIDE_CODES[order.side])):
            if message.get(tag) not in (None, value):
                raise Refusal(f"tag {tag} differs from the order's")
        if message.type == "F":
            exchange.ledger.name(order, session, cl_ord_id)
            exchange.market(order.symbol).cancel(order, (41, orig_cl_ord_id))
        else:
            _replace(exchange, request, order)
    except Refusal as refusal:
        _cancel_reject(exchange, request, order, refusal)


def order_status(exchange: Exchange, request: Request) -> None:
    """OrderStatusRequest (H)."""
    session, message = request
    cl_ord_id = required(message, 11)
    request_id: Field = 790, None if session.fix == "FIX.4.2" else message.get(790)
    if order := exchange.ledger.find(session, cl_ord_id):
        exchange.reports.execution(order, ExecType.ORDER_STATUS, request_id, cl_ord_id=cl_ord_id)
    else:
        read_side(message)  # the answer has to repeat it
        unknown = Refusal("unknown order", Reason.UNKNOWN_ORDER)
        exchange.reports.no_order(session, message, ExecType.ORDER_STATUS, unknown, request_id)


def _replace(exchange: Exchange, request: Request, order: Order) -> None:
    session, message = request
    market = exchange.market(order.symbol)
    terms = read_terms(message, market.instrument, exchange.reports.now)
    fewer_lots = order.terms.lots - terms.lots
    if fewer_lots >= order.leaves:
        raise Refusal("that quantity has already traded", Reason.TOO_LATE)
    keeps_priority = fewer_lots >= 0 and terms == order.terms._replace(lots=terms.lots)
    if keeps_priority:
        market.reduce(order, fewer_lots)
    else:
        market.check_open()
        market.lift(order)
        order.leaves -= fewer_lots
    order.terms = terms
    exchange.ledger.watch_expiry(order)
    exchange.ledger.name(order, session, message[11])
    exchange.reports.execution(order, ExecType.REPLACED, (41, message[41]))
    if not keeps_priority:
        market.enter(order)


def _cancel_reject(
    exchange: Exchange, request: Request, order: Order | None, refusal: Refusal
) -> None:
    session, message = request
    reason = _CXL_REJ_REASONS.get(refusal.reason, _EXCHANGE_OPTION)
    if session.fix == "FIX.4.2" and refusal.reason is Reason.DUPLICATE:
        reason = _EXCHANGE_OPTION
    order_id, status = (order.order_id, order.status) if order else ("NONE", OrdStatus.REJECTED)
    body: list[Field] = [(37, order_id), (11, message[11]), (41, message[41]), (39, status)]
    body += [(434, 1 if message.type == "F" else 2), (102, reason), (58, str(refusal))]
    exchange.reports.send(session, "9", *body)
