"""A plan is all of a set-up that a verdict can depend on, and none of its secrets or addresses.

Each plan is stored in the journal, so a field is never renamed and a new one has a default.
"""

import datetime as dt
import hashlib
import zlib
from collections.abc import Iterable, Iterator
from typing import Any, Final, Literal, TypeVar

import msgspec
from msgspec import Raw
from msgspec.structs import replace

from gateway.aside import in_pieces
from gateway.config.limits import FirmLimits
from gateway.config.parties import FIRM, WITHIN_MEMBER, Party, within
from gateway.config.schema import Bounds, Limited, Member, Timeouts
from gateway.instruments.model import Instrument
from gateway.loading import Setup
from gateway.rulebook.limits import Limits

T = TypeVar("T")

NO_LIMITS = FirmLimits()


class SessionPlan(msgspec.Struct, frozen=True, kw_only=True):
    fix: str
    reset_on_logon: bool
    timestamp_decimals: int = 3


class ClientPlan(SessionPlan, frozen=True, kw_only=True):
    comp_id: str
    member: str
    operators: tuple[str, ...]
    cancel_on_disconnect: bool
    drop_copy: bool
    max_order_age_seconds: int | None = None
    customer: str | None = None  # that lists it, or whose drop copy it is
    algorithm_tag: int | None = None
    on_bad_quote: str = "refuse"


class VenuePlan(SessionPlan, frozen=True, kw_only=True):
    name: str
    sender: str
    target: str
    sender_sub_id: str | None
    target_sub_id: str | None
    markets: tuple[str, ...]
    members: tuple[str, ...] | None
    heartbeat_seconds: int
    next_expected_seq_num: bool
    max_messages_per_second: int | None
    book: str = "top"
    trading_status: dict[int, str] = {}
    on_break: str = "alert"
    identity: str = "header"
    operators: tuple[str, ...] | None = None
    orders: bool = True
    header_fields: dict[int, str] = {}
    pass_header_tags: tuple[int, ...] = ()
    pass_message_types: tuple[str, ...] = ()
    recovery: str = "resend"
    status_on_logon: str = "orders"
    resend_chunk: int | None = None
    max_refused_logons: int | None = None
    published_limits: bool = False
    short_codes: bool = False


class Plan(msgspec.Struct, frozen=True, kw_only=True):
    trading_date: dt.date
    closed_at_ns: int  # when these closes were first loaded, on the steady clock
    comp_id: str
    clients: tuple[ClientPlan, ...]
    venues: tuple[VenuePlan, ...]
    members: dict[str, Member]
    volumes: dict[str, dict[str, int]]
    instruments: tuple[Instrument, ...]
    limits: tuple[Limits, ...]
    limits_of: tuple[int, ...]  # for each instrument, its place in `limits`
    bands_both_sides: bool
    shadow: tuple[str, ...]
    bounds: Bounds
    timeouts: Timeouts
    delisted: tuple[Instrument, ...] = ()  # earlier on this trading day
    firm: FirmLimits = NO_LIMITS
    # In place of the files'. A plan that is stored has none.
    changed_limits: dict[Any, FirmLimits] = {}  # by Party

    def firm_limits(self, party: Party) -> FirmLimits:
        if party in self.changed_limits:
            return self.changed_limits[party]
        if party.member is None:
            return self.firm
        return table.limits if (table := self.table_of(party)) else NO_LIMITS

    def table_of(self, party: Party) -> Member | Limited | None:
        member, kind = self.members.get(party.member or ""), party.kind
        return getattr(member, kind).get(party.name) if member and kind != "member" else member

    def parties(self) -> Iterator[Party]:
        """Some come twice. The first is a member, since the core takes index 0 for no customer."""
        for client in self.clients:
            yield from (Party(client.member, name) for name in (None, *client.operators))
        for name, member in self.members.items():
            for kind in WITHIN_MEMBER:
                yield from (within(name, kind, each) for each in getattr(member, kind))
        yield from self.account_owners()
        yield FIRM

    def account_owners(self) -> dict[Party, Party]:
        """Each account that a customer lists, and that customer."""
        return {
            Party(name, account=account): Party(name, customer=each)
            for name, member in self.members.items()
            for each, customer in member.customer.items()
            for account in customer.accounts or ()
        }

    def hft_lots(self) -> dict[str | None, int]:
        """By family."""
        return {row.family: row.hft_lots for row in self.limits if row.hft_lots is not None}

    def closes(self) -> list[tuple[str, object]]:
        return [(row.symbol, row.close) for row in self.instruments]


def _project(source: object, to: type[T]) -> T:
    return msgspec.convert(source, to, from_attributes=True)


def with_customers(
    clients: Iterable[ClientPlan], members: dict[str, Member]
) -> tuple[ClientPlan, ...]:
    owners = {
        (name, comp_id): customer
        for name, member in members.items()
        for customer, table in member.customer.items()
        for comp_id in table.clients
    }
    return tuple(
        replace(each, customer=owners.get((each.member, each.comp_id), each.customer))
        for each in clients
    )


def make_plan(setup: Setup) -> Plan:
    config = setup.config
    distinct = {id(limits): limits for limits in setup.limits.values()}
    places = {key: place for place, key in enumerate(distinct)}
    warns = ("DYNAMIC_RANGE",) if config.dynamic_range == "warn" else ()
    return Plan(
        trading_date=setup.trading_date,
        closed_at_ns=0,
        comp_id=config.acceptor.comp_id,
        clients=with_customers(
            [_project(each, ClientPlan) for each in config.client], config.member
        ),
        venues=tuple(_project(venue, VenuePlan) for venue in config.venue),
        firm=config.firm.limits,
        members=config.member,
        volumes=setup.volumes,
        instruments=tuple(setup.instruments.values()),
        limits=tuple(distinct.values()),
        limits_of=tuple(places[id(setup.limits[symbol])] for symbol in setup.instruments),
        bands_both_sides=config.bands == "both",
        shadow=(*config.shadow, *warns),
        bounds=config.bounds,
        timeouts=config.timeouts,
    )


def digest_of_limits(setup: Setup) -> str:
    """Nodes that have the same one give the same verdicts."""
    order: Final = "deterministic"
    parts = _in_pieces(make_plan(setup), order), in_pieces(setup.positions, order)
    return hashlib.sha256(msgspec.json.encode(parts, order=order)).hexdigest()[:16]


def digest_of_files(setup: Setup) -> str:
    """Of all that was read from them."""
    rows = [*setup.instruments.values(), *setup.limits.values(), *setup.positions]
    parts = setup.config, in_pieces(rows)
    return hashlib.sha256(msgspec.json.encode(parts, enc_hook=str)).hexdigest()[:16]


def _in_pieces(plan: Plan, order: Literal["deterministic"] | None = None) -> Plan:
    """Only to be encoded."""
    members = {name: Raw(msgspec.json.encode(m, order=order)) for name, m in plan.members.items()}
    return replace(plan, instruments=in_pieces(plan.instruments, order), members=members)


def encode_plan(plan: Plan) -> bytes:
    return zlib.compress(msgspec.json.encode(_in_pieces(plan)), 1)


def decode_plan(stored: bytes) -> Plan:
    return msgspec.json.decode(zlib.decompress(stored), type=Plan)
