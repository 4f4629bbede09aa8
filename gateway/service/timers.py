"""What the service does as time passes."""

import asyncio
import logging

from gateway._core import TICK_SECONDS
from gateway.config.parties import narrowest
from gateway.desk.approvals import Approvals
from gateway.desk.paging import in_steps
from gateway.desk.reloader import Reloader
from gateway.desk.routes.breaks import describe_break
from gateway.desk.routes.overrides import expire_overrides
from gateway.engine.engine import Engine
from gateway.errors import GatewayError
from gateway.logs import allowance
from gateway.market_making.monitor import Monitor
from gateway.net.connections import Connections
from gateway.net.subscriptions import Subscriptions
from gateway.net.timekeeper import keep_schedules

log = logging.getLogger(__name__)

CALENDAR_SECONDS = 0.25
_BREAKS_LOGGED_AT_ONCE = 8
_ROUTINE = {"logon", "logout", "gap", "venue_news"}


class Timers:
    def __init__(
        self,
        engine: Engine,
        board: Connections,
        feeds: list[Subscriptions],
        reloader: Reloader,
        monitor: Monitor,
    ) -> None:
        self._engine, self._board, self._reloader, self._monitor = engine, board, reloader, monitor
        self._feeds = {feed.session: feed for feed in feeds}

    async def tick(self) -> None:
        """Heartbeats, timeouts, and whatever is being streamed out."""
        while True:
            is_busy = False
            if self._board.is_stalled:
                self._board.pump.flush()
            else:
                is_busy = self._board.tick()
                self.take_notices()
                self._subscribe()
            if is_busy or any(feed.has_unsent for feed in self._feeds.values()):
                await asyncio.sleep(0 if is_busy else TICK_SECONDS)
            else:
                await self._board.rest()

    async def keep_calendar(self) -> None:
        approvals = Approvals(self._engine)
        while True:
            try:
                with self._board.transaction():
                    expire_overrides(self._engine)
                    approvals.lapse()
                    keep_schedules(self._engine)
                self._log_blocks()
                await self._reloader.roll_over_if_due()
                await self._sample_market_makers()
            except GatewayError as error:
                log.error("postponed", extra={"detail": error})
            await asyncio.sleep(CALENDAR_SECONDS)

    def take_notices(self) -> None:
        for session, event, text in self._engine.take_notices():
            if feed := self._feeds.get(session):
                if event == "logon":
                    feed.renew()
                elif event == "subscription_refused":
                    feed.refused(text)
            if not allowance.is_spent(event):
                details = {"session": self._engine.names.sessions[session][1], "detail": text}
                is_routine = event in _ROUTINE or text == "Logout received"
                log.log(logging.INFO if is_routine else logging.WARNING, event, extra=details)
        self._log_breaks()

    def _log_blocks(self) -> None:
        for row in self._engine.take_new_blocks():
            log.warning("block", extra={"detail": f"{narrowest(row)}: {row.reason}"})

    def _log_breaks(self) -> None:
        """In a flood they wait their turn, where other lines would be dropped."""
        for _ in range(min(_BREAKS_LOGGED_AT_ONCE, allowance.left("break"))):
            if not (row := self._engine.take_unlogged_break()):
                return
            found = describe_break(self._engine, row)
            log.warning("break", extra={"session": found.venue, "detail": found})

    def _subscribe(self) -> None:
        for feed in self._feeds.values():
            if feed.has_unsent and not self._board.is_stalled:
                with self._board.transaction():
                    feed.send_some()

    async def _sample_market_makers(self) -> None:
        await self._monitor.regroup()
        if not self._monitor.is_due():
            return
        day = self._engine.plan.trading_date
        async for scores in in_steps(self._monitor.sample()):
            if scores and day == self._engine.plan.trading_date:
                with self._board.transaction():
                    self._monitor.keep(scores)
