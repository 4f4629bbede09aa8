"""Prearranged trades. They touch neither the book nor the last price."""

from decimal import Decimal

from gateway.peer import Message
from gateway.peer.message import Field
from gateway.venue.exchange import Exchange, Request
from gateway.venue.fields import read_lots, read_price, read_side, required
from gateway.venue.model import Reason, Refusal, Terms, Trade
from gateway.venue.reports import NO_SYMBOL, ExecType

_UNKNOWN_INSTRUMENT, _OTHER = 2, 99  # TradeReportRejectReason (751)


def trade_capture_report(exchange: Exchange, request: Request) -> None:
    """TradeCaptureReport (AE)."""
    session, message = request
    ack: list[Field] = [(571, required(message, 571)), (55, message.get(55) or NO_SYMBOL)]
    try:
        exchange.use_id(request, 571)
        if message.get(487) not in (None, "0"):
            raise Refusal("only new trades (487=0) can be reported")
        market = exchange.market(message.get(55))
        market.check_open()
        lots, price = read_lots(message, 32), read_price(message, 31, market.instrument)
    except Refusal as refusal:
        reason = _UNKNOWN_INSTRUMENT if refusal.reason is Reason.UNKNOWN_SYMBOL else _OTHER
        ack += [(150, ExecType.REJECTED), (939, 1), (751, reason), (58, str(refusal))]
    else:
        _record(exchange, request, lots, price)
        ack += [(150, ExecType.TRADE), (939, 0), (17, exchange.reports.new_id())]
    exchange.reports.send(session, "AR", *ack)


def new_order_cross(exchange: Exchange, request: Request) -> None:
    """NewOrderCross (s). Both sides trade in full, or neither does."""
    session, message = request
    ledger, reports = exchange.ledger, exchange.reports
    cross_id = 548, required(message, 548)
    required(message, 54)
    entries = message.group(54)
    sides = [(read_side(entry), required(entry, 11), entry.get(1)) for entry in entries]
    try:
        for _, cl_ord_id, _ in sides:
            ledger.use_id(session, message, 11, cl_ord_id)
        market = exchange.market(message.get(55))
        market.check_open()
        price = read_price(message, 44, market.instrument)
        lots, *other_lots = {read_lots(entry, 38) for entry in entries}
        if other_lots or sorted(side for side, _, _ in sides) != ["buy", "sell"]:
            raise Refusal("a cross needs one buy and one sell of the same quantity")
    except Refusal as refusal:
        for entry in entries:
            refused = Message([(55, message.get(55)), *entry.fields])
            reports.no_order(session, refused, ExecType.REJECTED, refusal, cross_id)
        return
    orders, terms = [], Terms(lots, price)
    for side, cl_ord_id, account in sides:
        echoed = cross_id, (1, account)
        order = ledger.open(request.party, cl_ord_id, market.instrument, side, terms, *echoed)
        ledger.name(order, session, cl_ord_id)
        reports.execution(order, ExecType.NEW)
        orders.append(order)
    for order in orders:
        order.leaves = 0
        ledger.fill(order, lots, price, None)
    _record(exchange, request, lots, price)


def _record(exchange: Exchange, request: Request, lots: int, price: Decimal) -> None:
    now_ns, party = exchange.reports.now.monotonic_ns, request.party
    trade = Trade(now_ns, request.message[55], price, lots, None, party, party, block=True)
    exchange.ledger.trades.append(trade)
