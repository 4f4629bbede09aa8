"""Each limit, declared once.

Its configuration key, its field in the core, its override and approval, shadow mode, its row in the
listing, the console's form and the reference page all follow. Run `make generate` after a change.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal, NamedTuple, get_type_hints

from msgspec import Meta
from msgspec.structs import replace

from gateway.config.base import Amount, Count, Table
from gateway.config.parties import NAME_KEYS

PARTY_KEYS = (*NAME_KEYS, "firm")
PRODUCT_KEYS = ("symbol", "underlying", "kind")
EXCHANGE_KEYS = ("symbol", "underlying", "family")
SCOPE_KEYS = (*PARTY_KEYS, *PRODUCT_KEYS, "family")

# At most a day.
Seconds = Annotated[int, Meta(ge=1, le=86_400)]
Milliseconds = Annotated[int, Meta(ge=1, le=86_400_000)]


class Limit(NamedTuple):
    unit: Literal["euros", "number", "count", "percent", "price", "flag", "setting"]
    words: str
    reason: str | None = None  # the code by which it can be shadowed
    used: str | None = None  # the figure of gateway.results.PartyUsage that it bounds
    has_peak: bool = False  # although it has no such figure, the day's report gives its highest use
    higher_is_tighter: bool = False
    # An override takes some of these keys, and must have the first `needs`, or else `firm`.
    scopes: tuple[str, ...] = PARTY_KEYS
    needs: int = 1
    # Of the exchange's alone.
    field: str = ""  # its path in gateway.rulebook.limits.Limits
    is_published: bool = False  # a venue may send its own, which an override displaces

    def room(self, value: Decimal | int | None) -> Decimal:
        """The more, the looser."""
        if value is None:
            return Decimal("Infinity")
        return -Decimal(value) if self.higher_is_tighter else Decimal(value)


class Product(Table, frozen=True, kw_only=True):
    """Limits on the instruments that match all of its first three keys."""

    symbol: str | None = None
    underlying: str | None = None
    kind: str | None = None
    max_order_lots: Amount | None = None
    max_order_value: Decimal | None = None
    max_position: Amount | None = None
    max_exposure: Decimal | None = None
    # A party as a whole has none of these, and a row has them only with an underlying.
    max_delta: Annotated[
        Decimal | None,
        Limit("number", "Lots times multiplier times delta, at worst", "DELTA_LIMIT", "delta"),
    ] = None
    max_vega: Annotated[
        Decimal | None,
        Limit("number", "Lots times multiplier times vega, at worst", "VEGA_LIMIT", "vega"),
    ] = None

    @property
    def scope(self) -> tuple[str | None, str | None, str | None]:
        return self.symbol, self.underlying, self.kind

    @property
    def label(self) -> str:
        return " ".join(filter(None, self.scope))


class FirmLimits(Table, frozen=True, kw_only=True):
    """The firm's own controls on a party. Each is off unless it is set."""

    max_order_lots: Annotated[
        Amount | None,
        Limit("count", "Lots or shares in one order or side", "ORDER_SIZE", has_peak=True),
    ] = None
    max_order_value: Annotated[
        Decimal | None,
        Limit("euros", "The value of one order or side", "ORDER_VALUE", has_peak=True),
    ] = None
    max_exposure: Annotated[
        Decimal | None,
        Limit("euros", "Open orders and the day's fills", "EXPOSURE_LIMIT", "exposure"),
    ] = None
    max_open_orders: Annotated[
        Amount | None, Limit("count", "Live orders and sides", "OPEN_ORDERS", "open_orders")
    ] = None
    max_position: Annotated[
        Amount | None,
        Limit(
            "count", "Lots held, were one side's orders all filled", "POSITION_LIMIT", "position"
        ),
    ] = None
    max_messages_per_second: Annotated[
        Amount | None, Limit("count", "Requests in a sliding second", "THROTTLE", "messages")
    ] = None
    max_repeated_orders: Annotated[
        Count | None, Limit("count", "Identical orders in a row", "REPEATED_ORDER", has_peak=True)
    ] = None
    repeat_interval_ms: Annotated[
        Count, Limit("setting", "The longest gap within a row of orders", higher_is_tighter=True)
    ] = 1000
    prevent_self_trade: Annotated[
        bool,
        Limit(
            "setting",
            "Refuses an order that could trade with its own",
            "SELF_TRADE",
            higher_is_tighter=True,
        ),
    ] = False
    max_price_age_seconds: Annotated[
        Count | None, Limit("count", "The age of the price that an order is checked against")
    ] = None
    block_collar_percent: Annotated[
        Decimal | None, Limit("percent", "A block trade's distance from last, either way")
    ] = None
    max_margin: Annotated[
        Decimal | None, Limit("euros", "Margin on positions and orders", "MARGIN_LIMIT", "margin")
    ] = None
    max_loss: Annotated[Decimal | None, Limit("euros", "The day's loss", "LOSS_LIMIT", "loss")] = (
        None
    )
    collar_percent: Annotated[
        Decimal | None,
        Limit("percent", "How far a price may go through the opposite best", "PRICE_COLLAR"),
    ] = None
    sum_unanswered_quotes: Annotated[
        bool,
        Limit("flag", "Counts every unanswered quote, not the largest", higher_is_tighter=True),
    ] = False
    max_executions: Annotated[
        Amount | None,
        Limit("count", "Orders and sides traded in the window", "EXECUTION_THROTTLE", "executions"),
    ] = None
    max_turnover: Annotated[
        Decimal | None,
        Limit("euros", "Bought and sold in the window", "EXECUTION_THROTTLE", "turnover"),
    ] = None
    max_price_walk_percent: Annotated[
        Decimal | None,
        Limit("percent", "A price's distance from its own best in the window", "PRICE_WALK"),
    ] = None
    window_seconds: Annotated[
        Seconds,
        Limit("setting", "The window for executions, turnover and a walk", higher_is_tighter=True),
    ] = 60
    max_swept_lots: Annotated[
        Amount | None,
        Limit("count", "Quoted lots traded in one underlying in a sweep", "QUOTE_PROTECTION"),
    ] = None
    sweep_window_ms: Annotated[
        Milliseconds, Limit("setting", "The longest that a sweep takes", higher_is_tighter=True)
    ] = 1000
    sweep_pause_seconds: Annotated[
        Seconds, Limit("setting", "How long a sweep stops new quotes", higher_is_tighter=True)
    ] = 5
    products: tuple[Product, ...] = ()
    permitted: tuple[str, ...] | None = None
    restricted: tuple[str, ...] = ()


