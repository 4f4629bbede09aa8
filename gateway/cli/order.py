"""`gateway order`: sends one order and shows what comes back."""

import asyncio
import os
import re
import secrets
from contextlib import suppress
from typing import get_args

import click

from gateway.config.schema import Address, FixVersion
from gateway.errors import GatewayError
from gateway.peer import Client, Instant, Message, SessionError
from gateway.peer.describe import describe_report, is_refusal
from gateway.peer.message import Field

ANSWER_SECONDS = 10
QUIET_SECONDS = 0.5  # how long a resting order is watched for fills
_SIDES = {"buy": 1, "sell": 2}
_TIMES_IN_FORCE = {"day": 0, "gtc": 1, "ioc": 3, "fok": 4}
_PENDING_NEW = "A"


def _price(text: str) -> str:
    if not re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", text, re.ASCII):
        raise ValueError(f"{text!r} is not a price such as 15000 or 7.25")
    return text


def _name(text: str) -> str:
    if not (text and text.isprintable()):
        raise ValueError(f"{text!r} is empty or holds a control character")
    return text


@click.command(context_settings={"show_default": True})
@click.argument("side", type=click.Choice(list(_SIDES), case_sensitive=False))
@click.argument("lots", type=click.IntRange(min=1))
@click.argument("symbol", type=_name)
@click.option("--price", type=_price, metavar="PRICE", help="The limit; none for a market order.")
@click.option("--stop", type=_price, metavar="PRICE", help="The trigger of a stop order.")
@click.option(
    "--tif",
    type=click.Choice(list(_TIMES_IN_FORCE), case_sensitive=False),
    default="day",
    help="Time in force.",
)
@click.option("--operator", type=_name, metavar="NAME", help="SenderSubID (50).")
@click.option("--account", type=_name, metavar="NAME", help="Account (1).")
@click.option(
    "--connect", type=Address, metavar="HOST:PORT", default="127.0.0.1:9878", help="The gateway."
)
@click.option("--sender", type=_name, metavar="NAME", default="CLIENT1", help="SenderCompID (49).")
@click.option("--target", type=_name, metavar="NAME", default="GATEWAY", help="TargetCompID (56).")
@click.option("--fix", type=click.Choice(get_args(FixVersion)), default="FIX.4.4", help="Version.")
@click.option("--password-env", metavar="VARIABLE", help="The variable that holds the password.")
def command(
    side: str,
    lots: int,
    symbol: str,
    price: str | None,
    stop: str | None,
    tif: str,
    operator: str | None,
    account: str | None,
    connect: Address,
    sender: str,
    target: str,
    fix: FixVersion,
    password_env: str | None,
) -> None:
    """Send one order and print its reports.

    Exits 0 if the order is accepted, and 1 if it is refused or gets no answer. It logs on with
    ResetSeqNumFlag, so use a CompID that no other program uses.
    """
    password = os.environ.get(password_env) if password_env else None
    if password_env and not password:
        raise GatewayError(f"the environment variable {password_env!r} is empty or not set")
    ord_type = (4 if price else 3) if stop else (2 if price else 1)
    order: list[Field] = [(35, "D"), (50, operator), (11, secrets.token_hex(8)), (21, 1)]
    order += [(55, symbol), (54, _SIDES[side]), (38, lots), (40, ord_type), (44, price), (99, stop)]
    order += [(59, _TIMES_IN_FORCE[tif]), (60, Instant.now().timestamp), (1, account)]
    if not asyncio.run(_trade(Client(sender, target, fix), connect, password, Message(order))):
        raise SystemExit(1)


async def _trade(client: Client, address: Address, password: str | None, order: Message) -> bool:
    async with await client.connect(address.host, address.port, reset=True, password=password):
        client.send(order.fields)
        try:
            async with asyncio.timeout(ANSWER_SECONDS):
                while (report := await _next_report(client, order)).get(39) == _PENDING_NEW:
                    pass
        except (TimeoutError, SessionError) as error:
            cause = str(error) or f"no answer in {ANSWER_SECONDS} seconds"
            raise GatewayError(f"{cause}; order {order[11]} may be live") from None
        with suppress(TimeoutError, SessionError):
            while not is_refusal(report) and report.get(151) != "0":
                report = await asyncio.wait_for(_next_report(client, order), QUIET_SECONDS)
        return not is_refusal(report)


async def _next_report(client: Client, order: Message) -> Message:
    """Reports on earlier orders may have waited for this logon. They are printed too."""
    while True:
        report = await client.receive(timeout=None)
        click.echo(describe_report(report))
        if report.get(11) == order[11] or report.type in ("3", "j"):
            return report
