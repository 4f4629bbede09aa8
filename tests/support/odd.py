"""A running gateway that has drawn every reason code and break kind, under the oddest names.

with open_odd_day(tmp_path) as day:    # day.gateway, day.refusals, day.get("breaks")

A configured name is ASCII and at most 64 characters, a symbol 64 bytes and a ClOrdID 128.
"""

import itertools
import json
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from tests.support.process import READER_TOKEN, TOKEN, Gateway, SocketVenue, write_service_config
from tests.support.rig import Rig

MEMBER = "=1+1;</td><b id=\"odd\">&amp;'M',%41?#".ljust(64, "m")
OPERATOR = "@SUM(A1);=2<script>alert(1)</script>\\\"'".ljust(64, "o")
CLIENT = '+<img src=x onerror="alert(1)">{{7*7}}'.ljust(64, "c")
USER = "-2+3<u id='odd'>\"risk\",;=4".ljust(64, "u")
SYMBOL = '=Ñ€<i id="odd">株\',;=5&lt;'.ljust(59, "s")
REASON = "=cmd;\"año\" <svg onload=alert(1)> 日本語 '{{7*7}}' &amp; 🙂"
IDS = (
    '<img src=x onerror="alert(1)">',
    "a;=1+1",
    '=HYPERLINK("x","y")',
    'it\'s "año", 日本語 🙂',
    "line\nbreak\x1b[2J\u202e",
    "L" * 128,
)
# The firm's limits that refuse. Each has an operator of its own.
_LIMITS = {
    "THROTTLE": "max_messages_per_second = 0",
    "RESTRICTED": 'restricted = ["SAN"]',
    "PRICE_COLLAR": "collar_percent = 0.01",
    "ORDER_SIZE": "max_order_lots = 1",
    "ORDER_VALUE": "max_order_value = 1",
    "OPEN_ORDERS": "max_open_orders = 0",
    "POSITION_LIMIT": 'products = [{ underlying = "SAN", max_position = 1 }]',
    "DELTA_LIMIT": 'products = [{ underlying = "SAN", max_delta = 1 }]',
    "VEGA_LIMIT": 'products = [{ underlying = "SAN", max_vega = 1 }]',
    "EXPOSURE_LIMIT": "max_exposure = 1",
    "MARGIN_LIMIT": "max_margin = 1",
    "LOSS_LIMIT": "max_loss = 1",
    "REPEATED_ORDER": "max_repeated_orders = 1\nrepeat_interval_ms = 3600000",
    "EXECUTION_THROTTLE": "max_executions = 0",
    "PRICE_WALK": "max_price_walk_percent = 0.01\nwindow_seconds = 3600",
    "QUOTE_PROTECTION": "max_swept_lots = 0\nsweep_pause_seconds = 3600",
    "SELF_TRADE": "prevent_self_trade = true",
}
_LIVE_ORDERS = 12
_CODES = "|453=3" + "".join(f"|448=0|447=P|452={role}" for role in (3, 12, 122))
_QUOTED_SYMBOL = '"{}"'.format(SYMBOL.replace('"', '""'))
_INSTRUMENTS = f"""\
symbol,kind,underlying,close,expiry,legs,tick,margin,multiplier,eur_rate,strike,style,put_call,vega
{_QUOTED_SYMBOL},future,SAN,8,2045-12-15,,0.001,100,,,,,,
FIBX,future,IBX,15000,2045-12-15,,1,13000,,,,,,
FIBX2,future,IBX,15020,2046-12-21,,1,13000,,,,,,
SIBX,time_spread,IBX,-20,,FIBX:1|FIBX2:-1,,,,,,,,
FMIX,future,MIX,15000,2045-12-15,,,,,,,,,
FMIC,future,MIC,15000,2045-12-15,,,,,,,,,
EXPIRED,future,IBX,15000,2025-08-15,,,,,,,,,
NO CLOSE,future,IBX,,2045-12-15,,,,,,,,,
NO RULE,future,ZZZZ,10,2045-12-15,,,,100,,,,,
SAN,share,SAN,8,,,,,,,,,,
EURUSD,xrolling_fx,EURUSD,1.16,,,,,,0.86,,,,
CSAN,option,SAN,0.5,2045-12-15,,,,,,8,american,call,0.02
"""