_EXCHANGE_ROWS = {
    "price_filter_percent": Limit(
        "percent", "A price's distance from last", "PRICE_FILTER", field="price_filter.percent"
    ),
    "price_filter_minimum": Limit(
        "price", "The least width of that band", "PRICE_FILTER", field="price_filter.minimum"
    ),
    "fluctuation_limit": Limit(
        "price",
        "A price's distance from the static price, on MEFF",
        "FLUCTUATION_LIMIT",
        field="fluctuation",
        is_published=True,
    ),
    "static_range_percent": Limit(
        "percent",
        "A price's distance from the static price",
        "STATIC_RANGE",
        field="static_range.percent",
        is_published=True,
    ),
    "dynamic_range_percent": Limit(
        "percent", "A price's distance from last, on SIBE", "DYNAMIC_RANGE", field="dynamic_range"
    ),
    "max_nominal": Limit(
        "euros", "The nominal of one order", "NOMINAL_FILTER", field="max_nominal"
    ),
    "hft_lots": Limit(
        "count", "Lots that each operator may attack in a second", "HFT_FILTER", field="hft_lots"
    ),
    "block_nominal": Limit(
        "euros",
        "The least nominal of a block trade",
        "BLOCK_BELOW_LIS",
        higher_is_tighter=True,
        field="block_nominal",
    ),
}
MAX_LOTS = "max_lots"  # the exchange's too, but set for each member
_VOLUME_ROW = Limit("count", "Lots in one order", "VOLUME_FILTER", scopes=("family", "member"))


def _rows_of(table: type[Table]) -> dict[str, Limit]:
    rows = {}
    for key, hint in get_type_hints(table, include_extras=True).items():
        if hasattr(hint, "__metadata__"):
            row: Limit = hint.__metadata__[-1]
            is_of_products = key in Product.__struct_fields__
            rows[key] = row._replace(scopes=row.scopes + PRODUCT_KEYS * is_of_products)
    return rows


PARTY_LIMITS, UNDERLYING_LIMITS = _rows_of(FirmLimits), _rows_of(Product)
FIRM_LIMITS = PARTY_LIMITS | UNDERLYING_LIMITS
PRODUCT_LIMITS = {key: FIRM_LIMITS[key] for key in Product.__struct_fields__ if key in FIRM_LIMITS}
EXCHANGE_LIMITS = {
    key: row._replace(scopes=EXCHANGE_KEYS, needs=0) for key, row in _EXCHANGE_ROWS.items()
}
LIMITS = {**FIRM_LIMITS, MAX_LOTS: _VOLUME_ROW, **EXCHANGE_LIMITS}
OVERRIDABLE = {key: row for key, row in LIMITS.items() if row.unit != "setting"}

ProductScope = tuple[str | None, str | None, str | None]
WHOLE: ProductScope = (None, None, None)


def scope_problem(key: str, scope: ProductScope) -> str | None:
    lacks = key in UNDERLYING_LIMITS and not scope[1]
    return f"{key} needs an underlying, since it adds up only within one" if lacks else None


def typed(key: str, value: Decimal) -> Decimal | int:
    """As the configuration would hold it."""
    if isinstance(getattr(FirmLimits(), key, None), bool):
        return bool(value)
    return int(value) if LIMITS[key].unit in ("count", "setting") else value


def value_of(limits: FirmLimits, scope: ProductScope, key: str) -> Decimal | int | None:
    tables = [limits] if scope == WHOLE else [row for row in limits.products if row.scope == scope]
    return getattr(tables[0], key, None) if tables else None


def with_value(limits: FirmLimits, scope: ProductScope, key: str, value: object) -> FirmLimits:
    """It changes the product's row, or adds one."""
    if scope == WHOLE:
        return replace(limits, **{key: value})
    rows = {row.scope: row for row in limits.products}
    empty = Product(symbol=scope[0], underlying=scope[1], kind=scope[2])
    rows[scope] = replace(rows.get(scope, empty), **{key: value})
    return replace(limits, products=tuple(rows.values()))


def values_in(limits: FirmLimits) -> Iterator[tuple[ProductScope, str, Decimal | int]]:
    """Each that is not at its default."""
    for key, default in _DEFAULTS.items():
        if (value := getattr(limits, key)) != default:
            yield WHOLE, key, value
    for row in limits.products:
        for key in PRODUCT_LIMITS:
            if (value := getattr(row, key)) is not None:
                yield row.scope, key, value


_DEFAULTS = {key: getattr(FirmLimits(), key) for key in PARTY_LIMITS}
