"""A cash instrument's own ranges."""

import pytest

from tests.support.config_files import assert_problems, problems, read_instruments

HEADER = "symbol,kind,close,static_range_percent,dynamic_range_percent\n"


def test_each_replaces_the_editions_for_its_row_alone(make_rig):
    rows = "NEW,share,10,8,3\nNEW2,etf,10,2.5%,\nSAN,share,10,1,\nTEF,share,10,,0.5\n"
    rig = make_rig(instruments=f"{HEADER}{rows}NEW3,share,10,,3\nNEW4,share,10,,\n")
    for symbol, price, verdict in (
        ("NEW", "10.3", "ACCEPTED"),
        ("NEW", "10.31", "DYNAMIC_RANGE"),
        ("NEW", "10.81", "STATIC_RANGE"),
        ("NEW2", "10.25", "ACCEPTED"),
        ("NEW2", "10.26", "STATIC_RANGE"),
        ("SAN", "10.11", "STATIC_RANGE"),
        ("TEF", "10.06", "DYNAMIC_RANGE"),
        ("TEF", "12", "STATIC_RANGE"),
        ("NEW3", "10", "NO_RULE"),
        ("NEW4", "10", "NO_RULE"),
    ):
        assert rig.verdict(f"55={symbol}|54=1|38=1|40=2|44={price}") == verdict, (symbol, price)
    assert "instrument file" in rig.submit("55=NEW|54=1|38=1|40=2|44=11")[58]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("N,share,10,0,,,", "static_range_percent: '0' is not above zero"),
        ("N,share,10,8,1001,,", "dynamic_range_percent: '1001' is above 1000 percent"),
        ("F,future,10,8,,SAN,2035-09-21", "static_range_percent: must be empty for the kind"),
    ],
)
def test_a_range_that_cannot_work_is_refused(tmp_path, row, cause):
    text = f"{HEADER.strip()},underlying,expiry\n{row}\n"
    assert_problems(problems(read_instruments, tmp_path, text), cause)


def test_a_firms_own_column_of_a_similar_name_is_still_ignored(tmp_path):
    rows = read_instruments(tmp_path, "symbol,kind,dynamic_range\nSAN,share,wide\n")
    assert rows["SAN"].dynamic_range_percent is None
