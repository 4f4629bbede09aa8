"""What a core lacks of a plan. Working it out changes nothing, so another thread may do it."""

from array import array
from collections.abc import Iterable
from copy import copy
from typing import NamedTuple

from gateway._core import Listing, PartyTerms
from gateway.config.limits import PARTY_LIMITS, PRODUCT_LIMITS, FirmLimits, Limit
from gateway.config.parties import Party
from gateway.engine.names import Names
from gateway.engine.plan import NO_LIMITS, Plan
from gateway.instruments.model import Instrument

_OF_THE_FILES = ("trading_date", "instruments", "members", "firm", "clients", "venues")


class Role(NamedTuple):
    """What the files say of a party, apart from its limits."""

    is_declared: bool = False
    customer: int | None = None  # that lists this account
    short_code: int | None = None
    lists_accounts: bool = False
    direct_access: bool = False
    customers_only: bool = False


class Installed:
    """A plan as a core has it. It does not change once its draft is made."""

    plan: Plan
    rows: dict[str, Instrument]
    indexes: "array[int]"  # of the plan's instruments
    expired: set[str]
    roles: dict[Party, Role]
    traders: list[Party]  # members and operators
    masks: dict[object, bytes]  # by a party's lists


def _values(table: object, rows: dict[str, Limit]) -> dict[str, tuple[object, str]]:
    return {key: (getattr(table, key), row.unit) for key, row in rows.items()}


def _lists(limits: FirmLimits) -> object:
    return limits.permitted, limits.restricted


class Draft:
    """Raises if the journal has no room for the plan's names. A bare core has no `before`."""

    def __init__(self, plan: Plan, names: Names, before: Installed | None) -> None:
        self.plan, self.names, self.before = plan, names, before
        self.after = copy(before) if before else Installed()
        self.after.plan = plan
        self.listings: list[Listing] = []
        self.unlisted: list[int] = []  # of a bare core, all that it names and the plan lacks
        self.new_parties: list[Party] = []
        self.roles: dict[int, Role] = {}
        self.limits: dict[int, PartyTerms] = {}
        self.has_new_terms = not before  # of an instrument that may have positions
        self.has_new_files = not before or any(
            getattr(plan, key) is not getattr(before.plan, key) for key in _OF_THE_FILES
        )
        if before and not self.has_new_files:
            old, new = before.plan.changed_limits, plan.changed_limits
            parties = [party for party, limits in new.items() if old.get(party) is not limits]
            if len(old) + sum(party not in old for party in parties) > len(new):
                parties += old.keys() - new.keys()
            self._compare_limits(parties)
        else:
            self.names = names.copy()
            self._compare_instruments(names)
            self._compare_parties()
            self._compare_limits(self.after.roles)
            self.names.check_room()
        self.has_new_closes = bool(
            not before or self.listings or plan.closed_at_ns != before.plan.closed_at_ns
        )
        self.has_new_rules = self.has_new_closes or not (
            before
            and (plan.limits, plan.limits_of) == (before.plan.limits, before.plan.limits_of)
            and self.after.indexes == before.indexes
        )

    def _compare_instruments(self, known: Names) -> None:
        plan, before, after, index = self.plan, self.before, self.after, self.names.symbols.index
        after.rows = {row.symbol: row for row in plan.instruments}
        after.indexes = array("I", (index(symbol) for symbol in after.rows))
        date = plan.trading_date
        after.expired = {row.symbol for row in plan.instruments if row.expiry and row.expiry < date}
        old = before.rows if before else {}
        comparable = old if before and before.expired == after.expired else {}
        # Which of the instruments that share a SecurityID it leads to depends on them all.
        moved = {row.security_id for symbol, row in old.items() if row != after.rows.get(symbol)}
        moved.update(row.security_id for row in plan.instruments if row != old.get(row.symbol))
        for row in plan.instruments:
            if row != comparable.get(row.symbol) or (row.security_id and row.security_id in moved):
                self._list(row)
                self.has_new_terms |= known.symbols.find(row.symbol) is not None
        for row in () if before else plan.delisted:  # its positions still count
            self._list(row)
        named = old if before else (symbol for symbol, _ in self.names.symbols)
        self.unlisted = [index(symbol) for symbol in named if symbol not in after.rows]
        after.masks = dict(before.masks) if before and not (self.listings or self.unlisted) else {}

    def _list(self, row: Instrument) -> None:
        index, expired = self.names.symbols.index, self.after.expired
        legs = tuple((index(leg.symbol), leg.ratio) for leg in row.legs)
        has_expired = row.symbol in expired or any(leg.symbol in expired for leg in row.legs)
        self.listings.append(Listing(index(row.symbol), row, legs, has_expired))

    def _compare_parties(self) -> None:
        plan, index, old = self.plan, self.names.parties.index, self.before and self.before.roles
        for venue in plan.venues:
            self.names.sessions.index(("venue", venue.name))
        for client in plan.clients:
            self.names.sessions.index(("client", client.comp_id))
        declared, owners = {party: index(party) for party in plan.parties()}, plan.account_owners()
        roles = self.after.roles = {party: Role() for party, _ in self.names.parties}
        for party in declared:
            table = plan.table_of(party)
            roles[party] = Role(
                True,
                declared[owners[party]] if party in owners else None,
                getattr(table, "short_code", None),
                getattr(table, "accounts", None) is not None,
                getattr(table, "direct_access", False),
                getattr(table, "customers_only", False),
            )
        self.after.traders = [party for party in roles if party.kind in ("member", "operator")]
        self.new_parties = sorted((p for p in roles if not (old and p in old)), key=index)
        self.roles = {index(p): role for p, role in roles.items() if not old or old.get(p) != role}

    def _compare_limits(self, parties: Iterable[Party]) -> None:
        before, masks, made = self.before, self.after.masks, dict[FirmLimits, PartyTerms]()
        for party in parties:
            limits, index = self.plan.firm_limits(party), self.names.parties.find(party)
            if (lists := _lists(limits)) not in masks:
                masks[lists] = self._restricted_mask(limits)
            if index is None or (
                before
                and party in before.roles
                and (limits, masks[lists])
                == (before.plan.firm_limits(party), before.masks.get(lists))
            ):
                continue
            if limits not in made:
                products = [(row, _values(row, PRODUCT_LIMITS)) for row in limits.products]
                values, has_limits = _values(limits, PARTY_LIMITS), limits != NO_LIMITS
                made[limits] = PartyTerms(values, products, has_limits, masks[lists])
            self.limits[index] = made[limits]

    def _restricted_mask(self, limits: FirmLimits) -> bytes:
        """A bit for each instrument that may not be traded. A strategy needs all of its legs."""
        if limits.permitted is None and not limits.restricted:
            return b""
        permitted, restricted = set(limits.permitted or ()), set(limits.restricted)
        barred = {
            row.symbol
            for row in self.plan.instruments
            if row.symbol in restricted or row.underlying in restricted
        }
        mask = bytearray(len(self.names.symbols.names) // 8 + 1)
        for row in self.plan.instruments:
            is_permitted = row.symbol in permitted or row.underlying in permitted
            if (
                (limits.permitted is not None and not is_permitted)
                or row.symbol in barred
                or any(leg.symbol in barred for leg in row.legs)
            ):
                index = self.names.symbols.index(row.symbol)
                mask[index // 8] |= 1 << index % 8
        return bytes(mask)
