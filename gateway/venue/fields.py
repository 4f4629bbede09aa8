"""Reads the fields of a request."""

import datetime as dt
import re
from decimal import Decimal
from enum import StrEnum
from typing import TypeVar

from gateway.instruments.model import Instrument
from gateway.loading import MADRID
from gateway.peer import Instant, Message
from gateway.peer.clock import SECOND_NS
from gateway.venue.model import SIDE_CODES, OrdType, Reason, Refusal, Side, Terms, TimeInForce

MAX_VALUE = 10**9
_NUMBER = re.compile(r"-?(\d{1,20}(\.\d{0,8}0*)?|\.\d{1,8}0*)", re.ASCII)
_SIDES = {code: side for side, code in SIDE_CODES.items()}
E = TypeVar("E", bound=StrEnum)


class Malformed(Exception):
    """A request that cannot be answered in its own terms, and gets a Reject (3)."""

    MISSING, OUT_OF_RANGE = 1, 5  # SessionRejectReason (373)

    def __init__(self, tag: int, reason: int) -> None:
        super().__init__(f"tag {tag} is {'missing' if reason == self.MISSING else 'out of range'}")
        self.tag, self.reason = tag, reason


def required(message: Message, tag: int) -> str:
    if tag not in message:
        raise Malformed(tag, Malformed.MISSING)
    return message[tag]


def read_side(message: Message) -> Side:
    if required(message, 54) not in _SIDES:
        raise Malformed(54, Malformed.OUT_OF_RANGE)
    return _SIDES[message[54]]


def read_number(message: Message, tag: int) -> Decimal:
    text = message.get(tag) or ""
    if not _NUMBER.fullmatch(text) or abs(Decimal(text)) > MAX_VALUE:
        raise Refusal(f"tag {tag} must be a number up to {MAX_VALUE}, with at most 8 decimals")
    return Decimal(text)


def read_lots(message: Message, tag: int) -> int:
    lots = read_number(message, tag)
    if lots <= 0 or lots % 1:
        raise Refusal(f"tag {tag} must be a whole number above zero")
    return int(lots)


def read_price(message: Message, tag: int, instrument: Instrument) -> Decimal:
    price = read_number(message, tag)
    if price <= 0 and not instrument.legs:
        raise Refusal(f"tag {tag} must be above zero")
    return price


def read_terms(message: Message, instrument: Instrument, now: Instant) -> Terms:
    ord_type = _choice(OrdType, 40, message.get(40) or "")
    time_in_force = _choice(TimeInForce, 59, message.get(59) or TimeInForce.DAY)
    has_limit = ord_type in (OrdType.LIMIT, OrdType.STOP_LIMIT)
    has_stop = ord_type in (OrdType.STOP, OrdType.STOP_LIMIT)
    return Terms(
        lots=read_lots(message, 38),
        price=read_price(message, 44, instrument) if has_limit else None,
        ord_type=ord_type,
        time_in_force=time_in_force,
        stop_price=read_price(message, 99, instrument) if has_stop else None,
        expires_ns=_expiry_ns(message, time_in_force, now),
    )


def end_of_today_ns(now: Instant) -> int:
    return _end_of_day_ns(dt.datetime.fromtimestamp(now.utc_ns // SECOND_NS, MADRID).date())


def _end_of_day_ns(day: dt.date) -> int:
    last_second = dt.datetime.combine(day, dt.time(23, 59, 59), MADRID)
    return (int(last_second.timestamp()) + 1) * SECOND_NS


def _choice(choices: type[E], tag: int, text: str) -> E:
    try:
        return choices(text)
    except ValueError:
        raise Refusal(f"tag {tag} must be one of {', '.join(choices)}") from None


def _expiry_ns(message: Message, time_in_force: TimeInForce, now: Instant) -> int | None:
    if time_in_force is TimeInForce.GTC:
        return None
    if time_in_force is not TimeInForce.GTD:
        return end_of_today_ns(now)
    try:
        if 126 in message:
            moment = dt.datetime.strptime(f"{message[126][:17]}Z", "%Y%m%d-%H:%M:%S%z")
            expires_ns = int(moment.timestamp()) * SECOND_NS
        else:
            expires_ns = _end_of_day_ns(dt.date.fromisoformat(message.get(432) or ""))
    except ValueError:
        raise Refusal("good till date needs a valid ExpireTime (126) or ExpireDate (432)") from None
    if expires_ns <= now.utc_ns:
        raise Refusal("the order has already expired", Reason.TOO_LATE)
    return expires_ns