def operator_for(code):
    return f"=<i>'{code}\""


def _tables():
    member, operators = f"member.{json.dumps(MEMBER)}", [OPERATOR, *map(operator_for, _LIMITS)]
    return f"""
[[client]]
comp_id = {json.dumps(CLIENT)}
member = {json.dumps(MEMBER)}
operators = {json.dumps(operators)}
max_order_age_seconds = 3600
reset_on_logon = true

[{member}]
volume = "maximum"
own_accounts = ["00P"]
limits = {{ max_position = 1000, max_exposure = 50_000_000, max_open_orders = 50 }}
""" + "".join(
        f"[{member}.operator.{json.dumps(operator_for(code))}.limits]\n{setting}\n"
        for code, setting in _LIMITS.items()
    )


def on_the_wire(text):
    """The tests' peers write each character as one byte."""
    return text.encode().decode("latin-1")


def order(symbol=SYMBOL, lots=1, price=8, side=1, operator=OPERATOR):
    return f"50={operator}|55={symbol}|54={side}|38={lots}|40=2|44={price}"


class Refusal(NamedTuple):
    code: str
    id: str
    symbol: str


class OddDay:
    """`refusals` are in the order of their drawing. The orders named in IDS are live."""

    def __init__(self, gateway, venue):
        self.gateway, self.venue, self.refusals = gateway, venue, []
        self._numbers = itertools.count(1)
        self.client = gateway.client(CLIENT, more="|141=Y")

    def get(self, route):
        return self.ok("GET", route)

    def ok(self, method, route, body=None):
        status, answer = self.gateway.admin(method, f"/v1/{route}", body, TOKEN)
        if status == 202:
            path = f"/v1/approvals/{answer['id']}"
            status, answer = self.gateway.admin("POST", path, token=READER_TOKEN)
        assert status == 200, answer
        return answer

    def _new_id(self):
        number = next(self._numbers)
        return f"{IDS[number % len(IDS)][:125]}{number:03}"

    def _send(self, fields, id_, type_="D"):
        header, _, body = fields.partition("|55=")
        id_tag = {"AE": 571, "S": 117}.get(type_, 11)
        self.client.send(on_the_wire(f"35={type_}|{header}|{id_tag}={id_}|55={body}|60=<NOW>"))

    def refuse(self, code, fields, id_=None, type_="D"):
        id_ = id_ or self._new_id()
        self._send(fields + _CODES * (code != "SHORT_CODE"), id_, type_)
        assert (answer := self.client.receive()).reason == code, answer
        self.refusals.append(Refusal(code, id_, fields.partition("|55=")[2].partition("|")[0]))

    def rest(self, fields, id_=None):
        self._send(fields + _CODES, id_ or self._new_id())
        sent = self.venue.receive("35=D")
        self.report(sent, f"150=0|39=0|151={sent[38]}|14=0|6=0")
        return sent

    def fill(self, fields):
        sent = self.rest(fields)
        self.report(sent, f"150=F|39=2|32={sent[38]}|31={sent[44]}|14={sent[38]}|151=0")

    def fill_quote(self, fields):
        self._send(fields + _CODES, self._new_id(), "S")
        sent = self.venue.receive("35=S")
        filled = f"150=F|39=2|32={sent[134]}|31={sent[132]}|14={sent[134]}|151=0"
        self.report({11: sent[117], 55: sent[55], 54: 1}, filled)

    def report(self, sent, fields, exec_id=None):
        echoed = "".join(f"|{tag}={sent[tag]}" for tag in (11, 55, 54))
        exec_id = exec_id or f"E{next(self._numbers)}"
        self.venue.send(f"35=8|37=V{sent[11]}|17={exec_id}{echoed}|{fields}")
        self.client.receive("35=8")

    def override(self, limit, value, **scope):
        terms = {"limit": limit, "value": value, "expires": "2099-01-01T00:00:00Z"}
        self.ok("POST", "overrides", terms | scope | {"reason": REASON})


