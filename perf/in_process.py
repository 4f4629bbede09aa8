"""One order's cost in the core, without sockets, beside one size check in OpenPit."""

import importlib
import re
import resource
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from decimal import Decimal
from pathlib import Path
from statistics import median

from gateway._core import read_fields, stock_memory
from gateway.desk.desk import Desk
from gateway.desk.routes.market import MarketUpdate
from gateway.engine.engine import Engine
from gateway.loading import load_setup
from perf.driving import Setting
from perf.figures import Figure, Findings, Target
from perf.framing import framer
from perf.gateway_config import ASK, BID, Http, write_config
from perf.loads import PLAIN, Load
from perf.programs import BUILD, BenchError, Cpus
from perf.ratios import ratio_of

BATCH = 400  # orders in one full read
BATCHES = 500
_TIME = "20300101-10:00:00.000"
_WALL_NS = 1_893_492_000 * 10**9


def _order(serial: int) -> str:
    """As the load driver writes it."""
    side, price = ("1", BID) if serial % 2 else ("2", ASK)
    return f"11=A{serial:08}|526={serial:08}|55=IBX00000|54={side}|60={_TIME}|38=1|40=2|44={price}"


def fill_of(order: dict[int, str]) -> str:
    return (
        f"37={order[526]}|11={order[11]}|17={order[526]}|150=F|55={order[55]}|54={order[54]}|38=1|"
        f"39=2|151=0|14=1|32=1|851=1|31={order[44]}|6={order[44]}|60={_TIME}"
    )


def _page_faults() -> int:
    return resource.getrusage(resource.RUSAGE_THREAD).ru_minflt


class Sessions:
    """A client and its venue, logged on to an engine without sockets."""

    def __init__(self, engine: Engine) -> None:
        self._engine, index = engine, engine.names.sessions.index
        self.page_faults = 0  # taken by the core while it read
        self.entry_ids: list[str] = []  # of the latest mass quote, at the venue
        self._now_ns = _WALL_NS
        self._client, self._venue = index(("client", "CLIENT1")), index(("venue", "meff"))
        self._as_client, self._as_venue = (
            framer(name, lambda: _TIME) for name in ("CLIENT1", "VENUE")
        )
        engine.initiate(self._venue)
        self._read(self._venue, self._as_venue("A", "98=0|108=30"))
        engine.accept(self._client)
        self._read(self._client, self._as_client("A", "98=0|108=30"))

    def order(self, serials: range) -> tuple[int, int, list[dict[int, str]]]:
        """The nanoseconds for the orders and for their commit, and what the venue got."""
        data = b"".join(self._as_client("D", _order(serial)) for serial in serials)
        order_ns, commit_ns, sent = self._read(self._client, data)
        orders = [read_fields(rest) for rest in sent.split(b"8=FIX.4.4\x01") if b"\x0135=D" in rest]
        if len(orders) != len(serials):
            raise BenchError(f"an order was not forwarded: {sent[:400]!r}")
        return order_ns, commit_ns, orders

    def report(self, reports: list[str]) -> int:
        """Returns the nanoseconds."""
        data = b"".join(self._as_venue("8", report) for report in reports)
        report_ns, _, sent = self._read(self._venue, data)
        if sent.count(b"\x0135=8") != len(reports):
            raise BenchError(f"a report was not passed on: {sent[:400]!r}")
        return report_ns

    def mass_quote(self, body: str) -> int:
        """Returns the nanoseconds, with the commit. The venue then accepts it."""
        quote_ns, commit_ns, sent = self._read(self._client, self._as_client("i", body))
        if b"\x0135=i" not in sent:
            raise BenchError(f"a mass quote was not forwarded: {sent[:400]!r}")
        self._read(self._venue, self._as_venue("b", f"117={read_fields(sent)[117]}|297=0"))
        self.entry_ids = re.findall(r"\x01299=(\w+)", sent.decode())
        return quote_ns + commit_ns

    def sweep(self, fill: str, series: int) -> int:
        """The nanoseconds until its cancels may be sent. The venue then confirms them."""
        fill_ns, commit_ns, sent = self._read(self._venue, self._as_venue("8", fill))
        messages = sent.split(b"8=FIX.4.4\x01")
        cancels = [read_fields(each) for each in messages if b"\x0135=Z" in each]
        if len(cancels) != series:
            raise BenchError(f"a sweep cancelled {len(cancels)} of {series} quotes")
        answers = (self._as_venue("AI", f"117={each[117]}|55={each[55]}|297=1") for each in cancels)
        self._read(self._venue, b"".join(answers))
        return fill_ns + commit_ns

    def wait(self, ms: int) -> None:
        self._now_ns += ms * 10**6
        self._engine.advance(self._now_ns, self._now_ns)

    def _read(self, session: int, data: bytes) -> tuple[int, int, bytes]:
        engine = self._engine
        engine.provide_memory()
        stock_memory()  # as the journal's thread does
        faults, began = _page_faults(), time.perf_counter_ns()
        engine.receive(session, data)
        read_ns = time.perf_counter_ns() - began
        self.page_faults += _page_faults() - faults
        began = time.perf_counter_ns()
        engine.journal.commit()
        commit_ns = time.perf_counter_ns() - began
        engine.journal.prepare()
        return read_ns, commit_ns, b"".join(o.data for o in engine.take_output())


