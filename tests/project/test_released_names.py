"""A program written against a release keeps working. Never write a release's list again."""

import json
from pathlib import Path

import pytest

from gateway.desk.declarations import ROUTES
from tests.project.public import public_names
from tools import core_limits, reference
from tools.generated import stale


@pytest.mark.parametrize(
    "path", list(Path(__file__).with_name("released").iterdir()), ids=lambda p: p.stem
)
def test_every_flag_route_key_metric_and_reason_is_still_there(path):
    assert set(json.loads(path.read_text())) - public_names(ROUTES) == set()


def test_what_is_generated_is_current():
    assert not stale(core_limits.FILES | reference.FILES).keys(), "run `make generate`"
