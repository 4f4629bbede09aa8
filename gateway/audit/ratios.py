"""The day's order-to-trade ratios, for each member and instrument."""

from collections import Counter
from decimal import Decimal

import msgspec

from gateway.audit import records
from gateway.audit.day import JournalDay
from gateway.audit.records import layout, read_records
from gateway.engine import memos
from gateway.engine.names import Names

_MESSAGE_KINDS = range(1, 7)  # IdEntryKind: orders, replaces, cancels, quotes and quote cancels
_QUOTE = 5
_BLOCK_KINDS = (2, 3)  # OrderKind
_ID_ENTRY = layout("ID_ENTRY", "id", "order_id", "instrument", "trader", "kind", "order_kind")
_FILL = layout("FILL", "order_id", "lots", "instrument", "trader", "name_size", "flags")


class Ratio(msgspec.Struct):
    member: str
    symbol: str
    orders: int
    trades: int
    ratio: Decimal | None

    @classmethod
    def of(cls, member: str, symbol: str, orders: int, trades: int) -> "Ratio":
        return cls(
            member, symbol, orders, trades, round(Decimal(orders) / trades, 2) if trades else None
        )


def order_to_trade_ratios(day: JournalDay) -> list[Ratio]:
    """Of what reached the venue's book: not refusals, block trades or trades made elsewhere."""
    stored_names = day.opening_state().memos.get(memos.NAMES)
    orders: Counter[tuple[int, int]] = Counter()
    trades: Counter[tuple[int, int]] = Counter()
    blocks = set()
    for record in read_records(day, ("MEMO", "ID_ENTRY", "FILL")):
        if record.kind == "MEMO" and record.text.startswith(f"{memos.NAMES}\0".encode()):
            stored_names = record.text.partition(b"\0")[2]
        elif record.kind == "ID_ENTRY":
            id_, order_id, instrument, trader, what, order_kind = _ID_ENTRY.unpack(record.image)
            is_second_name = what == _QUOTE and id_ != order_id  # a quote's QuoteMsgID
            if order_kind in _BLOCK_KINDS:
                blocks.add(order_id)
            elif what in _MESSAGE_KINDS and not is_second_name:
                orders[trader, instrument] += 1
        elif record.kind == "FILL":
            order_id, lots, instrument, trader, name_size, flags = _FILL.unpack(record.image)
            is_amendment = record.stored_as == "FILL_V3" and len(record.text) > name_size
            is_other = flags & (records.MADE_ELSEWHERE | records.IS_NO_TRADE)
            if lots > 0 and not (is_amendment or is_other or order_id in blocks):
                trades[trader, instrument] += 1

    names = Names(stored_names)
    ordered, traded = _by_name(names, orders), _by_name(names, trades)
    return [Ratio.of(*key, ordered[key], traded[key]) for key in sorted(ordered | traded)]


def _by_name(names: Names, counts: Counter[tuple[int, int]]) -> Counter[tuple[str, str]]:
    totals: Counter[tuple[str, str]] = Counter()
    for (trader, instrument), count in counts.items():
        totals[str(names.parties[trader].member), names.symbols[instrument]] += count
    return totals