def _draw_exchange_refusals(day):
    day.refuse("DUPLICATE_ORDER", order(), IDS[0])
    day.refuse("UNKNOWN_ORDER", f"50={OPERATOR}|55={SYMBOL}|54=1|41={REASON}", type_="F")
    day.refuse("UNKNOWN_OPERATOR", order(operator=REASON))
    day.ok("POST", "kills", {"member": MEMBER, "symbol": "FMIC", "reason": REASON})
    day.refuse("KILL_SWITCH", order("FMIC", price=15000))
    day.refuse("STALE_ORDER", f"43=Y|122=20200101-00:00:00|{order()}")
    day.refuse("UNKNOWN_INSTRUMENT", order(REASON))
    day.refuse("MARKET_CLOSED", order("EXPIRED", price=15000))
    day.refuse("INVALID_ORDER", order(lots=0))
    day.refuse("TICK_SIZE", order(price="8.0001"))
    day.refuse("NO_RULE", order("NO RULE", price=10))
    day.refuse("NO_REFERENCE_PRICE", order("NO CLOSE", price=15000))
    day.refuse("PRICE_FILTER", order(price=9))
    day.ok("POST", "market", [{"symbol": "SIBX", "last": "-8"}])
    day.refuse("FLUCTUATION_LIMIT", order("SIBX", price=-7))
    day.refuse("STATIC_RANGE", order("SAN", price=10))
    day.refuse("DYNAMIC_RANGE", order("SAN", price="8.3"))
    day.refuse("VOLUME_FILTER", order(lots=10**6))
    day.refuse("NOMINAL_FILTER", order("FIBX", 41, 15000))
    block = f"50={OPERATOR}|55={SYMBOL}|570=N|32=1|31=8|75=20250901|552=1|54=1|37=NONE"
    day.refuse("BLOCK_BELOW_LIS", block, type_="AE")
    day.override("hft_lots", "1", underlying="IBX")
    day.refuse("HFT_FILTER", order("FIBX", 2, 15000) + "|59=3")


def _draw_firm_refusals(day):
    day.override("max_position", "500", member=MEMBER, operator=OPERATOR)
    day.fill(order(lots=7))
    day.fill(order(lots=3, operator=operator_for("LOSS_LIMIT")))
    day.fill(order(operator=operator_for("EXECUTION_THROTTLE")))
    day.fill(order(price="7.99", operator=operator_for("PRICE_WALK")))
    day.ok("POST", "market", [{"symbol": SYMBOL, "last": "7.99"}])
    day.rest(order(lots=2, operator=operator_for("REPEATED_ORDER")))
    day.rest(order(side=2, price="8.001"))
    quote = f"50={operator_for('QUOTE_PROTECTION')}|55={SYMBOL}|132=7.99|134=1"
    day.fill_quote(quote)
    day.refuse("QUOTE_PROTECTION", quote, type_="S")
    for code in (code for code in _LIMITS if code != "QUOTE_PROTECTION"):
        terms = {"SELF_TRADE": {"price": "8.001"}, "VEGA_LIMIT": {"symbol": "CSAN", "price": "0.5"}}
        day.refuse(code, order(lots=2, operator=operator_for(code), **terms.get(code, {})))


def _draw_customer_refusals(day, config):
    """`customers_only` would refuse all the other orders too, so it lasts for one."""
    day.refuse("SHORT_CODE", order())
    text = config.read_text()
    config.write_text(text.replace("own_accounts =", "customers_only = true\nown_accounts ="))
    day.ok("POST", "reload")
    day.refuse("UNKNOWN_ACCOUNT", f"{order()}|1={REASON}")
    config.write_text(text)
    day.ok("POST", "reload")


