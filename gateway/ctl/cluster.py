"""The subcommands for a node of a fleet."""

from urllib.parse import quote

import click

from gateway.ctl.api import Api
from gateway.ctl.output import show
from gateway.tables import printable

_FORCE_WARNING = (
    "Unless every other node of this shard is stopped, two can trade at once. "
    "If this one was not in sync, orders and fills are lost. Make it the primary?"
)


def _show_primary(answer: dict[str, object]) -> None:
    show(answer, printable(f"{answer['primary']} is the primary, in epoch {answer['epoch']}"))


@click.command("switchover")
@click.pass_obj
def switchover(api: Api, /) -> None:
    """Have this primary hand its shard over to a standby."""
    _show_primary(api.call("POST", "cluster/switchover"))


@click.command("force-primary")
@click.option("--yes", is_flag=True, help="Do not ask for confirmation.")
@click.pass_obj
def force_primary(api: Api, /, yes: bool) -> None:
    """Make this node the primary, with or without etcd. Stop the shard's other nodes first."""
    if not yes:
        click.confirm(_FORCE_WARNING, abort=True, err=True)
    _show_primary(api.call("POST", "cluster/force-primary"))


@click.command("release-member")
@click.argument("member")
@click.pass_obj
def release_member(api: Api, /, member: str) -> None:
    """Free MEMBER for the next shard that starts or reloads with it."""
    answer = api.call("DELETE", f"cluster/members/{quote(member, safe='', errors='replace')}")
    show(answer, printable(f"shard {answer['shard']} no longer has member {member}"))


CLUSTER = (switchover, force_primary, release_member)
