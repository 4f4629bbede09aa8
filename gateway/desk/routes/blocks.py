"""The parties that the gateway has blocked by itself."""

from collections.abc import Iterator
from typing import Annotated

import msgspec

from gateway.config.limits import PARTY_KEYS
from gateway.config.parties import FIRM, Party, narrowest
from gateway.config.text import quote
from gateway.desk.declarations import (
    ALWAYS,
    Bodyless,
    Caution,
    Change,
    Effect,
    about,
    action,
    reading,
)
from gateway.desk.desk import Desk
from gateway.desk.paging import Page, Paging, page_of
from gateway.desk.words import scope_of
from gateway.engine.engine import Engine
from gateway.errors import ConfigError, NotFoundError
from gateway.results import BlockRow

_RAISE_FIRST = "the loss is still above max_loss, so raise that first"


class BlockRequest(Bodyless, frozen=True):
    member: str | None = None
    operator: str | None = None
    customer: str | None = None
    account: str | None = None
    algorithm: str | None = None
    firm: Annotated[bool, about("The firm's block.")] = False


class Lifted(msgspec.Struct, omit_defaults=True):
    is_back: bool = False


def _why_not_found(party: Party) -> str:
    if party == FIRM:
        return "the firm is not blocked"
    named = f"{party.kind} {quote(party.name)}"
    if party.member is None:
        return f"name the member of {named} too"
    if party.kind == "member":
        return f"{named} is not blocked itself; to lift a block within it, name that party too"
    return f"{named} of member {quote(party.member)} is not blocked"


@reading("/v1/blocks")
def blocks(desk: Desk, request: Paging) -> Page[BlockRow]:
    """List who is blocked, for a loss, for trading too fast or for repeating an order."""
    return page_of(desk.engine.blocked(), request)


@action(
    "DELETE",
    "/v1/blocks",
    "/v1/blocks/{member}",
    "/v1/blocks/{member}/{operator}",
    loosens=ALWAYS,
    done=lambda said: (
        "the block is lifted" + f", but is back: {_RAISE_FIRST}" * ("is_back" in said)
    ),
)
def lift_block(desk: Desk, request: BlockRequest) -> Change[Lifted]:
    """Lift the block that a loss, fast trading or a repeated order caused."""
    engine, party = desk.engine, narrowest(request)
    if {key: getattr(request, key) for key in PARTY_KEYS} != party.keys:
        raise ConfigError("name one party: a member, with at most one more name, or else firm")

    def is_blocked() -> bool:
        return party in map(narrowest, engine.blocked())

    if (index := engine.names.parties.find(party)) is None or not is_blocked():
        raise NotFoundError(_why_not_found(party))

    def apply() -> Lifted:
        engine.lift_block(index)
        return Lifted(is_blocked())

    return Change(effects=_effects(engine, request, index), audit=[party.keys], apply=apply)


def _effects(engine: Engine, request: BlockRequest, index: int) -> Iterator[Effect | Caution]:
    yield Effect(f"The block of {scope_of(request, PARTY_KEYS)} is lifted")
    most = engine.in_force.firm_limits(narrowest(request)).max_loss
    if most is not None and engine.party(index).loss > most:
        yield Caution(f"It returns at once: {_RAISE_FIRST}")
