"""Answers the web process's calls: the probes, the metrics' sample, and the admin API."""

from gateway.desk.api import answer_route, reply_to
from gateway.desk.desk import Desk
from gateway.errors import GatewayError
from gateway.status import Sample
from gateway.web.messages import Call, Reply


async def answer(desk: Desk, call: Call) -> Reply:
    if call.name == "healthz":
        return reply_to(call, {"status": "ok"})
    if call.name == "readyz":
        if away := desk.trading.collector.venues_away():
            raise GatewayError(f"not logged on: {', '.join(away)}")
        if stuck := desk.trading.collector.venues_stuck():
            raise GatewayError(f"a gap is not being filled: {', '.join(stuck)}")
        return reply_to(call, {"status": "ready"})
    if call.name == "sample":
        return reply_to(call, await sample(desk))
    return await answer_route(desk, call)


async def sample(desk: Desk) -> Sample:
    collector, monitor = desk.trading.collector, desk.monitor
    usage = [row async for _, rows in collector.usage() for row in rows if row.used is not None]
    parts = await collector.status(), await collector.sessions(), usage
    return Sample(*parts, monitor.standings(), await collector.parties())
