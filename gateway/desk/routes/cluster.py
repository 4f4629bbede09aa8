"""The nodes of a fleet. These answer on any node, and do not wait for a standby."""

from logging import WARNING

import msgspec

from gateway.config.schema import AdminUser
from gateway.desk.declarations import NEVER, Bodyless, Caution, Change, Effect, action, reading
from gateway.desk.desk import Desk
from gateway.desk.fleet import NewPrimary, NodeRow
from gateway.desk.paging import Page, Paging, page_of

ONLY_ONE = "Unless every other node of this shard is stopped, two can trade at once."
LOSES = "If this one was not in sync, orders and fills are lost."
_PRIMARY_IS = "{primary} is the primary, in epoch {epoch}"


class ByMember(Bodyless, frozen=True):
    member: str


class Released(msgspec.Struct):
    member: str
    shard: str


@reading("/v1/cluster")
async def cluster(desk: Desk, request: Paging) -> Page[NodeRow]:
    """List the fleet's nodes. It is empty without [cluster]."""
    return page_of(await desk.node.nodes() if desk.node else [], request)


@action("POST", "/v1/cluster/switchover", loosens=NEVER, done=_PRIMARY_IS, log_level=WARNING)
async def switchover(desk: Desk) -> Change[NewPrimary]:
    """Have this primary hand its shard over to a standby."""
    standbys = " or ".join(await desk.fleet.check_switchover())
    return Change(
        effects=[Effect(f"This node logs every session out, and {standbys} takes over")],
        audit=[None],
        finish=lambda _: desk.fleet.switch_over(),
    )


@action("POST", "/v1/cluster/force-primary", loosens=NEVER, done=_PRIMARY_IS, log_level=WARNING)
def force_primary(desk: Desk, request: Bodyless, user: AdminUser) -> Change[NewPrimary]:
    """Make this node the primary, with or without etcd. Stop the shard's other nodes first."""
    cautions = [ONLY_ONE] if desk.fleet.check_force() else [ONLY_ONE, LOSES]
    return Change(
        effects=[Effect("This node becomes the primary"), *map(Caution, cautions)],
        audit=[],  # it has no journal to write to until then
        finish=lambda _: desk.fleet.force(user.name, request.reason),
    )


@action(
    "DELETE",
    "/v1/cluster/members/{member}",
    loosens=NEVER,
    done="shard {shard} no longer has member {member}",
    log_level=WARNING,
)
async def release_member(desk: Desk, request: ByMember) -> Change[Released]:
    """Free MEMBER for the next shard that starts or reloads with it."""
    shard = await desk.fleet.check_release(request.member)

    async def finish(_: None) -> Released:
        await desk.fleet.release(request.member, shard)
        return Released(request.member, shard)

    effect = Effect(f"Shard {shard} no longer has member {request.member}")
    audit = [{"member": request.member, "shard": shard}] * desk.can_record
    return Change(effects=[effect], audit=audit, finish=finish)
