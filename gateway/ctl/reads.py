"""The subcommands that change nothing."""

import click

from gateway.ctl.api import Api
from gateway.ctl.output import show


def _record(route: str, help_: str) -> click.Command:
    @click.command(route, help=help_)
    @click.pass_obj
    def command(api: Api) -> None:
        show(api.call("GET", route))

    return command


def _listing(route: str, help_: str, *filters: str) -> click.Command:
    options: list[click.Parameter] = [
        click.Option([f"--{name}"], help=f"Only those with this {name}.") for name in filters
    ]

    @click.command(route, help=help_, params=options)
    @click.pass_obj
    def command(api: Api, /, **query: str | None) -> None:
        show(api.rows(route, query))

    return command


@click.command("cluster")
@click.pass_obj
def _cluster(api: Api) -> None:
    """List the fleet's nodes."""
    rows = api.rows("cluster", {})
    if any(row["stale"] for row in rows):
        click.echo("warning: etcd is out of reach, so this is what the node last knew", err=True)
    show(rows)


_HOLDING = ("member", "operator", "symbol")
READS = (
    _record("status", "Show the trading date, editions, counters and health."),
    _record("me", "Show whose token this is."),
    _listing("sessions", "List the venues' and clients' sessions."),
    _listing(
        "orders", "List live orders and quote sides.", *_HOLDING, "client", "id", "gateway-id"
    ),
    _listing("positions", "List positions, working lots and the day's profit.", *_HOLDING),
    _listing("rejects", "List the latest thousand refusals.", *_HOLDING, "client"),
    _listing("limits", "List how much of each limit is used."),
    _listing("market", "List reference prices and phases.", "symbol"),
    _listing("kills", "List the kills in force, and what is still open."),
    _listing("overrides", "List the overrides in force."),
    _listing("blocks", "List who is blocked, for a loss or for repeating an order."),
    _listing("approvals", "List the requests that wait for a second person."),
    _listing("breaks", "List what venues said that could not be placed or does not add up."),
    _listing("market-making", "List the market makers' credits."),
    _listing("exceptional-periods", "List the exceptional periods in force."),
    _cluster,
)
