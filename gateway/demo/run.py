"""Sets the demo up, shows it, and keeps it running."""

import asyncio
import datetime as dt
import secrets
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import click

from gateway.demo.files import HOST, TRADER, write_files
from gateway.demo.trader import Trader
from gateway.loading import MADRID, load_setup
from gateway.peer import Client
from gateway.peer.client import SessionError
from gateway.process import listen_for_signals, obey
from gateway.service.service import Service, serving
from gateway.venue import SimulatedVenue
from gateway.venue.contracts import demo_instruments

READY_SECONDS = 20


async def run_demo(folder: Path, *, once: bool) -> None:
    signals, token = listen_for_signals(), secrets.token_urlsafe(12)
    today = dt.datetime.now(MADRID).date()
    instruments = demo_instruments(today)
    future = next(iter(instruments))
    venue = SimulatedVenue(instruments)
    venue.start_live_market()
    venue.add_house_order(future, "buy", 200, Decimal(14_940))  # depth, for the HFT filter's turn
    path = write_files(folder, today, await venue.listen(HOST, 0), token, usual_ports=not once)
    try:
        async with serving(load_setup(path, today)) as service, Client(TRADER) as client:
            await _wait_for_prices(service, future)
            trader = Trader(await client.connect(HOST, service.fix.port), service.engine)
            async for request, outcome in trader.tour():
                colour = "red" if outcome.startswith("refused") else "green"
                click.echo(f"{request:<34} {click.style(outcome, fg=colour)}")
            if once:
                return
            _show_addresses(service, path, token, future)
            trickle = asyncio.create_task(trader.trickle())
            await obey(signals, service.reloader.reload)
            trickle.cancel()
            with suppress(asyncio.CancelledError, SessionError):
                await trickle
    finally:
        await venue.close()


async def _wait_for_prices(service: Service, symbol: str) -> None:
    index = service.engine.names.symbols.index(symbol)
    async with asyncio.timeout(READY_SECONDS):
        while None in service.engine.prices(index):
            await asyncio.sleep(0.02)


def _show_addresses(service: Service, config: Path, token: str, future: str) -> None:
    click.echo(f"""
Console   http://{service.admin}/#token={token}
Metrics   http://{service.metrics}/metrics
FIX 4.4   {service.fix}, from CLIENT1 to GATEWAY
Try       gateway order buy 1 {future} --price 15020 --connect {service.fix}
          gateway audit {config}

Ctrl-C stops it, and deletes its files.""")
