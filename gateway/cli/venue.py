"""`gateway venue`: the simulated venue on its own."""

import asyncio
import datetime as dt
import signal
from collections.abc import Mapping
from pathlib import Path

import click
import uvloop

from gateway.config.schema import Address, Venue
from gateway.errors import ConfigError
from gateway.instruments.model import Instrument
from gateway.loading import MADRID, load_setup
from gateway.venue import SimulatedVenue
from gateway.venue.contracts import demo_instruments

DEFAULT_ADDRESS = Address("127.0.0.1:9880")


@click.command()
@click.argument("config", required=False, type=click.Path(path_type=Path))
@click.option("--listen", type=Address, metavar="HOST:PORT", help="Listen here instead.")
def command(config: Path | None, listen: Address | None) -> None:
    """Run the simulated venue with a live market.

    It plays the first venue of CONFIG, with its instruments. Without CONFIG it lists the demo's
    instruments, as VENUE at 127.0.0.1:9880.
    """
    if config is None:
        instruments = demo_instruments(dt.datetime.now(MADRID).date())
        click.echo(f"symbols: {' '.join(instruments)}")
        uvloop.run(_serve(instruments, listen or DEFAULT_ADDRESS, None))
        return
    setup = load_setup(config, to_run=False)
    played = setup.config.venue[0]
    if played.tls:
        raise ConfigError(f"{config}: venue {played.name} uses TLS, which this command lacks")
    uvloop.run(_serve(setup.instruments, listen or played.connect[0], played))


async def _serve(
    instruments: Mapping[str, Instrument], address: Address, played: Venue | None
) -> None:
    stopped = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stopped.set)
    venue = SimulatedVenue(instruments)
    venue.start_live_market()
    comp_id, initiator, fix = (
        (played.target, played.sender, played.fix) if played else ("VENUE", None, None)
    )
    port = await venue.listen(
        address.host, address.port, comp_id=comp_id, initiator=initiator, fix=fix
    )
    click.echo(f"{comp_id} is listening on {Address(f'{address.host}:{port}')}")
    await stopped.wait()
    await venue.close()
