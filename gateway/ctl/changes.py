"""The subcommands that change something. The gateway validates what they send."""

import datetime as dt
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any
from urllib.parse import quote

import click

from gateway.config.decimals import plain
from gateway.ctl.api import Api, given
from gateway.ctl.output import show, spread
from gateway.tables import printable

_UNITS = {"s": "seconds", "m": "minutes", "h": "hours"}
_Callback = Callable[..., None]


def _moment(text: str) -> str:
    if span := re.fullmatch(r"([0-9]{1,6})([smh])", text):
        return str(dt.datetime.now(dt.UTC) + dt.timedelta(**{_UNITS[span[2]]: int(span[1])}))
    moment = dt.datetime.fromisoformat(text) if text[:4].isdigit() else None
    if not (moment and moment.tzinfo):
        raise ValueError(f"{text!r} is not like 90s, 30m, 2h or 2025-09-01T17:35+02:00")
    return moment.isoformat()


def _once(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> str | None:
    """Click would keep the last, and its user would believe that all were covered."""
    if len(values) > 1:
        raise click.BadParameter("give it once; use a command for each")
    return values[0] if values else None


def _amount(context: click.Context, option: click.Parameter, text: str | None) -> str | None:
    """In Spain 20.000 is twenty thousand."""
    if text and re.fullmatch(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}", text.strip()):
        read, other = plain(Decimal(text)), text.strip().replace(".", "")
        click.echo(
            f"warning: {text!r} is read as {read}; if you meant {other}, write that", err=True
        )
    return text


def _scope(*names: str) -> Callable[[_Callback], _Callback]:
    def add_options(callback: _Callback) -> _Callback:
        for name in reversed(names):
            add = click.option(
                f"--{name}", multiple=True, callback=_once, help=f"Only this {name}."
            )
            callback = add(callback)
        return callback

    return add_options


def _route(*segments: str | None) -> str:
    return "/".join(quote(s, safe="", errors="replace") for s in segments if s is not None)


@click.command("kill")
@_scope("member", "operator", "client", "symbol", "underlying", "venue")
@click.option("--all", "everything", is_flag=True, help="Every member and every symbol.")
@click.option("--close-only", is_flag=True, help="Spare what only reduces a position.")
@click.option("--fleet", is_flag=True, help="On every shard.")
@click.option("--reason", help="For the journal.")
@click.pass_obj
def kill(
    api: Api,
    /,
    everything: bool,
    close_only: bool,
    fleet: bool,
    reason: str | None,
    **scope: str | None,
) -> None:
    """Block a scope and cancel its live orders and quotes."""
    if everything == bool(given(scope)):
        raise click.UsageError("give either a scope or --all")
    flags = {"close_only": close_only or None, "fleet": fleet or None}
    answer = api.call("POST", "kills", given({**scope, **flags, "reason": reason}))
    words = f"kill {answer['id']} is in force; `gateway ctl kills` shows what is still open"
    show(answer, words + spread(answer))


@click.command("override")
@click.argument("limit")
@click.argument("value", callback=_amount)
@_scope("symbol", "underlying", "family", "kind", "member", "operator")
@click.option("--reason", required=True, help="For the journal.")
@click.option("--expires", required=True, type=_moment, metavar="WHEN", help="Like 30m, or a time.")
@click.pass_obj
def override(api: Api, /, **fields: str | None) -> None:
    """Give LIMIT another VALUE for a while."""
    answer = api.call("POST", "overrides", given(fields))
    show(answer, f"override {answer['id']} is in force until {printable(answer['expires'])}")


@click.command("declare-period")
@_scope("member", "underlying")
@click.option("--reason", required=True, help="For the journal.")
@click.option("--until", type=_moment, metavar="WHEN", help="Like 30m, or a time.")
@click.pass_obj
def declare_period(api: Api, /, **fields: str | None) -> None:
    """Declare a period in which market makers are not measured."""
    answer = api.call("POST", "exceptional-periods", given(fields))
    show(answer, f"exceptional period {answer['id']} is in force")


def _ending(name: str, route: str, noun: str) -> click.Command:
    @click.command(name, help=f"End the {noun} with this ID.")
    @click.argument("id_", metavar="ID", type=click.IntRange(min=1))
    @click.pass_obj
    def command(api: Api, /, id_: int) -> None:
        answer = api.call("DELETE", f"{route}/{id_}")
        show(answer, f"{noun} {id_} has ended{spread(answer)}")

    return command


@click.command("lift-block")
@click.argument("member")
@click.argument("operator", required=False)
@click.pass_obj
def lift_block(api: Api, /, member: str, operator: str | None) -> None:
    """Lift the block that a loss or a repeated order caused."""
    answer = api.call("DELETE", _route("blocks", member, operator))
    is_back = (member, operator) in [(b["member"], b["operator"]) for b in api.rows("blocks", {})]
    again = ", but is back: the loss is still above max_loss, so raise that first"
    show(answer, "the block is lifted" + again * is_back)


# So that a negative CHANGE is not taken for an option.
@click.command("book-trade", context_settings={"ignore_unknown_options": True})
@click.argument("member")
@click.argument("symbol")
@click.argument("change", type=int)
@click.option("--operator", help="Whose position it is, beside the member's.")
@click.option("--price", callback=_amount, help="Instead of last.")
@click.option("--reason", required=True, help="For the journal.")
@click.pass_obj
def book_trade(api: Api, /, **fields: object) -> None:
    """Book a trade made elsewhere. CHANGE is in lots, and negative for a sale."""
    show(api.call("POST", "positions", given(fields)), "the trade is booked")


@click.command("cancel-order")
@click.argument("gateway_id")
@click.option("--force", is_flag=True, help="Write it off, without asking the venue.")
@click.pass_obj
def cancel_order(api: Api, /, gateway_id: str, force: bool) -> None:
    """Cancel one order or quote, by the GATEWAY_ID that `orders` shows."""
    answer = api.call("DELETE", _route("orders", gateway_id) + "?force=true" * force)
    show(answer, "it is written off" if force else "it is being cancelled")


@click.command("approve")
@click.argument("id_", metavar="ID", type=click.IntRange(min=1))
@click.pass_obj
def approve(api: Api, /, id_: int) -> None:
    """Approve another user's request, which then applies."""
    answer = api.call("POST", f"approvals/{id_}")
    show(answer, f"request {id_} is approved and applied{spread(answer)}")


@click.command("decline")
@click.argument("id_", metavar="ID", type=click.IntRange(min=1))
@click.pass_obj
def decline(api: Api, /, id_: int) -> None:
    """Decline a request that waits for approval, or withdraw your own."""
    show(api.call("DELETE", f"approvals/{id_}"), f"request {id_} is dropped")


@click.command("close-break")
@click.argument("id_", metavar="ID", type=click.IntRange(min=1))
@click.pass_obj
def close_break(api: Api, /, id_: int) -> None:
    """Close the break with this ID, once it is reconciled with the venue."""
    show(api.call("DELETE", f"breaks/{id_}"), f"break {id_} is closed")


@click.command("set-sequence")
@click.argument("session")
@click.option("--next-in", type=int, help="The next MsgSeqNum to expect.")
@click.option("--next-out", type=int, help="The next MsgSeqNum to send.")
@click.pass_obj
def set_sequence(api: Api, /, session: str, **numbers: int | None) -> None:
    """Set the sequence numbers of a SESSION that is logged off."""
    route = _route("sessions", session, "sequence")
    show(api.call("POST", route, given(numbers)), "the numbers are set")


@click.command("connect")
@click.argument("venue")
@click.pass_obj
def connect(api: Api, /, venue: str) -> None:
    """Call a VENUE again after it refused too many logons."""
    show(api.call("POST", _route("sessions", venue, "connect")), "the venue will be called")


@click.command("set-market")
@click.argument("symbol")
@click.option("--last", metavar="PRICE", callback=_amount, help="The latest trade.")
@click.option("--static", metavar="PRICE", callback=_amount, help="The latest auction price.")
@click.option("--bid", metavar="PRICE", callback=_amount, help="The best bid, or `none`.")
@click.option("--ask", metavar="PRICE", callback=_amount, help="The best offer, or `none`.")
@click.option("--phase", type=click.Choice(["continuous", "auction", "halted", "closed"]))
@click.option("--fast-market/--no-fast-market", default=None)
@click.pass_obj
def set_market(api: Api, /, **fields: Any) -> None:
    """Set the reference prices or the phase of SYMBOL."""
    update = given(fields) | {side: None for side in ("bid", "ask") if fields[side] == "none"}
    if len(update) == 1:
        raise click.UsageError("give a price, a phase or --fast-market")
    show(api.call("POST", "market", [update]), "the market is updated")


@click.command("reload")
@click.pass_obj
def reload(api: Api, /) -> None:
    """Read the configuration, instruments and editions again."""
    answer = api.call("POST", "reload")
    for warning in answer["warnings"]:
        click.echo(f"warning: {printable(warning)}", err=True)
    show(answer, "reloaded")


CHANGES = (
    kill,
    _ending("lift-kill", "kills", "kill"),
    override,
    _ending("lift-override", "overrides", "override"),
    declare_period,
    _ending("end-period", "exceptional-periods", "exceptional period"),
    lift_block,
    book_trade,
    cancel_order,
    approve,
    decline,
    close_break,
    set_sequence,
    connect,
    set_market,
    reload,
)
