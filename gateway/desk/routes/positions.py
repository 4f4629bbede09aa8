"""Positions, and trades made elsewhere."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache, partial
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from gateway.config.limits import PARTY_KEYS
from gateway.config.parties import OWNER_KINDS, Party, narrowest, within
from gateway.config.schema import AdminUser
from gateway.desk.declarations import (
    ALWAYS,
    Change,
    Effect,
    Reason,
    Request,
    Text,
    about,
    action,
    reading,
)
from gateway.desk.desk import Desk
from gateway.desk.paging import Page, collect
from gateway.desk.party_filter import PartyFilter
from gateway.desk.routes.market import check_price, listed
from gateway.desk.scopes import check_owner, check_party
from gateway.desk.words import scope_of, written
from gateway.errors import ConfigError, JournalError
from gateway.results import PositionRow

MAX_CHANGE = 10**8  # lots
_Also = Annotated[Text | None, about("Whose position it is, beside the member's.")]


class PositionFilter(PartyFilter, frozen=True, kw_only=True):
    symbol: str | None = None
    closed: Annotated[bool, about("Also those that are flat, with a profit or a loss.")] = False


class TradeRequest(Request, frozen=True, kw_only=True):
    member: Text
    operator: _Also = None
    customer: _Also = None
    account: _Also = None
    algorithm: _Also = None
    symbol: Text
    change: Annotated[int, Meta(ge=-MAX_CHANGE, le=MAX_CHANGE), about("Lots; negative if sold.")]
    price: Annotated[Decimal | None, about("Instead of last.")] = None
    reason: Reason


@reading("/v1/positions")
async def positions(desk: Desk, request: PositionFilter, user: AdminUser) -> Page[PositionRow]:
    """List positions, working lots and the day's profit."""
    engine = desk.engine
    chooses = cache(request.chooser(engine, user))

    def selects(row: PositionRow) -> bool:
        return request.symbol in (None, row.symbol) and chooses(narrowest(row))

    only = engine.names.symbols.find(request.symbol or "")
    if request.symbol is not None and only is None:
        return Page([])
    read = partial(engine.positions, with_closed=request.closed, only=only)
    return await collect(request, selects, read)


@action(
    "POST",
    "/v1/positions",
    loosens=ALWAYS,
    arguments=("member", "symbol", "change"),
    done="the trade is booked",
)
def book_trade(desk: Desk, request: TradeRequest) -> Change[TradeRequest]:
    """Book a trade made elsewhere. CHANGE is in lots, and negative for a sale."""
    engine = desk.engine
    row, index_of = listed(engine, request.symbol), engine.names.symbols.index
    check_party(engine.names, request)
    check_owner(engine, request)
    if owner := engine.owners.get(Party(request.member, account=request.account)):
        request = replace(request, customer=owner.customer)
    if not request.change:
        raise ConfigError("change: must not be zero")
    if request.price is not None:
        check_price(row, "price", request.price)
    for leg in row.legs:  # or the trade would add nothing to the exposure
        if engine.prices(index_of(leg.symbol)).last is None:
            raise ConfigError(f"{row.symbol}: its leg {leg.symbol} has no price: set one first")
    if engine.journal.is_low:  # what is left is for cancels and fills
        raise JournalError("the journal's disk is nearly full: the trade was not booked")
    last = engine.prices(index_of(row.symbol)).last
    trade = replace(request, price=last if request.price is None else request.price)

    def apply() -> TradeRequest:
        trader = engine.names.parties.index(Party(request.member, request.operator))
        names = {kind: name for kind in OWNER_KINDS if (name := getattr(request, kind))}
        owners = [engine.names.parties.index(within(request.member, *n)) for n in names.items()]
        engine.book_trade(trader, owners, index_of(row.symbol), request.change, request.price)
        return trade

    def effects() -> Iterator[Effect]:
        lots = f"{'buys' if trade.change > 0 else 'sells'} {abs(trade.change):,} {row.symbol}"
        yield Effect(f"{scope_of(trade, PARTY_KEYS)} {lots} at {written(trade.price)}")
        if last is not None and trade.price is not None and last != trade.price:
            profit = (last - trade.price) * trade.change * row.multiplier * row.eur_rate
            yield Effect(f"Last is {written(last)}, so its profit moves by {profit:+,.2f} euros")

    return Change(effects=effects(), audit=[trade], apply=apply)