def _core_batches(sessions: Sessions) -> Iterator[tuple[int, int, int]]:
    """The nanoseconds for a batch's orders, for committing them, and for their fills."""
    for first in range(0, BATCH * BATCHES, BATCH):
        order_ns, commit_ns, orders = sessions.order(range(first, first + BATCH))
        yield order_ns, commit_ns, sessions.report([fill_of(order) for order in orders])


def _openpit_batches() -> Iterator[int]:
    try:
        pit = importlib.import_module("openpit")
    except ImportError:
        raise BenchError("this needs perf/requirements.txt, which `make bench` installs") from None
    policies, param = importlib.import_module("openpit.pretrade.policies"), pit.param
    limit = policies.OrderSizeLimit(
        max_quantity=param.Quantity("5"), max_notional=param.Volume("6000000")
    )
    policy = policies.build_order_size_limit().broker_barrier(
        policies.OrderSizeBrokerBarrier(limit=limit)
    )
    check = pit.Engine.builder().no_sync().builtin(policy).build().execute_pre_trade
    operation = pit.OrderOperation(
        instrument=pit.Instrument("IBX", "EUR"),
        account_id=param.AccountId.from_int(1),
        side=param.Side.BUY,
        trade_amount=param.TradeAmount.quantity("1"),
        price=param.Price(BID),
    )
    order = pit.Order(operation=operation)
    if not check(order=order).ok:
        raise BenchError("OpenPit refused the order")
    while True:
        began = time.perf_counter_ns()
        for _ in range(BATCH):
            check(order=order).reservation.commit()
        yield time.perf_counter_ns() - began


@contextmanager
def started_engine(load: Load = PLAIN) -> Iterator[Engine]:
    BUILD.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="run-", dir=BUILD) as name:
        setting = Setting(load, Path(name), Cpus(0, 0), 0, 1)
        setup = load_setup(write_config(setting, Http(0, 0, "unused"), busy_poll=False))
        with closing(Engine(setup.config.data_dir, setup.config.journal)) as engine:
            engine.advance(_WALL_NS, _WALL_NS)
            engine.start(setup)
            prices = MarketUpdate(symbol="IBX00000", bid=Decimal(BID), ask=Decimal(ASK))
            Desk(engine).do("market", [prices], "bench")
            yield engine


def measure_in_process() -> Findings:
    """The two take turns, a batch each."""
    with started_engine() as engine:
        sessions = Sessions(engine)
        batches = zip(_core_batches(sessions), _openpit_batches(), strict=False)
        rows = [[ns / BATCH for ns in (*ours, theirs)] for ours, theirs in batches]
    orders, commits, fills, checks = zip(*rows, strict=True)
    both = list(zip(orders, checks, strict=True))
    return Findings(
        [
            ratio_of("One order in process ÷ one OpenPit check", both, "ns", Target(at_most=0.5)),
            Figure("An order's share of the commit, in process, ns", median(commits)),
            Figure("One fill in process, ns", median(fills)),
            Figure(f"Page faults in {BATCH * BATCHES:,} filled orders", sessions.page_faults),
        ]
    )
