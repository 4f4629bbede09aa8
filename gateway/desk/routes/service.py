"""The gateway as a whole: its state, its limits' use, its files and its description."""

import asyncio
from collections.abc import AsyncIterator

import msgspec

from gateway.config.schema import AdminUser
from gateway.desk.declarations import NEVER, Bodyless, Caution, Change, Effect, action, reading
from gateway.desk.desk import Desk
from gateway.desk.openapi import encoded_description
from gateway.desk.paging import Page, Paging, page_of
from gateway.desk.words import effects_of
from gateway.status import Status, Usage


class Me(msgspec.Struct):
    name: str
    read_only: bool


class Reloaded(msgspec.Struct):
    warnings: list[str]


@reading("/v1/status")
async def status(desk: Desk) -> Status:
    """Show the version, trading date, editions, counters and health."""
    return await desk.trading.collector.status()


@reading("/v1/me")
def me(user: AdminUser) -> Me:
    """Show whose token this is."""
    return Me(user.name, user.read_only)


@reading("/v1/limits")
async def limits(desk: Desk, request: Paging) -> Page[Usage]:
    """List how much of each limit is used."""
    return page_of(await desk.trading.collector.usage(), request)


@reading("/v1/openapi.json", has_command=False)
async def openapi() -> msgspec.Raw:
    """Describe every route, in OpenAPI 3.1."""
    return await asyncio.to_thread(encoded_description)


@action("POST", "/v1/reload", loosens=NEVER, done="reloaded", log_level=None)
def reload(desk: Desk, request: Bodyless, user: AdminUser) -> Change[Reloaded]:
    """Read the configuration, instruments and editions again."""

    async def effects() -> AsyncIterator[Effect | Caution]:
        differences, warnings = await desk.files.preview()
        for effect in effects_of(differences):
            yield effect
        for warning in warnings:
            yield Caution(warning)
        if not differences:
            yield Effect("The files are read again, and no limit changes")

    async def finish(_: None) -> Reloaded:  # it writes its own audit row and log line
        return Reloaded(await desk.files.reload(user.name, request.reason))

    return Change(effects=effects(), audit=[], finish=finish)
