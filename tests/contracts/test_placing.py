"""Which contracts become instruments, and which are left out."""

import pytest

from tests.support.config_files import read_instruments
from tests.support.daily_files import (
    CONTRACTS,
    EXPECTED,
    FILES,
    PRICES,
    SUBGROUPS,
    TYPES,
    contract,
    contract_type,
    settlement,
    subgroup,
    write_day,
)

GROUPS = subgroup("D1", "TEF") + subgroup("D2", "TEFD") + subgroup("30", "FIE")


def outright(group, multiplier, cfi, strike="", price="5", code="X", **terms):
    return {
        CONTRACTS: contract(code, group, "0500", strike),
        TYPES: contract_type(group, "0500", multiplier, cfi, **terms),
        PRICES: settlement(code, price),
    }


def spread(sold="FIBXM5", base="0", price="", group="21"):
    listed = contract("X", group, "0900", bought="FIBXH5", sold=sold, base=base)
    return {CONTRACTS: listed, PRICES: settlement("X", price)}


def day_with(folder, more):
    more = {SUBGROUPS: GROUPS} | more
    return write_day(folder, {name: text + more.get(name, "") for name, text in FILES.items()})


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (outright("20", "1", "FFICSX"), "future,MIX,5,"),
        (outright("S1", "5", "FFICSX"), "future,IBB,5,"),
        (outright("S2", "5", "FFICSX"), "future,IBU,5,"),
        (outright("20", "1", "OCEICS", "9000", "0,00"), "option,MIX,0,"),
        (outright("07", "100", "FFSPSX", "0,00", "0,00"), "future,TEF,,2035-03-16,,"),
        (outright("D1", "1000", "FFMCSX"), "dividend_future,TEF,5,"),
        (spread(price="-18"), "time_spread,IBX,-18,"),
        (spread(base="1000"), "time_spread,IBX,,"),
    ],
)
def test_placed(run, tmp_path, more, expected):
    printed = run(day_with(tmp_path, more)).stdout
    assert printed.startswith(f"{EXPECTED}X,{expected}")
    assert "X" in read_instruments(tmp_path, printed)


@pytest.mark.parametrize(
    ("volatility", "delta", "expected", "warns"),
    [
        *(("20", "-0,380", "-0.38", False), ("20", "0,00", "0", False), ("", "0,00", "", False)),
        *(("", "", "", False), ("20", "0,38", "", True), ("20", "-38", "", True)),
        ("20", "n/a", "", True),
    ],
)
def test_a_puts_delta(run, tmp_path, volatility, delta, expected, warns):
    prices = {PRICES: settlement("X", "5", f9=volatility, f10=delta)}
    result = run(day_with(tmp_path, outright("20", "1", "OPEICS", "9000") | prices))
    assert result.stdout.endswith(f",put,,,1,,,{expected}\n")
    assert ("'X' has no delta: SettlDelta" in result.stderr) == warns


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (outright("20", "0,1", "FFICSX"), "its multiplier is 0.1"),
        (outright("21", "1", "FFICSX"), "its multiplier is 1"),
        (outright("21", "10", "FFMCSX"), "its CFI code"),
        (outright("30", "100", "FFSCSX"), "is on 'FIE'"),
        (outright("D1", "25000", "FFMCSX"), "its multiplier is 25000"),
        (outright("D2", "1000", "FFMCSX"), "shows that TEFD is a share"),
        (outright("07", "1000", "FFDPSX"), "its CFI code"),
        (outright("07", "1", "OCEICS", "5"), "its CFI code"),
        (outright("99", "100", "FFSCSX"), "has no subgroup 99"),
        (outright("07", "100", "FFSCSX", currency="USD"), "its price is in 'USD'"),
        (outright("07", "100", "FFSCSX", security_type="W"), "its SecurityType, 'W'"),
        (outright("07", "", "FFSCSX"), "no PriceMultiplier"),
        (outright("07", "100", "FFSCSX", price="-1"), "its settlement price is -1"),
        (outright("07", "100", "FFSCSX", strike="4"), "it has a StrikePrice"),
        (outright("07", "100", "FFSCSX", code="=A1"), "as a formula"),
        (outright("07", "100", "OCASPS"), "no StrikePrice"),
        (outright("07", "100", "OCBSPS", "4"), "ExerciseStyle"),
        ({CONTRACTS: contract("X", "20", "0300")}, "has no type 0300 in subgroup 20"),
        ({CONTRACTS: contract("X", "21", "0300", expiry="")}, "no MaturityDate"),
        (spread(sold=""), "two different legs"),
        (spread(sold="FIBXZ5"), "its leg 'FIBXZ5' is not listed"),
        (spread(sold="PTEFAM  410H35"), "cannot have the option"),
        (spread(group="20"), "the legs are on IBX, not on MIX"),
    ],
)
def test_left_out_and_reported(run, tmp_path, more, cause):
    result = run(day_with(tmp_path, more))
    warning, summary = result.stderr.splitlines()
    assert result.stdout == EXPECTED
    assert f"{CONTRACTS}: line 5: " in warning and cause in warning
    assert summary.endswith("1 left out")


def test_a_day_with_nothing_placed_is_an_error(run, tmp_path):
    folder = write_day(tmp_path, FILES | {CONTRACTS: contract("X", "20", "0300")})
    assert "no contract could be placed" in run(folder, exit_code=2).stderr
