"""`gateway rules`"""

from collections.abc import Iterator
from decimal import Decimal, localcontext
from pathlib import Path

import click
from tabulate import tabulate

from gateway.config.decimals import plain
from gateway.config.limits import FIRM_LIMITS
from gateway.config.text import quote, suggest
from gateway.config.walk import firm_limits
from gateway.errors import ConfigError
from gateway.instruments.greeks import GREEKS
from gateway.instruments.model import Instrument
from gateway.instruments.products import is_in
from gateway.loading import Setup, load_setup
from gateway.rulebook.limits import Band, Limits

Rows = Iterator[tuple[str, str]]


@click.command()
@click.argument("config", type=click.Path(path_type=Path))
@click.argument("symbol")
def command(config: Path, symbol: str) -> None:
    """Show the limits that the files set for SYMBOL, each with its source."""
    setup = load_setup(config, to_run=False)
    instrument = setup.instruments.get(symbol)
    if instrument is None:
        hint = suggest(symbol, setup.instruments)
        raise ConfigError(f"{setup.config.instruments}: has no symbol {quote(symbol)}{hint}")
    limits = setup.limits[symbol]
    with localcontext(prec=60):  # enough for any band edge to be exact
        book = [*_price_rows(limits, instrument.close), *_size_rows(setup, limits)]
    rows = [(*row, limits.source) for row in book] + list(_other_rows(setup, instrument))
    rows += _firm_rows(setup, instrument)
    click.echo(f"{symbol} on {setup.trading_date}: {', '.join(_terms(instrument))}\n")
    click.echo(tabulate(rows, ("Check", "Limit", "Source"), disable_numparse=True))
    click.echo(
        "\nThese are the files' limits. `gateway ctl overrides` lists what replaces them now."
    )


def _terms(instrument: Instrument) -> Iterator[str]:
    kind = filter(None, (instrument.style, instrument.put_call, instrument.kind))
    yield f"{' '.join(kind)} on {instrument.underlying}"
    if instrument.expiry:
        yield f"expiry {instrument.expiry}"
    if instrument.strike:
        yield f"strike {plain(instrument.strike)}"
    if instrument.legs:
        yield "legs " + "|".join(f"{leg.symbol}:{leg.ratio}" for leg in instrument.legs)
    yield f"multiplier {plain(instrument.multiplier)}"
    if instrument.eur_rate != 1:
        yield f"eur_rate {plain(instrument.eur_rate)}"
    yield "no close" if instrument.close is None else f"close {plain(instrument.close)}"


def _band(reference: str, band: Band, close: Decimal | None) -> str:
    parts = [f"{plain(band.percent)}%"] if band.percent else []
    if band.minimum or not parts:
        parts.append(plain(band.minimum))
    rule = f"{reference} +/- {', at least '.join(parts)}"
    if close is None:
        return rule
    width = max(abs(close) * band.percent / 100, band.minimum)
    return f"{rule}: {plain(close - width)} to {plain(close + width)} at the close"


def _premiums(up_to: Decimal | None, tiers: int) -> str:
    if up_to is None:
        return "" if tiers == 1 else "above that, "
    return f"up to {plain(up_to)}, "


def _price_rows(limits: Limits, close: Decimal | None) -> Rows:
    if limits.no_rule:
        yield "NO_RULE", limits.no_rule
    if limits.price_filter:
        yield "PRICE_FILTER", _band("last", limits.price_filter, close)
    if limits.fluctuation is not None:
        yield "FLUCTUATION_LIMIT", _band("static", Band(minimum=limits.fluctuation), close)
    for tier in limits.static_range:
        applies = close is not None and (tier.up_to is None or close <= tier.up_to)
        rule = _band("static", Band(tier.percent), close if applies else None)
        yield "STATIC_RANGE", _premiums(tier.up_to, len(limits.static_range)) + rule
        if applies and tier.up_to is not None:
            close = None
    if limits.dynamic_range is not None:
        yield "DYNAMIC_RANGE", _band("last", Band(limits.dynamic_range), close)


def _size_rows(setup: Setup, limits: Limits) -> Rows:
    if limits.family and limits.default_lots:
        lots = f"{limits.default_lots} lots by default, {limits.maximum_lots} at most"
        yield "VOLUME_FILTER", f"{lots} ({limits.family})"
        for member, volumes in setup.volumes.items():
            yield "VOLUME_FILTER", f"{volumes[limits.family]} lots for member {member}"
    if limits.max_nominal is not None:
        yield "NOMINAL_FILTER", f"{plain(limits.max_nominal)} EUR an order"
    if limits.hft_lots is not None:
        yield "HFT_FILTER", f"{limits.hft_lots} attacking lots a second, per operator and side"


def _firm_rows(setup: Setup, instrument: Instrument) -> Iterator[tuple[str, str, str]]:
    """An order in a strategy is judged in its legs too."""
    traded = [instrument, *(setup.instruments[leg.symbol] for leg in instrument.legs)]
    if instrument.margin is not None:
        yield "Margin", f"{plain(instrument.margin)} EUR a lot", "instrument file"
    for name in GREEKS.values():
        if (greek := getattr(instrument, name)) is not None:
            yield name.title(), plain(greek), "instrument file"
    for source, limits in firm_limits(setup.config):
        products = [row for row in limits.products if any(is_in(row, one) for one in traded)]
        for table, scope in (limits, ""), *((row, f" in {row.label}") for row in products):
            for key, limit in FIRM_LIMITS.items():
                value = getattr(table, key, None)
                if (
                    value is not None
                    and value is not False
                    and (limit.reason or limit.unit != "setting")
                ):
                    amount = "true" if value is True else plain(Decimal(value))
                    yield limit.reason or "Setting", f"{key} = {amount}{scope}", source


def _other_rows(setup: Setup, instrument: Instrument) -> Iterator[tuple[str, str, str]]:
    limits = setup.limits[instrument.symbol]
    if instrument.tick:
        yield "TICK_SIZE", plain(instrument.tick), "instrument file"
    if instrument.tick_band:
        yield "TICK_SIZE", f"liquidity band {instrument.tick_band}", "RTS 11"
    if limits.block_nominal is not None:
        yield "BLOCK_BELOW_LIS", f"above {plain(limits.block_nominal)} EUR", limits.block_source
    elif instrument.market == "meff":
        yield "Block trades", "no threshold, so all are refused", limits.block_source
    if quoting := setup.quoting.get(instrument.symbol):
        for tier in quoting.tiers:
            spread = f"{_premiums(tier.up_to, len(quoting.tiers))}spread {plain(tier.spread)}"
            yield "Market making", spread, quoting.source
