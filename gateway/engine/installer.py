"""Puts a plan into the core. Live orders, positions and sessions are left as they are."""

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gateway._core import Loader
from gateway.config.limits import FIRM_LIMITS, PRODUCT_LIMITS, FirmLimits, Limit
from gateway.config.parties import FIRM, OWNER_KINDS, Party, narrowest, within
from gateway.config.routes import MARKETS, serves
from gateway.config.schema import Member
from gateway.engine.memos import Kill
from gateway.engine.names import Names
from gateway.engine.plan import NO_LIMITS, Plan
from gateway.instruments.model import Instrument
from gateway.loading import MADRID
from gateway.rulebook.limits import FAMILIES, Limits

EPOCH = dt.date(1970, 1, 1)


def _listing(plan: Plan) -> object:
    return plan.trading_date, plan.closed_at_ns, plan.instruments


def _values(table: object, rows: dict[str, Limit]) -> dict[str, tuple[object, str]]:
    return {key: (getattr(table, key), row.unit) for key, row in rows.items()}


class KillScope(NamedTuple):
    """A kill as the core holds it. None stands for any."""

    id: int
    party: int | None  # an operator or a member
    owners: list[int]
    measured: str  # the kind of party whose position a close-only kill lets be reduced
    client: int | None = None
    instrument: int | None = None
    venue: int | None = None
    underlying: str | None = None
    close_only: bool = False


