"""What follows from a firm limit's row, for every row."""

import datetime as dt
from decimal import Decimal

import pytest

from gateway._core import REASONS, PartyTerms
from gateway.config.consistency import SHADOWABLE
from gateway.config.limits import FIRM_LIMITS, PARTY_LIMITS
from gateway.config.parties import Party
from gateway.desk.routes.overrides import OverrideRequest

NEVER = dt.datetime(2099, 1, 1, tzinfo=dt.UTC)


@pytest.mark.parametrize(
    "key", [key for key, row in PARTY_LIMITS.items() if row.unit not in ("setting", "flag")]
)
def test_it_can_be_configured_and_overridden(make_rig, key):
    rig = make_rig(tables=f"[member.A001.limits]\n{key} = 7")
    assert getattr(rig.engine.in_force.firm_limits(Party("A001")), key) == 7
    request = OverrideRequest(limit=key, value=Decimal(9), member="A001", reason="r", expires=NEVER)
    with rig:
        rig.desk.do("override", request, "risk")
    assert getattr(rig.engine.in_force.firm_limits(Party("A001")), key) == 9


def test_its_reason_is_one_of_the_cores_and_can_be_shadowed():
    assert {row.reason for row in FIRM_LIMITS.values() if row.reason} < set(SHADOWABLE)
    assert set(SHADOWABLE) < set(REASONS)


def test_a_row_that_the_core_does_not_hold_is_an_error():
    values = {key: (1, row.unit) for key, row in PARTY_LIMITS.items()} | {"max_luck": (1, "count")}
    with pytest.raises(KeyError, match="max_luck"):
        PartyTerms(values, [], True, b"")
