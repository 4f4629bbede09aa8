"""The scopes of a party's limits by product."""

from collections.abc import Iterable, Iterator, Mapping
from typing import get_args

from msgspec.structs import replace

from gateway.config.limits import PRODUCT_LIMITS, UNDERLYING_LIMITS, Product, scope_problem
from gateway.config.schema import Config
from gateway.config.text import quote, suggest
from gateway.config.walk import firm_limits, numbered
from gateway.instruments.combinations import LEG_KINDS
from gateway.instruments.model import Instrument, Kind
from gateway.instruments.underlyings import canonical_underlying

MAX_PRODUCTS = 1000  # of one party


def is_in(product: Product, row: Instrument) -> bool:
    terms = row.symbol, row.underlying, row.kind
    return all(wanted in (None, term) for wanted, term in zip(product.scope, terms, strict=True))


def with_code(product: Product) -> Product:
    """Spells its underlying as instruments do."""
    return replace(
        product, underlying=product.underlying and canonical_underlying(product.underlying)
    )


def product_problems(config: Config) -> Iterator[tuple[str, str]]:
    kinds = get_args(Kind)
    for table, limits in firm_limits(config):
        first: dict[object, str] = {}
        if len(limits.products) > MAX_PRODUCTS:
            yield f"{table}.products", f"has more than {MAX_PRODUCTS} rows"
        for key, product in numbered(f"{table}.products", limits.products):
            for name in _given(product, UNDERLYING_LIMITS):
                if problem := scope_problem(name, product.scope):
                    yield key, problem
            if not product.label:
                yield key, "needs a symbol, an underlying or a kind"
            elif not _given(product, PRODUCT_LIMITS):
                yield key, f"needs one of {', '.join(PRODUCT_LIMITS)}"
            elif product.kind and product.kind not in kinds:
                yield (
                    f"{key}.kind",
                    f"there is no {quote(product.kind)}{suggest(product.kind, kinds)}",
                )
            elif first.setdefault(with_code(product).scope, key) != key:
                yield key, f"has the scope of {first[with_code(product).scope]}: join the two"


def product_gaps(config: Config, instruments: Mapping[str, Instrument]) -> Iterator[str]:
    """A misspelt scope would limit nothing."""
    examples = {(row.underlying, row.kind): row for row in instruments.values()}.values()
    for table, limits in firm_limits(config):
        for key, product in numbered(f"{table}.products", limits.products):
            named = [row] if (row := instruments.get(product.symbol or "")) else []
            if not any(is_in(product, one) for one in (named if product.symbol else examples)):
                yield f"{key}: no instrument is in {quote(product.label)}"
            elif _names_strategies(product, instruments):
                for name in _given(product, ("max_position", *UNDERLYING_LIMITS)):
                    yield f"{key}.{name}: it limits nothing, since positions are in the legs"


def _given(product: Product, keys: Iterable[str]) -> list[str]:
    return [key for key in keys if getattr(product, key) is not None]


def _names_strategies(product: Product, instruments: Mapping[str, Instrument]) -> bool:
    row = instruments.get(product.symbol or "")
    return bool(row.legs) if row else product.kind in LEG_KINDS
