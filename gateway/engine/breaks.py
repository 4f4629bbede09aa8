"""Breaks, as people see them. The core opens and merges them: see ext/book/breaks.pxi."""

import datetime as dt

import msgspec


class Break(msgspec.Struct, frozen=True, kw_only=True):
    id: int
    time: dt.datetime
    venue: str
    kind: str
    member: str | None
    symbol: str | None
    count: int
    latest_time: dt.datetime
    blocks: bool
    text: str  # the latest

    def __str__(self) -> str:
        scope = " ".join(filter(None, (self.kind, self.member, self.symbol)))
        return f"{self.id}, {scope}, count {self.count}: {self.text}"
