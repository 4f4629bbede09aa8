"""What a valid set of files leaves uncovered. These are warnings: the service runs with them."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from gateway.config.document import subkey
from gateway.config.routes import serves
from gateway.config.schema import Config
from gateway.config.text import quote
from gateway.config.walk import firm_limits, numbered, operators_by_member
from gateway.instruments.greeks import GREEKS
from gateway.instruments.load import limits_margin
from gateway.instruments.model import Instrument
from gateway.rulebook.in_force import Quoting
from gateway.rulebook.limits import Limits

MAX_EXAMPLES = 5


def _examples(names: Sequence[str]) -> str:
    more = f" and {len(names) - MAX_EXAMPLES:,} more" if len(names) > MAX_EXAMPLES else ""
    return ", ".join(map(quote, names[:MAX_EXAMPLES])) + more


def instrument_gaps(
    instruments: Mapping[str, Instrument], limits: Mapping[str, Limits], date: dt.date
) -> Iterator[str]:
    by_cause: dict[str, list[str]] = {}
    for symbol, rules in limits.items():
        if rules.no_rule:
            by_cause.setdefault(rules.no_rule, []).append(symbol)
    causes = list(by_cause)
    for cause in causes[:MAX_EXAMPLES]:
        yield f"{cause}, so orders are refused as NO_RULE: {_examples(by_cause[cause])}"
    if others := [symbol for cause in causes[MAX_EXAMPLES:] for symbol in by_cause[cause]]:
        yield f"orders are also refused as NO_RULE for {_examples(others)}"
    rows = instruments.values()
    if unpriced := [row.symbol for row in rows if row.close is None]:
        yield f"no close, so orders are refused until a price arrives: {_examples(unpriced)}"
    if expired := [row.symbol for row in rows if row.expiry and row.expiry < date]:
        yield f"expired before {date}, so orders are refused: {_examples(expired)}"


def margin_gaps(config: Config, instruments: Mapping[str, Instrument]) -> Iterator[str]:
    if limits_margin(config):
        outrights = (row for row in instruments.values() if row.market == "meff" and not row.legs)
        if bare := [row.symbol for row in outrights if row.margin is None]:
            yield f"no margin, so max_margin refuses orders as NO_RULE: {_examples(bare)}"


def greek_gaps(config: Config, instruments: Mapping[str, Instrument]) -> Iterator[str]:
    rows = [row for _, limits in firm_limits(config) for row in limits.products]
    for key, outcome in (
        ("max_delta", "counts the worse of 0 and 1 (-1 for a put)"),
        ("max_vega", "refuses orders as NO_RULE"),
    ):
        scopes, name = {row.scope for row in rows if getattr(row, key) is not None}, GREEKS[key]
        bare = [
            row.symbol
            for row in (instruments.values() if scopes else ())
            if row.put_call and getattr(row, name) is None
            if scopes & {*product((row.symbol, None), [row.underlying], (row.kind, None))}
        ]
        if bare:
            yield f"no {name}, so {key} {outcome}: {_examples(bare)}"


def venue_gaps(config: Config, instruments: Mapping[str, Instrument]) -> Iterator[str]:
    if not any(venue.market_data for venue in config.venue):
        yield (
            "no venue has market_data = true: unless prices come through the admin API, the bands "
            "do not follow the market and the HFT filter takes any order for an attack"
        )
    trading = sorted(
        {(c.member, name) for c in config.client if not c.drop_copy for name in c.operators}
    )
    for market in sorted({instrument.market for instrument in instruments.values()}):
        served = {
            party for party in trading if any(serves(v, *party, market) for v in config.venue)
        }
        partly = {member for member, _ in served}
        names = (f"{m}/{o}" if m in partly else m for m, o in trading if (m, o) not in served)
        if unserved := list(dict.fromkeys(names)):
            yield f"no venue takes the {market} orders of {_examples(unserved)}"
    members = operators_by_member(config)
    for key, venue in numbered("venue", config.venue):
        if unknown := [member for member in venue.members or () if member not in members]:
            yield f"{key}.members: no client has the member {_examples(unknown)}"
        known = {name for _, name in trading}
        if unknown := [name for name in venue.operators or () if name not in known]:
            yield f"{key}.operators: no client has the operator {_examples(unknown)}"


def member_gaps(
    config: Config, instruments: Mapping[str, Instrument], quoting: Mapping[str, Quoting]
) -> Iterator[str]:
    underlyings = {instrument.underlying for instrument in instruments.values()}
    for key, limits in firm_limits(config):
        for name, entries in (("permitted", limits.permitted), ("restricted", limits.restricted)):
            if idle := [e for e in entries or () if e not in instruments and e not in underlyings]:
                yield f"{key}.{name}: no symbol or underlying matches {_examples(idle)}"
    measured = {instruments[symbol].underlying for symbol in quoting}
    for name, member in config.member.items():
        key = subkey("member", name) + ".market_making"
        if idle := [code for code in member.market_making or () if code not in measured]:
            yield f"{key}: no instrument has a market-maker spread on {_examples(idle)}"
        if member.market_making and not member.own_accounts:
            yield f"{key}: without own_accounts, no order earns a credit"
