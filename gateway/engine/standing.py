"""The desk's standing limits, which take the place of the files' values until further notice.

Each party's are a memo of their own, so that a change journals only the parties that it touches.
"""

from collections.abc import Mapping
from decimal import Decimal

import msgspec
from msgspec.structs import replace

from gateway.config.limits import FIRM_LIMITS, FirmLimits, ProductScope, typed, with_value
from gateway.config.parties import Party
from gateway.engine.memos import STANDING
from gateway.engine.plan import Plan

Values = dict[tuple[ProductScope, str], Decimal]  # of one party, by product and key
_decode = msgspec.json.Decoder(list[tuple[ProductScope, str, Decimal]]).decode


def key_of(party: Party) -> str:
    return STANDING + msgspec.json.encode(party).decode()


def values_of(memos: Mapping[str, bytes], party: Party) -> Values:
    rows = _decode(memos.get(key_of(party), b"[]"))
    return {(scope, key): value for scope, key, value in rows}


def encode(values: Values) -> bytes:
    """Nothing, which removes the memo, if there are none."""
    return msgspec.json.encode([(*key, value) for key, value in values.items()]) if values else b""


def with_values(limits: FirmLimits, values: Values) -> FirmLimits:
    for (scope, key), value in values.items():
        if key in FIRM_LIMITS:
            limits = with_value(limits, scope, key, typed(key, value))
    return limits


def restated(plan: Plan, memos: Mapping[str, bytes]) -> Plan:
    """With those among these memos, in place of any that it has of the same parties."""
    changed, filed = dict(plan.changed_limits), replace(plan, changed_limits={})
    for key, stored in memos.items():
        if key.startswith(STANDING):
            party = msgspec.json.decode(key.removeprefix(STANDING), type=Party)
            if stored:
                changed[party] = with_values(filed.firm_limits(party), values_of(memos, party))
            else:
                changed.pop(party, None)
    return replace(plan, changed_limits=changed)
