import datetime as dt
from typing import get_args

import pytest

from gateway.instruments.model import Kind
from gateway.loading import load_setup
from gateway.venue.contracts import demo_instruments


@pytest.mark.parametrize(
    ("today", "symbol", "expiry"),
    [
        ("2026-11-18", "FIBXZ6", "2026-12-18"),
        ("2026-11-19", "FIBXH7", "2027-03-19"),
        ("2039-12-31", "FIBXH0", "2040-03-16"),
    ],
)
def test_the_file_loads_as_the_same_instruments_of_every_kind(demo_config, today, symbol, expiry):
    today = dt.date.fromisoformat(today)
    instruments = demo_instruments(today)
    assert load_setup(demo_config(today), today).instruments == instruments
    assert {instrument.kind for instrument in instruments.values()} == set(get_args(Kind))
    assert (next(iter(instruments)), str(instruments[symbol].expiry)) == (symbol, expiry)
