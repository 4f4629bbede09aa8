from decimal import Decimal

import pytest

from gateway.instruments.model import Leg
from tests.support.config_files import assert_problems, problems, read_instruments

HEADER = "symbol,kind,underlying,close,expiry,strike,style,put_call,legs,eur_rate,multiplier,tick\n"
LEGS = """U,future,IBX,15000,2025-09-19
Z,future,IBX,15020,2025-12-19
S,future,SAN,8,2025-12-19
C,option,MIX,400,2025-09-19,15000,european,call
"""


@pytest.mark.parametrize(
    ("row", "multiplier"),
    [
        ("future,IBX,,2025-09-19", "10"),
        ("future,MIX,,2025-09-19", "1"),
        ("future,MIC,,2025-09-19", "0.1"),
        ("future,IBU,,2025-09-19", "5"),
        ("future,B10,,2025-09-19", "1000"),
        ("future,SAN,,2025-09-19", "100"),
        ("future,SAN,,2025-09-19,,,,,,102", "102"),
        ("dividend_future,FIXD,,2025-09-19", "10"),
        ("dividend_future,SAN,,2025-09-19", "1000"),
        ("dividend_future_plus,SAN,,2025-09-19", "25000"),
        ("xrolling_fx,EURUSD,,,,,,,0.85", "10000"),
        ("option,MIX,0,2025-09-19,15000,european,put", "1"),
        ("option,SAN,,2025-09-19,8,american,put", "100"),
        ("time_spread,IBX,-20,,,,,U:1|Z:-1", "10"),
        ("option_strategy,,,,,,,U:-1|C:10", "1"),
        ("share,SAN", "1"),
    ],
)
def test_multipliers(tmp_path, row, multiplier):
    instruments = read_instruments(tmp_path, f"{HEADER}X,{row}\n{LEGS}")
    assert instruments["X"].multiplier == Decimal(multiplier)


def test_codes_ticks_and_legs(tmp_path):
    rows = """FRR,share,,,,,,,,,,RTS11:5
a:1 b,future,ree,,2025-09-19,,,,,,,0.01
FX,xrolling_fx,EUR/USD,,,,,,,0.85
STRIP,future_strategy,,,,,,,a:1 b:2 | S:-1
"""
    share, future, fx, strip, *_ = read_instruments(tmp_path, HEADER + rows + LEGS).values()
    assert (share.underlying, share.tick, share.tick_band) == ("FER", None, 5)
    assert (future.underlying, future.tick, future.tick_band) == ("RED", Decimal("0.01"), None)
    assert fx.underlying == "EURUSD"
    assert (strip.underlying, strip.legs) == ("RED", (Leg("a:1 b", 2), Leg("S", -1)))


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        (",share,SAN", "symbol: is required"),
        ("U,share,SAN", "symbol: 'U' is also on line 2"),
        ("ñ" * 33 + ",share,SAN", "is longer than 64 bytes"),
        ("A\x1bB,share,SAN", "symbol: 'A\\x1bB' holds a control character"),
        ("X,futur,IBX", "did you mean 'future'?"),
        ("X,share,\u0412KT", "not ASCII"),
        ("X,share,SAN,0", "close: 0 is not a price"),
        ("X,share,SAN,NaN", "close: 'NaN' is not a number"),
        ("X,share,SAN,1.123456789", "more than 8 decimals"),
        ("X,share,SAN,1000000000.01", "is larger than 1,000,000,000"),
        ("X,share,SAN,8,2025-09-19", "expiry: must be empty for the kind share"),
        ("X,share,SAN,,,,,,,,0", "multiplier: '0' is not above zero"),
        ("X,share,SAN,,,,,,,,,rts11:7", "is not one of rts11:1 to rts11:6"),
        ("X,future,IBX", "expiry: is required for the kind future"),
        ("X,future,,,2025-09-19", "underlying: is required"),
        ("X,future,IBX,,2025-02-30", "is not in the calendar"),
        ("X,future,MIC,,2025-09-19,,,,,0.12345678", "times eur_rate has more than 8 decimals"),
        ("X,option,SAN,,2025-09-19,,american,put", "strike: is required"),
        ("X,xrolling_fx,EURUSD", "eur_rate: is required"),
        ("X,time_spread,IBX", "legs: is required"),
        ("X,time_spread,IBX,,,,,,U|Z", "is not a list of symbols and ratios"),
        ("X,time_spread,IBX,,,,,,U:1", "is not 2 to 8 legs"),
        ("X,time_spread,IBX,,,,,,U:1|U:-1", "names a leg twice"),
        ("X,time_spread,IBX,,,,,,U:1|Z:0", "a ratio of 0"),
        ("X,time_spread,IBX,,,,,,U:1|X:-1", "'X' is not an outright contract"),
        ("X,time_spread,IBX,,,,,,U:1|Z:1", "buys one future and sells another"),
        ("X,time_spread,IBX,,,,,,U:1|S:-1", "of one kind and underlying"),
        ("X,time_spread,MIX,,,,,,U:1|Z:-1", "the legs are on IBX, not on MIX"),
        ("X,future_strategy,IBX,,,,,,U:1|C:-1", "cannot have the option 'C'"),
        ("X,option_strategy,IBX,,,,,,U:1|Z:-1", "needs an option"),
    ],
)
def test_a_bad_row_is_one_problem_with_its_line(tmp_path, row, problem):
    found = problems(read_instruments, tmp_path, HEADER + LEGS + row)
    assert_problems(found, problem)
    assert "instruments.csv: line 6, column " in found[0]


def test_the_list_of_problems_is_bounded(tmp_path):
    found = problems(read_instruments, tmp_path, "symbol,kind\n" + "X,stock\n" * 1000)
    assert len(found) == 201
    assert found[-1].endswith("and 800 more problems")