def _draw_breaks(day, small, sent, other):
    day.report(small, "150=F|39=2|32=2|31=15000|14=2|151=0")  # overfill
    day.report(sent, "150=F|39=1|32=2|31=7.99|14=2|151=3", "FILL")
    day.report(other, "150=H|39=0|19=UNTOLD|32=1|31=7.99")  # unknown_amendment
    day.report(sent, "150=G|39=1|19=FILL|32=1|31=7.99|14=2|151=3")  # mismatch
    day.report(sent, "150=F|39=1|32=one|31=7.99|14=three|151=two")  # unreadable
    stranger = on_the_wire(f"35=8|128={MEMBER}|11={IDS[0]}|55={SYMBOL}|54=1|58={REASON}")
    day.venue.send(f"{stranger}|37=X1|17=X1|150=0|39=0|151=1|14=0")
    day.venue.send(f"{stranger}|37=X2|17=X2|150=F|39=2|32=4|31=7.99|14=4|151=0")  # of no operator
    day.venue.send("35=4|36=1000")  # lost_messages
    day.venue.send("35=1|112=done", seq=1000)
    while not day.venue.receive().has("35=0|112=done"):
        pass


def _leave_requests(day):
    """An exceptional period, and a trade that waits for a second person."""
    day.ok("POST", "exceptional-periods", {"member": MEMBER, "reason": REASON})
    day.ok("POST", "reload")
    trade = {"member": MEMBER, "symbol": SYMBOL, "change": 1, "reason": REASON}
    assert day.gateway.admin("POST", "/v1/positions", trade)[0] == 202


def _leave_unanswered_break(folder):
    """With a clock that can be moved. The order is another member's, and is then cancelled."""
    rig = Rig(folder, instruments=_INSTRUMENTS, tables=_tables())
    sent = rig.submit("55=FMIX|54=1|38=1|40=2|44=15000")
    for _ in range(20):
        for peer in rig.peers.values():
            peer.send("35=0")
        rig.wait(5, tick=True)
    rig.venue.cancel(sent)
    rig.stop()


@contextmanager
def open_odd_day(folder):
    """The user of process.TOKEN is USER. That of READER_TOKEN approves what `ok` asks for."""
    _leave_unanswered_break(folder)
    with ExitStack() as stack:
        venue = SocketVenue()
        stack.enter_context(venue.listener)
        config = write_service_config(
            folder,
            venue.port,
            _INSTRUMENTS,
            top=f"bounds.max_live_orders = {_LIVE_ORDERS}",
            venue="reset_on_logon = true\non_break = 'block'\nshort_codes = true",
            tables=_tables(),
        )
        text = config.read_text().replace('"risk"', json.dumps(USER))
        text = text.replace(", read_only = true", "").replace("[admin]", "[admin]\napproval = true")
        config.write_text(text)
        day = OddDay(stack.enter_context(Gateway(config)).started(), venue)
        stack.callback(day.client.close)
        day.refuse("VENUE_UNAVAILABLE", order())
        venue.use(venue.listener.accept()[0]).receive("35=A")
        stack.callback(venue.close)
        venue.send(f"{venue.logon()}|141=Y")
        day.gateway.ready()

        for id_ in IDS:
            day.rest(order(price=7), id_)
        _draw_customer_refusals(day, config)
        _draw_exchange_refusals(day)
        _draw_firm_refusals(day)
        resting = [day.rest(order("FMIX", price=15000))]
        resting += [day.rest(order(lots=lots, price=7)) for lots in (5, 1)]
        while len(day.get("orders")) < _LIVE_ORDERS:
            day.rest(order(price=7))
        day.refuse("GATEWAY_UNAVAILABLE", order(price=7))
        _draw_breaks(day, *resting)
        day.refuse("OPEN_BREAK", order())
        _leave_requests(day)
        yield day
