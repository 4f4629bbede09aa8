"""The limits, clients and parties that differ between two plans, for the audit trail."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import msgspec
from msgspec.structs import asdict

from gateway.config.limits import FirmLimits, ProductScope, values_in
from gateway.config.parties import Party
from gateway.config.schema import Config
from gateway.engine.plan import Plan

_Settings = dict[tuple[str, str], object]  # by key and scope
PRESENT = "present"  # the value of a client or party that is in the files
_SYMBOLS_NAMED = 5
_NOT_LIMITS = ("source", "block_source", "no_rule", "family")


class Difference(msgspec.Struct, frozen=True):
    limit: str
    scope: str
    old: Any  # None where it was not set
    new: Any

    def __str__(self) -> str:
        return f"{self.limit} of {self.scope} from {self.old} to {self.new}"


def differences(old: Plan, new: Plan) -> list[Difference]:
    before, after = dict(_settings(old)), dict(_settings(new))
    found = list(_between(before, after))
    for party in dict.fromkeys((*old.parties(), *new.parties())):
        if (was := old.firm_limits(party)) != (now := new.firm_limits(party)):
            found += _between(dict(_of_party(party, was)), dict(_of_party(party, now)))
    return [*found, *_of_instruments(old, new), *_came_or_went(old, new)]


def user_changes(old: Config, new: Config) -> list[Difference]:
    def users(config: Config) -> _Settings:
        return {
            ("user", user.name): " ".join(f"{k}={v}" for k, v in asdict(user).items() if v)
            for user in (config.admin.users if config.admin else ())
        }

    return list(_between(users(old), users(new)))


def _between(before: _Settings, after: _Settings) -> Iterator[Difference]:
    for key in before | after:
        if before.get(key) != after.get(key):
            yield Difference(*key, before.get(key), after.get(key))


def _settings(plan: Plan) -> Iterator[tuple[tuple[str, str], object]]:
    yield ("shadow", "all"), sorted(plan.shadow)
    yield ("bands", "all"), "both" if plan.bands_both_sides else "aggressive"
    for member, volumes in plan.volumes.items():
        yield from ((("max_lots", f"{member} {name}"), lots) for name, lots in volumes.items())
    for name, table in plan.members.items():
        yield ("customers_only", name), table.customers_only or None
        for each, customer in table.customer.items():
            scope = str(Party(name, customer=each))
            yield ("clients", scope), customer.clients or None
            yield ("accounts", scope), customer.accounts


def _of_party(party: Party, limits: FirmLimits) -> Iterator[tuple[tuple[str, str], object]]:
    for scope, key, value in values_in(limits):
        yield (key, label_of(party, scope)), value
    yield ("permitted", str(party)), limits.permitted
    yield ("restricted", str(party)), limits.restricted or None


def label_of(party: Party, scope: ProductScope) -> str:
    return " ".join((str(party), *filter(None, scope)))


def _came_or_went(old: Plan, new: Plan) -> Iterator[Difference]:
    def names(plan: Plan) -> _Settings:
        parties = {(party.kind, str(party)): PRESENT for party in plan.parties()}
        return parties | {("client", client.comp_id): PRESENT for client in plan.clients}

    return _between(names(old), names(new))


def _of_instruments(old: Plan, new: Plan) -> Iterator[Difference]:
    """The exchange's limits on the instruments that are in both."""
    places = {row.symbol: place for row, place in zip(old.instruments, old.limits_of, strict=True)}
    moves: dict[tuple[int, int], list[str]] = defaultdict(list)
    for row, place in zip(new.instruments, new.limits_of, strict=True):
        if row.symbol in places:
            moves[places[row.symbol], place].append(row.symbol)
    changes: dict[tuple[str, object, object], list[str]] = defaultdict(list)
    for (was, now), symbols in moves.items():
        for key, value in asdict(old.limits[was]).items():
            if key not in _NOT_LIMITS and value != getattr(new.limits[now], key):
                changes[key, value, getattr(new.limits[now], key)] += symbols
    for (key, *values), symbols in changes.items():
        more = len(symbols) - _SYMBOLS_NAMED
        scope = " ".join(symbols[:_SYMBOLS_NAMED]) + f" and {more} more" * (more > 0)
        yield Difference(key, scope, *values)
