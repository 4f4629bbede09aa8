"""The gateway as a whole: its state, its limits' use, its files and its description."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from typing import Annotated

import msgspec

from gateway.config.schema import AdminUser
from gateway.desk.declarations import (
    Bodyless,
    Caution,
    Change,
    Effect,
    about,
    action,
    reading,
)
from gateway.desk.desk import Desk
from gateway.desk.openapi import encoded_description
from gateway.desk.reloader import Grounds, check_unchanged
from gateway.desk.words import counted, effects_of, still_in_force
from gateway.loading import Setup
from gateway.status import Status


class Me(msgspec.Struct):
    name: str
    read_only: bool
    member: str | None
    customer: str | None


class ReloadRequest(Bodyless, frozen=True, kw_only=True):
    files: Annotated[
        str | None, about("Only if they have this digest, as a waiting one shows.")
    ] = None


class Reloaded(msgspec.Struct):
    warnings: list[str]


@reading("/v1/status")
async def status(desk: Desk, user: AdminUser) -> Status:
    """Show the version, trading date, editions, counters and health."""
    whole = await desk.trading.collector.status()
    return desk.trading.collector.narrowed(whole, user) if user.member else whole


@reading("/v1/me")
def me(user: AdminUser) -> Me:
    """Show whose token this is."""
    return Me(user.name, user.read_only, user.member, user.customer)


@reading("/v1/openapi.json", has_command=False)
async def openapi() -> msgspec.Raw:
    """Describe every route, in OpenAPI 3.1."""
    return await asyncio.to_thread(encoded_description)


@action(
    "POST",
    "/v1/reload",
    loosens='if that is "all", and the files loosen a limit, add to `shadow` or change the users',
    done="reloaded",
    log_level=None,  # it writes its own log line and audit row
)
async def reload(desk: Desk, request: ReloadRequest, user: AdminUser) -> Change[Reloaded]:
    """Read the configuration, instruments and editions again."""
    seen = await desk.files.preview() if desk.approval == "all" else None
    if seen:
        check_unchanged(request.files, seen.files)

    async def effects() -> AsyncIterator[Effect | Caution]:
        preview = seen or await desk.files.preview()
        for effect in effects_of(preview.changes):
            yield effect
        if not preview.changes:
            yield Effect("The files are read again, and no limit changes")
        for warning in preview.setup.warnings:
            yield Caution(warning)
        if desk.can_record:
            for each in await asyncio.to_thread(
                list, _of_instruments(desk.engine.setup, preview.setup)
            ):
                yield each
            for caution in still_in_force(desk.engine, preview.changes):
                yield caution

    async def finish(_: None) -> Reloaded:
        grounds = Grounds(request.reason, change.approver, request.files)
        return Reloaded(await desk.files.reload(user.name, grounds))

    change = Change(
        effects=effects(),
        audit=[],
        finish=finish,
        loosens=lambda: bool(seen and seen.needs_approval),
        asks=seen and ReloadRequest(reason=request.reason, files=seen.files),
    )
    return change


def _of_instruments(old: Setup, new: Setup) -> Iterator[Effect]:
    was, now = old.instruments, new.instruments
    changed = (symbol for symbol in now if symbol in was and was[symbol] != now[symbol])
    moves = {
        "Adds": now.keys() - was,
        "Removes": was.keys() - now,
        "Changes the row of": [*changed],
    }
    for verb, symbols in moves.items():
        if symbols:
            named = ", ".join(sorted(symbols)[:5]) + " and more" * (len(symbols) > 5)
            yield Effect(f"{verb} {counted(len(symbols), 'instrument')}: {named}")
    if old.positions != new.positions:
        yield Effect("The positions file has changed")
