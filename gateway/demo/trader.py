"""The demo's trader: a tour of the verdicts, and then a steady trickle for the console to show."""

import asyncio
import datetime as dt
import itertools
import random
from collections.abc import AsyncIterator
from decimal import Decimal

from gateway.engine.engine import Engine
from gateway.peer import Client
from gateway.peer.describe import describe_report
from gateway.peer.message import Message

_SIDES = {"buy": 1, "sell": 2}
_IOC = "|59=3"
_ACCOUNTS = {"CUST1": "011", "CUST2": "021", "CUST3": "031"}
*_CUSTOMERS, _RUNAWAY = _ACCOUNTS


def _describe(reply: Message) -> str:
    if reply.type == "r":
        return f"accepted: {reply[533]} to cancel"
    if reply.type in ("AI", "AR", "b"):
        return f"refused: {reply[58]}" if 58 in reply else "accepted"
    return describe_report(reply).partition(" ")[2]


class Trader:
    def __init__(self, client: Client, engine: Engine) -> None:
        self._client, self._engine = client, engine
        self._ids = itertools.count(1)
        symbols = list(engine.setup.instruments)
        self._future = symbols[0]
        self._spread = next(symbol for symbol in symbols if symbol.startswith("SIBX"))
        self._option = next(symbol for symbol in symbols if symbol.startswith("CSAN"))

    async def tour(self) -> AsyncIterator[tuple[str, str]]:
        """What was asked for, and what came of it."""
        future, last = self._future, self._last(self._future)
        steps = [
            self._order("buy", 2, future, last + 20),
            self._order("sell", 1, future, last + 100),
            self._order("buy", 1, future, last + 200),
            self._order("buy", 41, future, last),
            self._order("buy", 6000, self._option, self._last(self._option)),
            *[self._order("sell", 35, future, last - 100, _IOC) for _ in range(3)],
            self._order("buy", 100, "SAN", Decimal("7.05")),
            self._order("buy", 100, "SAN", Decimal("7.25")),
            *[self._order("buy", 80, "SAN", Decimal("7.05"), customer=name) for name in _CUSTOMERS],
            *[
                self._order("buy", n, "SAN", Decimal("7.05"), customer=_RUNAWAY)
                for n in range(1, 6)
            ],
            self._multileg(),
            self._quote(),
            self._mass_quote(),
            self._block(30, Decimal(15000)),
            self._block(40, Decimal(15000)),
            self._cross(40, Decimal(15000)),
            self._order("buy", 1, "FIBX?", last),
            ("cancel all orders", f"35=q|11={next(self._ids)}|530=7"),
        ]
        for words, message in steps:
            yield words, await self._ask(message)

    async def trickle(self) -> None:
        """Mostly good orders, some mistakes, and a quote that earns market-maker credits."""
        chance = random.Random()
        while True:
            side = chance.choice(list(_SIDES))
            lots = chance.choices((1, 2, 5, 45, 60), (60, 25, 10, 3, 2))[0]
            away = chance.choices((-5, 10, 300), (45, 50, 5))[0] * (1 if side == "buy" else -1)
            price = self._last(self._future) + away
            customer = chance.choice([None, *_CUSTOMERS])
            self._client.send(self._order(side, lots, self._future, price, _IOC, customer)[1])
            if chance.random() < 0.1:
                self._client.send(self._quote()[1])
            await self._client.receive_pending()
            await asyncio.sleep(chance.expovariate(8))

    async def _ask(self, message: str) -> str:
        self._client.send(message)
        replies = [await self._client.receive(), *await self._client.receive_pending()]
        return _describe(replies[0] if replies[0].type == "r" else replies[-1])

    def _last(self, symbol: str) -> Decimal:
        last = self._engine.prices(self._engine.names.symbols.index(symbol)).last
        assert last is not None  # each has a close
        return last

    def _order(
        self,
        side: str,
        lots: int,
        symbol: str,
        price: Decimal,
        more: str = "",
        customer: str | None = None,
    ) -> tuple[str, str]:
        terms = f"55={symbol}|54={_SIDES[side]}|38={lots}|40=2|44={price}{more}"
        words = f"{side} {lots} {symbol} at {price}" + " IOC" * (more == _IOC)
        if customer:
            terms, words = f"1={_ACCOUNTS[customer]}|{terms}", f"{words} for {customer}"
        return words, f"35=D|11={next(self._ids)}|{terms}|60={_now():%Y%m%d-%H:%M:%S}"

    def _quote(self) -> tuple[str, str]:
        last, half = self._last("EURUSD"), Decimal("0.00003")
        terms = f"55=EURUSD|1=00P|132={last - half}|133={last + half}|134=5|135=5"
        return f"quote EURUSD {last - half}/{last + half}", f"35=S|117=Q{next(self._ids)}|{terms}"

    def _multileg(self) -> tuple[str, str]:
        words, message = self._order("buy", 1, self._spread, self._last(self._spread) - 2)
        return words, message.replace("35=D", "35=AB")

    def _mass_quote(self) -> tuple[str, str]:
        entry = f"299=1|55={self._option}|132=0.20|133=0.50|134=10|135=10"
        message = f"35=i|117=Q{next(self._ids)}|296=1|302=1|304=1|295=1|{entry}"
        return f"mass quote {self._option} 0.20/0.50", message

    def _cross(self, lots: int, price: Decimal) -> tuple[str, str]:
        sides = "|".join(f"54={side}|11={next(self._ids)}|38={lots}" for side in _SIDES.values())
        terms = f"549=1|550=0|552=2|{sides}|55={self._future}|40=2|44={price}"
        return f"cross of {lots} {self._future} at {price}", f"35=s|548=X{next(self._ids)}|{terms}"

    def _block(self, lots: int, price: Decimal) -> tuple[str, str]:
        terms = f"55={self._future}|32={lots}|31={price}|75={_now():%Y%m%d}"
        sides = "552=2|54=1|37=NONE|54=2|37=NONE"
        message = f"35=AE|571=B{next(self._ids)}|570=N|{terms}|60={_now():%Y%m%d-%H:%M:%S}|{sides}"
        return f"block of {lots} {self._future} at {price}", message


def _now() -> dt.datetime:
    return dt.datetime.now(dt.UTC)