class Installer:
    """For one trading day of one core."""

    def __init__(self, loader: Loader, names: Names) -> None:
        self._loader, self.names = loader, names
        self._rules: dict[Limits, int] = {}
        self._plan: Plan | None = None
        self._rules_of: list[int] = []
        self._expired: set[str] = set()
        self._masks: dict[object, bytes] = {}
        self._declared: object = None
        self._limits: dict[int, FirmLimits] = {}  # as the core has them
        for symbol, index in names.symbols:
            loader.name_instrument(index, symbol)

    def check_room(self, plan: Plan) -> None:
        """Raises before anything has changed."""
        self.names.symbols.check_room(row.symbol for row in plan.instruments)
        self.names.sessions.check_room(("client", client.comp_id) for client in plan.clients)
        self.names.parties.check_room(plan.parties())

    def install(self, plan: Plan) -> None:
        self._loader.set_settings(plan.bounds, plan.timeouts, plan.bands_both_sides, plan.shadow)
        midnight = dt.datetime.combine(plan.trading_date, dt.time(), MADRID)
        self._loader.set_day((plan.trading_date - EPOCH).days, int(midnight.timestamp()) * 1000)
        self._install_instruments(plan)
        self._install_sessions(plan)
        if self._declared != (declared := (plan.clients, plan.venues, plan.members, plan.volumes)):
            self._install_parties(plan)
            self._declared = declared
        self._install_limits(plan)
        self._loader.derive_totals()
        self._loader.track_firm(self.names.parties.index(FIRM), True)

    def track_firm(self) -> None:
        self._loader.track_firm(self.names.parties.index(FIRM), False)

    def install_kills(self, kills: Iterable[Kill]) -> None:
        scopes = self.kill_scopes(kills)
        if any(scope.close_only and scope.measured == "firm" for scope in scopes):
            self.track_firm()
        self._loader.set_kills(scopes)

    def kill_scopes(self, kills: Iterable[Kill]) -> list[KillScope]:
        return [
            KillScope(
                kill.id,
                party,
                owners,
                self._measured(kill),
                None if kill.client is None else self.names.sessions.find(("client", kill.client)),
                None if kill.symbol is None else self.names.symbols.find(kill.symbol),
                None if kill.venue is None else self.names.sessions.find(("venue", kill.venue)),
                kill.underlying,
                kill.close_only,
            )
            for kill in kills
            if self._knows_names_in(kill)
            for party, owners in self._killed_parties(kill)
        ]

    def _knows_names_in(self, kill: Kill) -> bool:
        """A fleet's kill may name what only another shard has. That must not be read as any."""
        sessions, symbols = self.names.sessions, self.names.symbols
        return (
            (kill.client is None or sessions.find(("client", kill.client)) is not None)
            and (kill.venue is None or sessions.find(("venue", kill.venue)) is not None)
            and (kill.symbol is None or symbols.find(kill.symbol) is not None)
        )

    def _killed_parties(self, kill: Kill) -> Iterator[tuple[int | None, list[int]]]:
        """Without a member, its other names stand for themselves at every member that has them."""
        if not (kill.member or narrowest(kill) != FIRM):
            yield None, []
            return
        find, names = self.names.parties.find, [(kind, getattr(kill, kind)) for kind in OWNER_KINDS]
        members = (
            [kill.member] if kill.member else {party.member for party, _ in self.names.parties}
        )
        for member in filter(None, members):
            trader = find(Party(member, kill.operator))
            owners = [find(within(member, kind, name)) for kind, name in names if name]
            if trader is not None and None not in owners:
                yield trader, list(filter(None, owners))

    def _measured(self, kill: Kill) -> str:
        """The narrowest that it names. A client that is one customer's stands for that customer."""
        kind = narrowest(kill).kind
        clients = self._plan.clients if self._plan and kind not in OWNER_KINDS else ()
        if any(client.customer and client.comp_id == kill.client for client in clients):
            return "customer"
        return "member" if kind == "firm" and not kill.firm else kind

    def _install_instruments(self, plan: Plan) -> None:
        """Only what differs from the plan before, since orders wait meanwhile."""
        before, rules = self._plan, [self._rules_for(limits) for limits in plan.limits]
        rules_of = [rules[place] for place in plan.limits_of]
        if before and _listing(before) == _listing(plan):
            rows = zip(plan.instruments, rules_of, self._rules_of, strict=True)
            changed = [(row, new) for row, new, old in rows if new != old]
        else:
            changed = list(zip(plan.instruments, rules_of, strict=True))
            self._rename_instruments(plan)
        for row, place in changed:
            self._list(row, place, plan.closed_at_ns)
        for row in plan.delisted if self._plan is None else ():  # its positions still count
            self._loader.name_instrument(self.names.symbols.index(row.symbol), row.symbol)
            self._list(row, rules[0], plan.closed_at_ns)
            self._loader.delist(self.names.symbols.index(row.symbol))
        self._plan, self._rules_of = plan, rules_of

    def _rename_instruments(self, plan: Plan) -> None:
        symbols, date = self.names.symbols, plan.trading_date
        listed = {row.symbol for row in plan.instruments}
        for row in self._plan.instruments if self._plan else ():
            if row.symbol not in listed:
                self._loader.delist(symbols.index(row.symbol))
        for row in plan.instruments:
            if symbols.find(row.symbol) is None:
                self._loader.name_instrument(symbols.index(row.symbol), row.symbol)
        self._expired = {row.symbol for row in plan.instruments if row.expiry and row.expiry < date}
        self._masks.clear()
        self._limits.clear()

    def _list(self, row: Instrument, rules: int, closed_at_ns: int) -> None:
        index, expired = self.names.symbols.index, self._expired
        legs = [(index(leg.symbol), leg.ratio) for leg in row.legs]
        has_expired = row.symbol in expired or any(leg.symbol in expired for leg in row.legs)
        self._loader.list_instrument(index(row.symbol), row, rules, legs, has_expired, closed_at_ns)

    def _rules_for(self, limits: Limits) -> int:
        if limits not in self._rules:
            family = FAMILIES.index(limits.family) if limits.family else None
            self._rules[limits] = self._loader.add_rules(limits, family)
        return self._rules[limits]

    def _install_sessions(self, plan: Plan) -> None:
        sessions, loader = self.names.sessions, self._loader
        for (_, name), index in sessions:  # reports may still come for one that was removed
            loader.set_session(index, "FIX.4.4", plan.comp_id, name, False)
        for venue in plan.venues:
            index = sessions.index(("venue", venue.name))
            loader.set_session(index, venue.fix, venue.sender, venue.target, venue.reset_on_logon)
            loader.set_venue(index, venue)
        loader.set_blocking_venues(
            {sessions.index(("venue", v.name)) for v in plan.venues if v.on_break == "block"}
        )
        for client in plan.clients:
            index = sessions.index(("client", client.comp_id))
            loader.set_session(
                index, client.fix, plan.comp_id, client.comp_id, client.reset_on_logon
            )
            loader.set_timestamp_decimals(index, client.timestamp_decimals)

    def _install_parties(self, plan: Plan) -> None:
        parties, sessions, loader = self.names.parties, self.names.sessions, self._loader
        declared, owners = (
            {party: parties.index(party) for party in plan.parties()},
            plan.account_owners(),
        )
        loader.forget_clients()
        for party, index in sorted(parties, key=lambda entry: entry[1]):
            loader.name_party(index, parties.index(Party(party.member)), party.kind, party.name)
        for party, index in parties:
            if party in declared:
                customer = declared[owners[party]] if party in owners else None
                loader.declare_party(index, customer, plan.table_of(party))
            if party.member and party.operator:
                routes = [self._route(plan, party.member, party.operator, m) for m in MARKETS]
                loader.set_routes(index, routes)
            elif party.kind == "member":
                self._install_member(plan, party.name, index)
        for client in plan.clients:
            loader.set_client(
                sessions.index(("client", client.comp_id)),
                declared[Party(client.member)],
                [declared[Party(client.member, operator)] for operator in client.operators],
                declared[Party(client.member, customer=client.customer)]
                if client.customer
                else None,
                client,
            )

    def _install_limits(self, plan: Plan) -> None:
        """Only those that have changed, since orders wait meanwhile."""
        for party, index in self.names.parties:
            limits, before = plan.firm_limits(party), self._limits.get(index)
            if limits is before or limits == before:
                continue
            lists = (limits.permitted, limits.restricted)
            if lists not in self._masks:
                self._masks[lists] = self._restricted_mask(plan, limits)
            products = [(row, _values(row, PRODUCT_LIMITS)) for row in limits.products]
            values, has_limits = _values(limits, FIRM_LIMITS), limits != NO_LIMITS
            self._loader.set_limits(index, values, products, has_limits, self._masks[lists])
            self._limits[index] = limits

    def _route(self, plan: Plan, member: str, operator: str, market: str) -> int | None:
        venue = next((v for v in plan.venues if serves(v, member, operator, market)), None)
        return self.names.sessions.index(("venue", venue.name)) if venue else None

    def _install_member(self, plan: Plan, member: str, index: int) -> None:
        lots = plan.volumes.get(member, {})
        own_accounts = plan.members.get(member, Member()).own_accounts
        self._loader.set_member(index, [lots.get(f, 0) for f in FAMILIES], own_accounts)

    def _restricted_mask(self, plan: Plan, limits: FirmLimits) -> bytes:
        """A bit for each instrument that may not be traded. A strategy needs all of its legs."""
        if limits.permitted is None and not limits.restricted:
            return b""
        permitted, restricted = set(limits.permitted or ()), set(limits.restricted)
        barred = {
            row.symbol
            for row in plan.instruments
            if row.symbol in restricted or row.underlying in restricted
        }
        mask = bytearray(len(self.names.symbols.names) // 8 + 1)
        for row in plan.instruments:
            is_permitted = row.symbol in permitted or row.underlying in permitted
            if (
                (limits.permitted is not None and not is_permitted)
                or row.symbol in barred
                or any(leg.symbol in barred for leg in row.legs)
            ):
                index = self.names.symbols.index(row.symbol)
                mask[index // 8] |= 1 << index % 8
        return bytes(mask)
