"""What one pass over the audit trail adds up. Nothing here grows with the number of orders."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO

import msgspec

from gateway._core import REASONS
from gateway.audit.events import Event

PERIOD_MINUTES = 15
_FINDING = re.compile(rf"(?:^|; )({'|'.join(REASONS)}): ")


@dataclass
class Refusals:
    first: Event
    by_member: Counter[str | None] = field(default_factory=Counter)

    @property
    def total(self) -> int:
        return self.by_member.total()


@dataclass
class Occurrences:
    """Of one break."""

    first_time: str
    latest: Event
    count: int = 0


class Tally:
    def __init__(self, spool: IO[bytes]) -> None:
        """A price feed can make any number of admin actions, so they wait in `spool`."""
        self._spool = spool
        self.totals: Counter[str] = Counter()
        self.by_client: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self.by_customer: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self.by_period: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
        self.refusals: dict[str, Refusals] = {}
        self.shadowed: dict[str, Refusals] = {}
        self.breaks: dict[int, Occurrences] = {}

    def add(self, event: Event) -> None:
        if event.kind == "request":
            self._request(event)
        elif event.kind == "report" and event.type == "fill":
            self._count(event, "fills")
        elif event.kind == "break":
            id_ = int(str(event.text).split()[1])
            found = self.breaks.setdefault(id_, Occurrences(event.time, event))
            found.latest, found.count = event, found.count + 1
        elif event.kind == "action":
            self.totals["actions"] += 1
            self._spool.write(msgspec.json.encode(event) + b"\n")

    def actions(self) -> Iterator[Event]:
        self._spool.seek(0)
        return (msgspec.json.decode(line, type=Event) for line in self._spool)

    def _request(self, event: Event) -> None:
        self._count(event, "requests")
        self._count(event, str(event.verdict))
        hour, minute = event.time[:13], int(event.time[14:16])
        self.by_period[hour, minute - minute % PERIOD_MINUTES][str(event.verdict)] += 1
        if event.verdict == "refused":
            self._note(self.refusals, str(event.reason), event)
        elif event.verdict == "accepted" and event.text:
            for code in set(_FINDING.findall(event.text)):
                self._note(self.shadowed, code, event)

    def _count(self, event: Event, what: str) -> None:
        self.totals[what] += 1
        self.by_client[event.member or "", event.session or ""][what] += 1
        for customer in filter(None, {event.customer, event.other_customer}):
            self.by_customer[event.member or "", customer][what] += 1

    @staticmethod
    def _note(table: dict[str, Refusals], code: str, event: Event) -> None:
        if code not in table:
            table[code] = Refusals(event)
        table[code].by_member[event.member] += 1
