"""With `approval = "all"`, the files alone loosen nothing: the approved values stay."""

from typing import TypeVar

from msgspec.structs import replace

from gateway.config.limits import (
    EXCHANGE_LIMITS,
    FIRM_LIMITS,
    FirmLimits,
    value_of,
    values_in,
    with_value,
)
from gateway.config.parties import WITHIN_MEMBER
from gateway.config.schema import AdminUser, Customer, Limited, Member
from gateway.engine.overrides import field_of, figures_in
from gateway.engine.plan import Plan
from gateway.loading import Setup
from gateway.rulebook.limits import Limits

L = TypeVar("L", Limited, Member)


def restrained(setup: Setup, approved: Plan, users: tuple[AdminUser, ...]) -> Setup:
    """It equals `setup` unless that loosens something. What it tightens is taken."""
    config, clients = setup.config, {client.comp_id for client in setup.config.client}
    members = {
        name: _member(was, config.member.get(name, Member()), clients)
        for name, was in approved.members.items()
        if name in setup.volumes  # or else it has no client left
    }
    members = {
        name: now for name, now in members.items() if name in config.member or now != Member()
    }
    assert config.admin
    config = replace(
        config,
        firm=_table(Limited(limits=approved.firm), config.firm),
        member=config.member | members,
        shadow=tuple(code for code in config.shadow if code in approved.shadow),
        bands="both" if approved.bands_both_sides else config.bands,
        dynamic_range=config.dynamic_range if "DYNAMIC_RANGE" in approved.shadow else "refuse",
        admin=config.admin
        if {*users} == {*config.admin.users}
        else replace(config.admin, users=users),
    )
    # A new day has the exchange's rules of that date.
    is_same_day = setup.trading_date == approved.trading_date
    limits = _exchange_limits(setup, approved) if is_same_day else setup.limits
    return replace(setup, config=config, volumes=_volumes(setup, approved), limits=limits)


def _volumes(setup: Setup, approved: Plan) -> dict[str, dict[str, int]]:
    volumes = dict(setup.volumes)
    for name in volumes.keys() & approved.volumes.keys():
        most = approved.volumes[name]
        volumes[name] = {f: min(lots, most.get(f, lots)) for f, lots in volumes[name].items()}
    return volumes


def _tighter(was: FirmLimits, now: FirmLimits) -> FirmLimits:
    if was == now:
        return now
    for scope, key in [each[:2] for each in (*values_in(was), *values_in(now))]:
        room, old = FIRM_LIMITS[key].room, value_of(was, scope, key)
        if room(value_of(now, scope, key)) > room(old):
            now = with_value(now, scope, key, old)
    if was.permitted is not None:
        asked = was.permitted if now.permitted is None else now.permitted
        now = replace(now, permitted=tuple(each for each in asked if each in was.permitted))
    kept = [each for each in was.restricted if each not in now.restricted]
    return replace(now, restricted=(*now.restricted, *kept))


def _table(was: L, now: L) -> L:
    return replace(now, limits=_tighter(was.limits, now.limits))


def _member(was: Member, now: Member, clients: set[str]) -> Member:
    tables = {kind: dict(getattr(now, kind)) for kind in WITHIN_MEMBER}
    for kind, own in tables.items():
        for name, table in getattr(was, kind).items():
            if (kept := _table(table, own.get(name, type(table)()))) != type(table)():
                own[name] = kept
    tables["customer"] = _customers(was.customer, tables["customer"], clients)
    return replace(
        _table(was, now), customers_only=was.customers_only or now.customers_only, **tables
    )


def _customers(
    was: dict[str, Customer], now: dict[str, Customer], clients: set[str]
) -> dict[str, Customer]:
    """A session or an account that left its customer would leave that one's limits."""
    sessions = {c: name for name, old in was.items() for c in old.clients if c in clients}
    accounts = {a: name for name, old in was.items() for a in old.accounts or ()}

    def kept(name: str, asked: tuple[str, ...], owners: dict[str, str]) -> tuple[str, ...]:
        old = was.get(name, Customer())
        approved = (
            each for each in (*old.clients, *(old.accounts or ())) if owners.get(each) == name
        )
        return tuple(dict.fromkeys((*(e for e in asked if owners.get(e, name) == name), *approved)))

    customers = {}
    for name in {**now, **dict.fromkeys((*sessions.values(), *accounts.values()))}:
        table = now.get(name, Customer())
        is_open = table.accounts is None and was.get(name, Customer()).accounts is None
        listed = None if is_open else kept(name, table.accounts or (), accounts)
        customers[name] = replace(
            table, clients=kept(name, table.clients, sessions), accounts=listed
        )
    return customers


def _exchange_limits(setup: Setup, approved: Plan) -> dict[str, Limits]:
    limits, cases = dict(setup.limits), dict[tuple[int, int], bool]()
    for row, place in zip(approved.instruments, approved.limits_of, strict=True):
        if now := limits.get(row.symbol):
            if (case := (place, id(now))) not in cases:
                cases[case] = _is_looser(approved.limits[place], now)
            limits[row.symbol] = approved.limits[place] if cases[case] else now
    return limits


def _is_looser(was: Limits, now: Limits) -> bool:
    for key, row in EXCHANGE_LIMITS.items():
        old, new = (figures_in(getattr(each, field_of(key)), key) for each in (was, now))
        if old and (
            len(new) != len(old)
            or any(row.room(b) > row.room(a) for a, b in zip(old, new, strict=True))
        ):
            return True
    return False
