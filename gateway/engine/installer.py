"""Puts a plan into the core. Live orders, positions and sessions are left as they are."""

import datetime as dt
from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gateway._core import Loader
from gateway.config.parties import FIRM, OWNER_KINDS, Party, narrowest, within
from gateway.config.routes import MARKETS, serves
from gateway.config.schema import Member
from gateway.engine.draft import Draft, Installed
from gateway.engine.memos import Kill
from gateway.engine.names import Names
from gateway.engine.plan import Plan
from gateway.loading import MADRID
from gateway.rulebook.limits import FAMILIES, Limits

EPOCH = dt.date(1970, 1, 1)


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
        self.installed: Installed | None = None

    def draft(self, plan: Plan) -> Draft:
        return Draft(plan, self.names, self.installed)

    def install(self, plan: Plan) -> None:
        self.apply(self.draft(plan))

    def apply(self, draft: Draft) -> None:
        """Only what differs from the plan before, since orders wait meanwhile."""
        if draft.before is not self.installed:  # another change has overtaken it
            draft = self.draft(draft.plan)
        plan, loader, before = draft.plan, self._loader, self.installed
        self.names, self.installed = draft.names, draft.after
        loader.set_settings(plan.bounds, plan.timeouts, plan.bands_both_sides, plan.shadow)
        midnight = dt.datetime.combine(plan.trading_date, dt.time(), MADRID)
        loader.set_day((plan.trading_date - EPOCH).days, int(midnight.timestamp()) * 1000)
        self._install_instruments(draft)
        if draft.has_new_files:
            self._install_sessions(plan)
        if draft.has_new_files or (before and before.plan.volumes != plan.volumes):
            self._install_parties(draft)
        loader.set_limits(draft.limits)
        loader.derive_totals(draft.has_new_terms)
        loader.track_firm(self.names.parties.index(FIRM), True)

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
        installed = self.installed
        clients = installed.plan.clients if installed and kind not in OWNER_KINDS else ()
        if any(client.customer and client.comp_id == kill.client for client in clients):
            return "customer"
        return "member" if kind == "firm" and not kill.firm else kind

    def _install_instruments(self, draft: Draft) -> None:
        plan, loader, symbols = draft.plan, self._loader, self.names.symbols
        for index in draft.unlisted:
            if symbol := symbols.names[index]:  # or else a new day has released it
                loader.name_instrument(index, symbol)
                loader.delist(index)
        loader.set_terms(draft.listings)
        if draft.has_new_rules:
            rules, closed_at_ns = [*map(self._rules_for, plan.limits)], plan.closed_at_ns
            indexes = draft.after.indexes
            loader.set_rules(indexes, plan.limits_of, rules, closed_at_ns, draft.has_new_closes)
            for row in () if draft.before else plan.delisted:  # as if it had been listed
                index = symbols.index(row.symbol)
                loader.set_rules(array("I", [index]), (0,), rules, closed_at_ns, True)
                loader.delist(index)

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

    def _install_parties(self, draft: Draft) -> None:
        plan, loader, sessions = draft.plan, self._loader, self.names.sessions
        index_of = self.names.parties.index
        loader.forget_clients()
        for party in draft.new_parties:
            member = index_of(Party(party.member))
            loader.name_party(index_of(party), member, party.kind, party.name)
        for index, role in draft.roles.items():
            loader.declare_party(index, role)
        for party in draft.after.traders:
            if party.member and party.operator:
                routes = [self._route(plan, party.member, party.operator, m) for m in MARKETS]
                loader.set_routes(index_of(party), routes)
            else:
                self._install_member(plan, party.name, index_of(party))
        for client in plan.clients:
            loader.set_client(
                sessions.index(("client", client.comp_id)),
                index_of(Party(client.member)),
                [index_of(Party(client.member, operator)) for operator in client.operators],
                index_of(Party(client.member, customer=client.customer))
                if client.customer
                else None,
                client,
            )

    def _route(self, plan: Plan, member: str, operator: str, market: str) -> int | None:
        venue = next((v for v in plan.venues if serves(v, member, operator, market)), None)
        return self.names.sessions.index(("venue", venue.name)) if venue else None

    def _install_member(self, plan: Plan, member: str, index: int) -> None:
        lots = plan.volumes.get(member, {})
        own_accounts = plan.members.get(member, Member()).own_accounts
        self._loader.set_member(index, [lots.get(f, 0) for f in FAMILIES], own_accounts)
