"""Everything that is decided at load time, from the configuration file and those it names."""

import datetime as dt
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import ParamSpec, TypeVar

import msgspec
from msgspec.structs import replace

from gateway.config.customer_rules import customer_gaps
from gateway.config.load import read_config
from gateway.config.parties import WITHIN_MEMBER
from gateway.config.schema import Config, Limited, Member
from gateway.config.secrets import unreadable_secrets
from gateway.errors import ConfigError
from gateway.instruments.dates import MADRID as MADRID
from gateway.instruments.greeks import Unread
from gateway.instruments.load import load_instruments
from gateway.instruments.model import Instrument
from gateway.instruments.positions import Position, date_gaps, load_positions
from gateway.instruments.products import product_gaps, product_problems, with_code
from gateway.instruments.underlyings import canonical_underlying
from gateway.rulebook.gaps import greek_gaps, instrument_gaps, margin_gaps, member_gaps, venue_gaps
from gateway.rulebook.in_force import Quoting
from gateway.rulebook.limits import Limits
from gateway.rulebook.load import load_rulebook
from gateway.rulebook.volumes import member_volumes

P = ParamSpec("P")
T = TypeVar("T")
L = TypeVar("L", Limited, Member)


class Setup(msgspec.Struct, frozen=True, kw_only=True):
    path: Path
    config: Config
    trading_date: dt.date
    editions: dict[str, str]  # the number in force, by kind
    instruments: dict[str, Instrument]
    limits: dict[str, Limits]  # by symbol
    volumes: dict[str, dict[str, int]]  # lots per order, by member and family
    quoting: dict[str, Quoting]  # by symbol, for the contracts in the market-maker programme
    positions: list[Position]
    warnings: list[str]
    unread_greeks: Unread = {}


def load_setup(path: Path, today: dt.date | None = None, *, to_run: bool = True) -> Setup:
    """Raises one ConfigError with the problems of all the files. Secrets matter only `to_run`."""
    warnings: list[str] = []
    config, problems = read_config(path, warnings)
    if to_run:
        problems += [f"{path}: data_dir: {cause}" for cause in _unusable(config.data_dir)]
        problems += [f"{path}: {key}: {cause}" for key, cause in unreadable_secrets(config)]
    problems += [f"{path}: {key}: {cause}" for key, cause in product_problems(config)]
    date = config.trading_date or today or dt.datetime.now(MADRID).date()
    positions, unread = [], dict[str, list[str]]()
    with _gathering(problems):
        if config.instruments:
            instruments = _in_memory(config.instruments, load_instruments, config, warnings, unread)
            if file := config.positions:
                positions = _in_memory(file, load_positions, file, config, instruments, warnings)
    with _gathering(problems):
        rules = load_rulebook(config.rules).on(date)
        volumes = member_volumes(path, config, rules.filters)
    if problems:
        raise ConfigError(*problems)

    config = _with_codes(config, instruments)
    limits = {symbol: rules.limits(row, instruments) for symbol, row in instruments.items()}
    quoting = {symbol: q for symbol, row in instruments.items() if (q := rules.quoting(row))}
    editions = (rules.filters, rules.ranges, rules.blocks, rules.market_making)
    return Setup(
        path=path,
        config=config,
        trading_date=date,
        editions={edition.kind: edition.number for edition in editions if edition},
        instruments=instruments,
        limits=limits,
        volumes=volumes,
        quoting=quoting,
        positions=positions,
        unread_greeks=unread,
        warnings=[
            *warnings,
            *date_gaps(config.positions, positions, date),
            *instrument_gaps(instruments, limits, date),
            *margin_gaps(config, instruments),
            *greek_gaps(config, instruments),
            *customer_gaps(config),
            *product_gaps(config, instruments),
            *venue_gaps(config, instruments),
            *member_gaps(config, instruments, quoting),
        ],
    )


def _unusable(data_dir: Path | None) -> Iterator[str]:
    if data_dir:
        nearest = next(place for place in (data_dir, *data_dir.parents) if os.path.lexists(place))
        if not nearest.is_dir():
            yield f"{nearest} is not a folder"


def _in_memory(file: Path, load: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    with suppress(MemoryError):  # leaving this frees what was read, so the message has room
        return load(*args, **kwargs)
    raise ConfigError(
        f"{file}: is too large for the memory at hand; remove the rows and columns that are not "
        "needed, or allow more memory"
    )


@contextmanager
def _gathering(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except ConfigError as error:
        problems += error.problems


def _with_codes(config: Config, instruments: Mapping[str, Instrument]) -> Config:
    """Spells the underlyings in each party's lists as instruments do, so FRR also restricts FER."""
    underlyings = {instrument.underlying for instrument in instruments.values()}

    def spelled(entries: tuple[str, ...]) -> tuple[str, ...]:
        names = []
        for entry in entries:
            code = canonical_underlying(entry)
            names += [code] if code in underlyings else []
            names += [entry] if entry in instruments or code not in underlyings else []
        return tuple(dict.fromkeys(names))

    def respelled(table: L) -> L:
        limits = table.limits
        permitted = limits.permitted and spelled(limits.permitted)
        restricted, products = spelled(limits.restricted), tuple(map(with_code, limits.products))
        limits = replace(limits, permitted=permitted, restricted=restricted, products=products)
        return replace(table, limits=limits)

    def of_member(member: Member) -> Member:
        codes = member.market_making and tuple(map(canonical_underlying, member.market_making))
        tables = {
            kind: {name: respelled(table) for name, table in getattr(member, kind).items()}
            for kind in WITHIN_MEMBER
        }
        return replace(respelled(member), market_making=codes, **tables)

    members = {name: of_member(member) for name, member in config.member.items()}
    return replace(config, firm=respelled(config.firm), member=members)
