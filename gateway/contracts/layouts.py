"""The fields that are read from each daily file. A ValueError's text continues a sentence."""

import datetime as dt
import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

import msgspec

from gateway.config.decimals import exact
from gateway.instruments.numbers import MAX_NUMBER

_NUMBER = re.compile("[-+]?(?:[0-9]+(?:,[0-9]*)?|,[0-9]+)")
_CODE = re.compile("[ !#-:<-~]*")  # printable ASCII, but for the quote and the delimiter


def code(text: str) -> str:
    if not _CODE.fullmatch(text):
        raise ValueError("holds a quote, a semicolon or a character that is not printable ASCII")
    return text


def key(text: str, digits: int = 0) -> str:
    if not text:
        raise ValueError("is empty")
    if text.isdigit() and len(text) < digits:
        raise ValueError("has lost its leading zeros; use the file as it was downloaded")
    return code(text)


def letter(text: str) -> str:
    if len(text) > 1:
        raise ValueError("is not one letter")
    return code(text).upper()


def word(text: str) -> str:
    return code(text).upper()


def number(text: str) -> Decimal | None:
    if not text:
        return None
    if not _NUMBER.fullmatch(text):
        raise ValueError("is not a number with a decimal comma and no thousands mark")
    return exact(Decimal(text.replace(",", ".")), MAX_NUMBER)


def date(text: str) -> dt.date:
    if not re.fullmatch("[0-9]{8}", text):
        raise ValueError("is not a date such as 20250710")
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise ValueError("is not in the calendar") from None


def optional_date(text: str) -> dt.date | None:
    return date(text) if text else None


class Contract(msgspec.Struct, gc=False):
    line: int
    code: str
    subgroup: str
    type: str
    strike: Decimal | None
    maturity: dt.date | None
    bought: str = ""
    sold: str = ""
    zero_base: Decimal | None = None


class ContractType(msgspec.Struct, gc=False):
    line: int
    subgroup: str
    type: str
    multiplier: Decimal | None
    currency: str
    security_type: str
    exercise_style: str
    put_or_call: str
    cfi_code: str


class Subgroup(msgspec.Struct, gc=False):
    line: int
    subgroup: str
    underlying: str


class Settlement(msgspec.Struct, gc=False):
    line: int
    code: str
    price: Decimal | None
    volatility: str  # these two as they are written, since no import fails for them
    delta: str


class Field(NamedTuple):
    position: int  # from 1, as in MEFF's manual
    name: str
    parse: Callable[[str], Any]


class Layout(NamedTuple):
    name: str
    group: str
    width: int  # the fewest fields that a row has had
    record: type[Any]  # its line, then `fields`
    key_size: int  # how many of the first `fields` identify a row
    fields: tuple[Field, ...]

    def __str__(self) -> str:
        return f"{self.name}.{self.group}"


def _subgroup(position: int) -> Field:
    return Field(position, "ContractSubgroupCode", partial(key, digits=2))


def _type(position: int) -> Field:
    return Field(position, "ContractTypeCode", partial(key, digits=4))


SESSION_DATE = Field(1, "SessionDate", date)
CONTRACT_GROUP = Field(2, "ContractGroup", word)
_CONTRACT_CODE = Field(3, "ContractCode", key)
_TERMS = (
    _CONTRACT_CODE,
    _subgroup(4),
    _type(5),
    Field(6, "StrikePrice", number),
    Field(7, "MaturityDate", optional_date),
)
_LEGS = (
    Field(10, "TSBuyingContractCode", code),
    Field(11, "TSSellingContractCode", code),
    Field(12, "TSZeroBase", number),
)
_TYPE = (
    _subgroup(3),
    _type(4),
    Field(6, "PriceMultiplier", number),
    Field(8, "Currency", word),
    Field(14, "SecurityType", letter),
    Field(16, "ExerciseStyle", letter),
    Field(18, "PutorCall", letter),
    Field(21, "OfficialCFICode", word),
)
_SUBGROUP = (_subgroup(3), Field(5, "ContractSubgroupUnderlying", code))
_SETTLEMENT = (
    _CONTRACT_CODE,
    Field(8, "SettlPrice", number),
    Field(9, "SettlVolatility", str),
    Field(10, "SettlDelta", str),
)

TRADED = Layout("MCONTRACTS", "M3", 14, Contract, 1, _TERMS + _LEGS)
CLEARED = Layout("CCONTRACTS", "C2", 18, Contract, 1, _TERMS)
TYPES = Layout("CCONTRTYP", "C2", 21, ContractType, 2, _TYPE)
SUBGROUPS = Layout("CCONTRGRP", "C2", 5, Subgroup, 1, _SUBGROUP)
SETTLEMENTS = Layout("CCONTRSTAT", "C2", 18, Settlement, 1, _SETTLEMENT)
LAYOUTS = (TRADED, CLEARED, TYPES, SUBGROUPS, SETTLEMENTS)
