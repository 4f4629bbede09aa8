"""Checks the names in a request. A misspelt scope would stop nothing, unknown to its sender."""

from gateway.config.routes import MARKETS, serves
from gateway.config.text import quote
from gateway.engine.memos import Kill
from gateway.engine.names import Names
from gateway.engine.plan import Plan
from gateway.errors import ConfigError


def check_party(names: Names, member: str | None, operator: str | None) -> None:
    parties = [name for name, _ in names.parties]
    if member and (member, None) not in parties:
        raise ConfigError(f"member: there is no {quote(member)}")
    if operator and not any(member in (None, m) and o == operator for m, o in parties):
        raise ConfigError(f"operator: there is no {quote(operator)} in that scope")


def check_kill(names: Names, plan: Plan, kill: Kill) -> None:
    check_party(names, kill.member, kill.operator)
    if kill.client and names.sessions.find(("client", kill.client)) is None:
        raise ConfigError(f"client: there is no {quote(kill.client)}")
    if kill.venue and names.sessions.find(("venue", kill.venue)) is None:
        raise ConfigError(f"venue: there is no {quote(kill.venue)}")
    check_instruments(names, plan, kill)
    markets, traders = _markets(plan, kill), _traders(plan, kill)
    venue = next((venue for venue in plan.venues if venue.name == kill.venue), None)
    if venue and traders is not None:
        traders = {one for one in traders if any(serves(venue, *one, each) for each in markets)}
    if traders == set():
        raise _covers_nothing(kill)


def check_instruments(names: Names, plan: Plan, kill: Kill) -> None:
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
        for operator in client.operators or ("",)  # a drop copy may once have traded
        if kill.operator in (None, operator)
    }
