"""`gateway venue`: the simulated venue on its own."""

import asyncio
import datetime as dt
import signal
from pathlib import Path

import click
import uvloop

from gateway.config.schema import Address, Venue
from gateway.errors import ConfigError
from gateway.loading import MADRID, load_setup
from gateway.peer import SessionError
from gateway.venue import SimulatedVenue
from gateway.venue.contracts import demo_instruments

DEFAULT_ADDRESS = Address("127.0.0.1:9880")


@click.command()
@click.argument("config", required=False, type=click.Path(path_type=Path))
@click.option("--listen", type=Address, metavar="HOST:PORT", help="Listen here instead.")
@click.option(
    "--cancel-on-disconnect", is_flag=True, help="Cancel a session's orders when it is cut."
)
@click.option(
    "--long-ids",
    is_flag=True,
    help="Return each ClOrdID at the end of 30 characters (needs CONFIG).",
)
def command(
    config: Path | None, listen: Address | None, cancel_on_disconnect: bool, long_ids: bool
) -> None:
    """Run the simulated venue with a live market.

    It plays every venue of CONFIG in its dialect, over one book of its instruments. Without CONFIG
    it lists the demo's instruments, as VENUE at 127.0.0.1:9880.
    """
    played: dict[Address, list[Venue]]
    if config is None:
        if long_ids:
            raise click.UsageError("--long-ids needs CONFIG")
        instruments = demo_instruments(dt.datetime.now(MADRID).date())
        click.echo(f"symbols: {' '.join(instruments)}")
        played = {listen or DEFAULT_ADDRESS: []}
    else:
        setup = load_setup(config, to_run=False)
        instruments, played = (
            dict(setup.instruments),
            _by_address(config, setup.config.venue, listen),
        )
    venue = SimulatedVenue(
        instruments, cancel_on_disconnect=cancel_on_disconnect, long_ids=long_ids
    )
    uvloop.run(_serve(venue, played))


def _by_address(
    config: Path, venues: tuple[Venue, ...], listen: Address | None
) -> dict[Address, list[Venue]]:
    played: dict[Address, list[Venue]] = {}
    for venue in venues:
        if not venue.tls:
            played.setdefault(listen or venue.connect[0], []).append(venue)
    left_out = [
        f"{config}: venue {venue.name} uses TLS, which this command lacks"
        for venue in venues
        if venue.tls
    ]
    if not played:
        raise ConfigError(*left_out)
    for warning in left_out:
        click.echo(f"warning: {warning}", err=True)
    return played


async def _serve(venue: SimulatedVenue, played: dict[Address, list[Venue]]) -> None:
    stopped = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stopped.set)
    venue.start_live_market()
    try:
        for address, sessions in played.items():
            host, port = address.host, address.port
            try:
                port = await (
                    venue.play(sessions, host, port) if sessions else venue.listen(host, port)
                )
            except SessionError as error:
                if address == next(iter(played)):
                    raise
                click.echo(f"warning: {error}", err=True)  # it may be a real venue's address
                continue
            comp_ids = ", ".join(dict.fromkeys(each.target for each in sessions)) or "VENUE"
            click.echo(f"{comp_ids} is listening on {Address(f'{host}:{port}')}")
        await stopped.wait()
    finally:
        await venue.close()
