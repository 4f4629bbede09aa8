"""tests/support/steps.py says how to read a row."""

import pytest

from tests.support.rig import SECOND_CLIENT
from tests.support.steps import LIMITS, Player


@pytest.fixture
def make_player(make_rig):
    """By default the venue gives no AvgPx, and a second member keeps a stray report from A001."""

    def make(tables=SECOND_CLIENT, usual="6=-", **parts):
        return Player(make_rig(tables=LIMITS + tables, **parts), usual)

    return make


@pytest.fixture
def player(make_player):
    return make_player()
