"""A plan's instruments by kind of case, so that an override need not look at each of them."""

from collections import Counter
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from gateway.config.limits import ProductScope
from gateway.engine.plan import Plan
from gateway.instruments.model import Instrument


class Catalogue(tuple[Instrument, ...]):
    """It takes the place of a plan's `instruments`, and so goes with every copy of that plan.

    Those of one case have the same underlying and limits, which only a symbol's override parts.
    """

    def __init__(self, _: Iterable[Instrument]) -> None:
        self.limits_of: tuple[int, ...] = ()
        self.places: dict[str, int] = {}  # by symbol
        self.cases: list[tuple[Instrument, int]] = []  # one without its symbol, and its limits
        self.case_of: list[int] = []
        self._sizes = Counter[int]()
        self._groups: set[tuple[str | None, str | None]] = set()  # underlying and kind, or any

    @classmethod
    def of(cls, plan: Plan) -> "Catalogue":
        if isinstance(plan.instruments, cls) and plan.instruments.limits_of is plan.limits_of:
            return plan.instruments
        self, numbers = cls(plan.instruments), dict[tuple[int, str], int]()
        self.limits_of = plan.limits_of
        for at, (row, place) in enumerate(zip(self, plan.limits_of, strict=True)):
            case = numbers.setdefault((place, row.underlying), len(numbers))
            if case == len(self.cases):
                self.cases.append((replace(row, symbol=""), place))
            self.places[row.symbol] = at
            self.case_of.append(case)
            self._sizes[case] += 1
            self._groups |= {(row.underlying, row.kind), (row.underlying, None), (None, row.kind)}
        return self

    def places_of(self, symbols: Iterable[str | None]) -> set[int]:
        return {self.places[symbol] for symbol in symbols if symbol and symbol in self.places}

    def examples(self, symbols: Iterable[str | None]) -> Iterator[tuple[Instrument, int]]:
        """Those that are named, and one for the rest of each case, with their limits' places."""
        named = self.places_of(symbols)
        yield from ((self[at], self.limits_of[at]) for at in named)
        taken = Counter(self.case_of[at] for at in named)
        yield from (each for case, each in enumerate(self.cases) if taken[case] < self._sizes[case])

    def has_any_in(self, scope: ProductScope) -> bool:
        symbol, underlying, kind = scope
        if not symbol:
            return (underlying, kind) in self._groups
        rows = (self[at] for at in self.places_of([symbol]))
        return any(
            underlying in (None, row.underlying) and kind in (None, row.kind) for row in rows
        )
