"""All the slow work of a start or a reload. It changes nothing, so another thread may do it."""

import datetime as dt
import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from gateway.aside import in_pieces
from gateway.config.parties import Party
from gateway.config.schema import AdminUser, Config
from gateway.engine import memos
from gateway.engine.catalogue import Catalogue
from gateway.engine.differences import Difference, differences, user_changes
from gateway.engine.draft import Draft, Installed
from gateway.engine.memos import Day, HasMemos, Overrides, recall
from gateway.engine.names import Names
from gateway.engine.overrides import apply_overrides
from gateway.engine.plan import Plan, encode_plan, make_plan
from gateway.engine.restraint import restrained
from gateway.engine.standing import restated
from gateway.errors import ConfigError
from gateway.instruments.greeks import require_greeks
from gateway.loading import Setup


class Past(NamedTuple):
    """What an engine had when the work began."""

    memos: dict[str, bytes]
    steady_ns: int
    names: Names
    plan: Plan | None
    closes: str
    # If it is running.
    installed: Installed | None = None
    config: Config | None = None


class Prepared(NamedTuple):
    past: Past
    setup: Setup
    plan: Plan
    standing: Plan
    draft: Draft  # of that with the overrides
    parties: list[Party]
    owners: dict[Party, Party]
    stored: dict[str, bytes]  # its memos
    closes: str  # their digest
    changes: list[Difference]
    withheld: list[Difference]  # what the files ask for, and a second person has not approved

    @property
    def keeps_closes(self) -> bool:
        """If not, their age is counted from when it was made."""
        before = self.past.plan
        is_today = before is not None and before.trading_date == self.plan.trading_date
        return is_today and self.closes == self.past.closes


def basis_of(holder: HasMemos) -> object:
    """While it stays the same, what was prepared holds. The desk's changes are caught up with."""
    return [holder.memos.get(key) for key in (memos.PLAN, memos.NAMES, memos.USERS, memos.DAY)]


def digest(rows: Sequence[object]) -> str:
    return hashlib.sha256(msgspec.json.encode(in_pieces(rows))).hexdigest()


def prepare(setup: Setup, past: Past, *, is_approved: bool = False) -> Prepared:
    """Raises if the set-up cannot be used."""
    asked, withheld, before = setup, [], past.plan
    if _approves_all(setup) and not is_approved and before and memos.USERS in past.memos:
        setup = restrained(setup, before, _decode_users(past.memos[memos.USERS]))
    plan, today = make_plan(setup), recall(past, memos.DAY, Day(dt.date.min)).date
    if setup != asked:
        withheld = differences(plan, make_plan(asked)) + user_changes(setup.config, asked.config)
    if setup.trading_date < today:
        raise ConfigError(
            f"the trading date {setup.trading_date} is before the journal's, {today}: "
            "check trading_date and the clock, or use another data_dir"
        )
    closes, is_today = digest(plan.closes()), setup.trading_date == today
    plan = replace(plan, closed_at_ns=past.steady_ns, instruments=Catalogue.of(plan))
    if before and is_today:
        rows = (row for part in (before.delisted, before.instruments) for row in part)
        gone = tuple(row for row in rows if row.symbol not in setup.instruments)
        closed_at_ns = before.closed_at_ns if closes == past.closes else past.steady_ns
        plan = replace(plan, delisted=gone, closed_at_ns=closed_at_ns)
    changes = differences(before, plan) if before else []
    if past.config:
        changes += user_changes(past.config, setup.config)
    standing = restated(plan, past.memos)
    in_force = apply_overrides(standing, recall(past, memos.OVERRIDES, Overrides()).active)
    require_greeks(setup.unread_greeks, map(in_force.firm_limits, plan.parties()))
    draft = Draft(in_force, past.names, past.installed if is_today else None)
    draft.names.encode()  # which keeps the result
    stored = {memos.PLAN: encode_plan(plan), memos.USERS: _encode_users(setup)}
    named = [*dict.fromkeys(plan.parties())], plan.account_owners()
    return Prepared(past, setup, plan, standing, draft, *named, stored, closes, changes, withheld)


def _approves_all(setup: Setup) -> bool:
    return setup.config.admin is not None and setup.config.admin.approval == "all"


def _encode_users(setup: Setup) -> bytes:
    admin = setup.config.admin
    return msgspec.json.encode(admin.users, enc_hook=str) if admin and _approves_all(setup) else b""


def _decode_users(stored: bytes) -> tuple[AdminUser, ...]:
    return msgspec.json.decode(stored, type=tuple[AdminUser, ...], dec_hook=lambda to, v: to(v))
