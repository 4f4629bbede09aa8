"""Checks the names in a request. A misspelt scope would stop nothing, unknown to its sender."""

from decimal import Decimal
from typing import Any

import msgspec

from gateway.config.limits import LIMITS, FirmLimits, ProductScope, scope_problem, typed
from gateway.config.parties import WITHIN_MEMBER, Party, narrowest, within
from gateway.config.routes import MARKETS, serves
from gateway.config.text import quote
from gateway.desk.declarations import Scoped
from gateway.engine.engine import Engine
from gateway.engine.memos import Kill
from gateway.engine.names import Names
from gateway.engine.plan import Plan
from gateway.errors import ConfigError
from gateway.instruments.greeks import GREEKS, require_greek


def named_party(engine: Engine, request: Scoped) -> Party:
    """The one party whose limit a request is about. An account may come with its customer."""
    given = [kind for kind in WITHIN_MEMBER if getattr(request, kind)]
    if request.firm == bool(request.member) or (request.firm and given):
        raise ConfigError("give a member, or else firm alone")
    check_party(engine.names, request)
    party = narrowest(request)
    if given == ["customer", "account"]:
        check_owner(engine, request)
    elif len(given) > 1:
        raise ConfigError(f"a limit is one party's: give one of {' and '.join(given)}")
    return party


def check_owner(engine: Engine, holder: Any) -> None:
    owner = engine.owners.get(Party(holder.member, account=holder.account))
    if owner and holder.customer not in (None, owner.customer):
        raise ConfigError(f"account: {quote(holder.account)} is not that customer's")


def check_party(names: Names, holder: Any) -> None:
    """Without a member, a name stands for itself at any."""
    member = holder.member
    if member and names.parties.find(Party(member)) is None:
        raise ConfigError(f"member: there is no {quote(member)}")
    for kind in WITHIN_MEMBER:
        if (name := getattr(holder, kind)) and not (
            names.parties.find(within(member, kind, name)) is not None
            if member
            else any(getattr(party, kind) == name for party, _ in names.parties)
        ):
            raise ConfigError(f"{kind}: there is no {quote(name)} in that scope")


def check_value(key: str, value: Decimal) -> None:
    unit = LIMITS[key].unit
    is_flag = isinstance(typed(key, Decimal(0)), bool)
    most = 1 if is_flag else 10**15 if unit == "euros" else 10**9
    decimals = 8 if unit in ("euros", "number", "percent", "price") else 0
    if not (value.is_finite() and 0 <= value <= most and round(value, decimals) == value):
        kind = "a number with at most 8 decimals," if decimals else "a whole number"
        raise ConfigError(f"value: must be {kind} from 0 to {most:,}")
    if unit == "setting":  # a window of 0 would switch its limits off
        try:
            msgspec.convert({key: typed(key, value)}, FirmLimits)
        except msgspec.ValidationError as error:
            raise ConfigError(f"value: {error}") from None


def check_greeks(engine: Engine, key: str, scope: ProductScope) -> None:
    """A limit on a column that could not be read would stop the next start."""
    if problem := scope_problem(key, scope):
        raise ConfigError(problem)
    require_greek(engine.setup.unread_greeks, GREEKS.get(key))


def check_kill(engine: Engine, kill: Kill) -> None:
    names, plan = engine.names, engine.plan
    check_party(names, kill)
    check_owner(engine, kill)
    if kill.client and names.sessions.find(("client", kill.client)) is None:
        raise ConfigError(f"client: there is no {quote(kill.client)}")
    if kill.venue and names.sessions.find(("venue", kill.venue)) is None:
        raise ConfigError(f"venue: there is no {quote(kill.venue)}")
    check_instruments(engine, kill)
    markets, traders = _markets(plan, kill), _traders(plan, kill)
    venue = next((venue for venue in plan.venues if venue.name == kill.venue), None)
    if venue and traders is not None:
        traders = {one for one in traders if any(serves(venue, *one, each) for each in markets)}
    if traders == set():
        raise _covers_nothing(kill)


def check_instruments(engine: Engine, kill: Kill) -> None:
    names, plan = engine.names, engine.plan
    if kill.symbol and names.symbols.find(kill.symbol) is None:
        raise ConfigError(f"symbol: there is no {quote(kill.symbol)}")
    if not _markets(plan, kill):
        raise _covers_nothing(kill)


def _covers_nothing(kill: Kill) -> ConfigError:
    keys = " and ".join(f"{key} {quote(name)}" for key, name in kill.scope.items())
    return ConfigError(f"no order can have {keys}")


def _markets(plan: Plan, kill: Kill) -> set[str]:
    if not (kill.symbol or kill.underlying):
        return set(MARKETS)
    rows = (*plan.instruments, *plan.delisted)
    if kill.underlying and all(row.underlying != kill.underlying for row in rows):
        raise ConfigError(f"underlying: there is no {quote(kill.underlying)}")
    named = [row for row in rows if kill.symbol in (None, row.symbol)]
    if not named:  # it has left the file, but may have orders
        return set(MARKETS)
    return {row.market for row in named if kill.underlying in (None, row.underlying)}


def _traders(plan: Plan, kill: Kill) -> set[tuple[str, str]] | None:
    """None if a name has left the configuration, since its orders may outlast it."""
    clients = plan.clients
    if (
        kill.client not in (None, *(client.comp_id for client in clients))
        or kill.member not in (None, *(client.member for client in clients))
        or kill.operator not in (None, *(name for client in clients for name in client.operators))
    ):
        return None
    return {
        (client.member, operator)
        for client in clients
        if kill.client in (None, client.comp_id) and kill.member in (None, client.member)
        if not (kill.client and kill.customer) or client.customer in (None, kill.customer)
        for operator in client.operators or ("",)  # a drop copy may once have traded
        if kill.operator in (None, operator)
    }
