"""config/meff.toml and an imported instrument file, against the simulated venue in that dialect."""

import asyncio
import re
import subprocess
import sys
import time
from collections import Counter, defaultdict
from contextlib import asynccontextmanager
from pathlib import Path
from random import Random

from gateway.loading import load_setup
from gateway.venue import SimulatedVenue
from tests.support.patience import PATIENCE_SECONDS, PatientClient
from tests.support.process import TOKEN, Gateway

CONFIG = Path(__file__).parents[2] / "config"
TRADERS = {"OP1": "001", "OP2": "002"}
SYMBOL, CLOSE = "FMIXZ35", 15000
LOTS = ("position", "working_buy", "working_sell")
PASSWORDS = {f"MEFF_PASSWORD_{trader}": "rehearsal" for trader in ("001", "002", "900")}
# Only a fixed day, free ports and small segments are added to the shipped file.
LOCAL = """\
trading_date = 2035-09-04
acceptor.listen = "127.0.0.1:0"
metrics.listen = "127.0.0.1:0"
journal.segment_bytes = 65536
journal.snapshot_bytes = 262144
"""


class WatchedVenue(SimulatedVenue):
    """Keeps its side of the story. An order's Account is its client's ClOrdID."""

    def __init__(self, instruments):
        super().__init__(instruments, cancel_on_disconnect=True, long_ids=True)
        self.requests, self.reports = [], []

    def _on_message(self, session, message):
        self.requests.append((session.login, message))
        super()._on_message(session, message)

    def _send(self, session, message, now):
        if message.type == "8" and 1 in message:
            self.reports.append(message)
        super()._send(session, message, now)


class Firm:
    def __init__(self, config, venue):
        self.config, self.venue, self.client = config, venue, PatientClient()
        self.orders, self.reports = {}, []  # the operator of each order; all that the client got

    @asynccontextmanager
    async def running(self):
        """Ends with kill -9."""
        with Gateway(self.config, env=PASSWORDS) as self.gateway:
            await asyncio.to_thread(self.gateway.ready)
            await self.client.connect("127.0.0.1", self.gateway.fix_port)
            yield
        await self.client.drop()

    def order(self, operator, side, lots, price):
        id_ = f"order-{len(self.orders)}"
        self.orders[id_] = operator
        terms = f"55={SYMBOL}|54={side}|38={lots}|40=2|44={price}"
        self.client.send(f"35=D|50={operator}|11={id_}|1={id_}|{terms}")
        return id_

    async def admin(self, *request):
        status, body = await asyncio.to_thread(self.gateway.admin, *request)
        assert status < 300, body
        return body

    async def until(self, check):
        """Until `check` no longer fails."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            self.reports += await self.client.receive_pending()
            try:
                return await check()
            except AssertionError:
                if time.monotonic() > deadline:
                    raise
            await asyncio.sleep(0.02)

    async def audit(self):
        entered = [(login, order) for login, order in self.venue.requests if order.type == "D"]
        for tag in (1, 11):
            twice = [id_ for id_, n in Counter(o[tag] for _, o in entered).items() if n > 1]
            assert not twice, f"doubled: {twice}"
        for login, order in entered:
            assert login == f"trader-{TRADERS[self.orders[order[1]]]}", f"misrouted: {order}"

        booked = {report[1]: report[39] for report in self.venue.reports}
        told = {report[11]: report[39] for report in self.reports if report.type == "8"}
        for id_ in self.orders:
            status = booked.get(id_, "8")
            assert told.get(id_) == status, f"lost: {id_} is {status}, told {told.get(id_)}"
        made, got = _fills(self.venue.reports, 1), _fills(self.reports, 11)
        assert got == made, f"fills: missing {made - got}, extra {got - made}"

        counted = defaultdict(lambda: [0, 0, 0])
        for trade in self.venue.trades:
            counted[trade.buyer.operator][0] += trade.lots
            counted[trade.seller.operator][0] -= trade.lots
        for order in self.venue.live_orders():
            counted[order.party.operator][1 if order.side == "buy" else 2] += order.leaves
        rows = {row["operator"]: row for row in await self.admin("GET", "/v1/positions")}
        for operator, trader in TRADERS.items():
            held = [rows.get(operator, {}).get(key, 0) for key in LOTS]
            assert held == counted[trader], f"{operator} holds {held}, not {counted[trader]}"
        assert await self.admin("GET", "/v1/breaks") == []


def _fills(reports, id_tag):
    return Counter((r[id_tag], r[17], r[32], r[31]) for r in reports if r.get(150) == "F")


@asynccontextmanager
async def rehearsal(folder):
    command = [sys.executable, "-m", "gateway", "import-contracts", CONFIG / "daily"]
    imported = await asyncio.to_thread(subprocess.check_output, command)
    (folder / "instruments.csv").write_bytes(imported)
    (folder / "risk.token").write_text(TOKEN)
    config = folder / "meff.toml"
    text = LOCAL + (CONFIG / "meff.toml").read_text()
    text = text.replace("[admin]\n", '[admin]\nlisten = "127.0.0.1:0"\n')
    config.write_text(text)
    setup = load_setup(config, to_run=False)
    venue = WatchedVenue(setup.instruments)
    port = await venue.play(setup.config.venue)
    config.write_text(re.sub(r"\b9880\b", str(port), text))
    try:
        yield Firm(config, venue)
    finally:
        await venue.close()


async def run_meff_rounds(folder, rounds, seed):
    """Returns how often each thing occurred."""
    random = Random(seed)

    def trade(count):
        for _ in range(count):
            side, price = random.choice("12"), CLOSE + 5 * random.randint(-2, 2)
            firm.order(random.choice(list(TRADERS)), side, random.randint(1, 5), price)

    async with rehearsal(folder) as firm:
        for _ in range(rounds):
            async with firm.running():
                for _ in range(random.randint(1, 6)):
                    trade(random.randint(1, 40))
                    await asyncio.sleep(random.uniform(0, 0.02))
                firm.reports += await firm.client.receive_pending()
                # The venue shares this loop, so it reads the last burst after the kill, or never.
                trade(60)
                if random.random() < 0.5:
                    firm.venue.drop_connections()
        async with firm.running():
            await firm.until(firm.audit)
            trade(20)  # these follow whatever might still be sent twice
            await firm.until(firm.audit)
    kinds = Counter(message.type for _, message in firm.venue.requests)
    return {
        "kill -9": rounds,
        "orders": len(firm.orders),
        "orders at the venue": kinds["D"],
        "status requests": kinds["H"],
        "trades": len(firm.venue.trades),
        "cancelled on disconnection": sum(r[150] == "4" for r in firm.venue.reports),
    }
