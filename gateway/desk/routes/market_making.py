"""Market makers' credits, and the periods in which they are not measured."""

from typing import Annotated

from msgspec.structs import asdict, replace

from gateway.config.schema import AdminUser
from gateway.config.text import quote
from gateway.desk.declarations import (
    MAX_ACTIVE,
    NEVER,
    ById,
    Change,
    Effect,
    Moment,
    Reason,
    Request,
    Text,
    about,
    action,
    reading,
)
from gateway.desk.desk import Desk
from gateway.desk.paging import Page, Paging, page_of
from gateway.desk.words import scope_of
from gateway.engine import memos
from gateway.engine.memos import remember
from gateway.errors import ConfigError, NotFoundError
from gateway.market_making.monitor import periods_in
from gateway.market_making.scores import Period, Periods
from gateway.status import Compliance

_KEYS = ("member", "underlying")


class PeriodRequest(Request, frozen=True, kw_only=True):
    reason: Reason
    member: Text | None = None
    underlying: Text | None = None
    until: Annotated[Moment | None, about("When it ends by itself.")] = None


@reading("/v1/market-making")
def market_making(desk: Desk, request: Paging) -> Page[Compliance]:
    """List the market makers' credits."""
    return page_of(desk.monitor.standings(), request)


@reading("/v1/exceptional-periods")
def periods(desk: Desk, request: Paging) -> Page[Period]:
    """List the exceptional periods in force."""
    return page_of(periods_in(desk.engine).declared, request)


@action(
    "POST", "/v1/exceptional-periods", loosens=NEVER, done="exceptional period {id} is in force"
)
def declare_period(desk: Desk, request: PeriodRequest, user: AdminUser) -> Change[Period]:
    """Declare a period in which market makers are not measured."""
    engine = desk.engine
    before = periods_in(engine)
    new = Period(id=before.last_id + 1, user=user.name, **asdict(request))
    if not any(new.excuses(row.member, row.underlying) for row in desk.monitor.standings()):
        scope = " ".join(quote(name) for name in (request.member, request.underlying) if name)
        raise ConfigError(f"no market maker is measured in that scope {scope}".strip())
    if request.until and request.until <= engine.now:
        raise ConfigError("until: that time has passed")
    if len(before.declared) >= MAX_ACTIVE:
        raise ConfigError(f"{MAX_ACTIVE} periods are in force: end some")

    def apply() -> Period:
        remember(engine, memos.EXCEPTIONAL_PERIODS, Periods(new.id, (*before.declared, new)))
        return new

    effect = Effect(f"Market making is not measured for {scope_of(new, _KEYS, 'anyone')}")
    return Change(effects=[effect], audit=[new], apply=apply, name="exceptional_period")


@action(
    "DELETE",
    "/v1/exceptional-periods/{id}",
    loosens=NEVER,
    done="exceptional period {id} has ended",
)
def end_period(desk: Desk, request: ById) -> Change[None]:
    """End the exceptional period with this ID."""
    engine = desk.engine
    before = periods_in(engine)
    ended = next((each for each in before.declared if each.id == request.id), None)
    if not ended:
        raise NotFoundError(f"no exceptional period {request.id} is in force")
    after = replace(before, declared=tuple(each for each in before.declared if each != ended))
    return Change(
        effects=[Effect(f"Period {ended.id}, for {scope_of(ended, _KEYS, 'everyone')}, ends")],
        audit=[{"id": request.id}],
        apply=lambda: remember(engine, memos.EXCEPTIONAL_PERIODS, after),
        name="end_exceptional_period",
    )
