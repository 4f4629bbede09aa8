"""From a day's contracts to instruments. One that cannot be placed is left out, with the cause."""

from collections.abc import Mapping
from decimal import Decimal

from gateway.config.decimals import plain
from gateway.config.text import quote
from gateway.contracts.day import Day
from gateway.contracts.layouts import Contract
from gateway.contracts.products import Products, plain_text
from gateway.instruments.combinations import principal_leg
from gateway.instruments.model import Instrument, Leg

CASH_TYPE = "0240"  # the share or the index itself, which MEFF does not trade


def place_contracts(day: Day) -> tuple[list[Instrument], list[str]]:
    """The instruments in the file's order, and a line for each contract that is left out."""
    products = Products(day.types.records, day.subgroups.records)
    prices = {code: row.price for code, row in day.settlements.records.items()}
    contracts = [row for row in day.contracts.records.values() if row.type != CASH_TYPE]
    placed: dict[str, Instrument] = {}
    causes: dict[str, str] = {}
    for row in sorted(contracts, key=_has_legs):
        try:
            if _has_legs(row):
                placed[row.code] = _time_spread(row, products, prices.get(row.code), placed)
            else:
                placed[row.code] = _outright(row, products, prices.get(row.code))
        except ValueError as error:
            causes[row.code] = str(error)
    left_out = [
        f"{day.contracts.path}: line {row.line}: {quote(row.code)} is left out: {causes[row.code]}"
        for row in contracts
        if row.code in causes
    ]
    return [placed[row.code] for row in contracts if row.code in placed], left_out


def _has_legs(row: Contract) -> bool:
    return bool(row.bought or row.sold)


def _outright(row: Contract, products: Products, price: Decimal | None) -> Instrument:
    product = products.of(row.subgroup, row.type)
    is_option = product.kind == "option"
    if row.maturity is None:
        raise ValueError("it has no MaturityDate")
    if is_option and (row.strike is None or row.strike <= 0):
        raise ValueError("it is an option with no StrikePrice above zero")
    if row.strike and not is_option:
        raise ValueError("it has a StrikePrice, but its type is a future's")
    if price is not None and price < 0:
        raise ValueError(f"its settlement price is {plain(price)}")
    return Instrument(
        symbol=plain_text(row.code),
        kind=product.kind,
        underlying=product.underlying,
        multiplier=product.multiplier,
        close=price if price or is_option else None,  # only an option can settle at zero
        expiry=row.maturity,
        strike=row.strike if is_option else None,
        style=product.style,
        put_call=product.put_call,
    )


def _time_spread(
    row: Contract, products: Products, price: Decimal | None, placed: Mapping[str, Instrument]
) -> Instrument:
    if not (row.bought and row.sold) or row.bought == row.sold:
        raise ValueError("a time spread needs two different legs")
    for code in (row.bought, row.sold):
        if code not in placed:
            raise ValueError(f"its leg {quote(code)} is not listed, or is left out")
        if "|" in code:
            raise ValueError(f"the legs column cannot hold {quote(code)}")
    legs = (Leg(row.bought, 1), Leg(row.sold, -1))
    leg = principal_leg("time_spread", products.underlying(row.subgroup), legs, placed)
    bought, sold = placed[row.bought].close, placed[row.sold].close
    if price is None and row.zero_base == 0 and bought is not None and sold is not None:
        price = bought - sold
    return Instrument(
        symbol=plain_text(row.code),
        kind="time_spread",
        underlying=leg.underlying,
        multiplier=leg.multiplier,
        close=price,
        legs=legs,
    )
