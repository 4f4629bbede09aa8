"""Requests that name an instrument by SecurityID alone."""

import pytest

from gateway.audit.day import find_day
from gateway.audit.events import Trail
from tests.support.replay import check_replay
from tests.support.rig import INSTRUMENTS, START

ISIN = "48=ES0B00000001|22=4"
TERMS = "54=1|38=5|40=2|44=15000"


@pytest.mark.parametrize(
    "request_",
    [
        f"35=D|11=n|{ISIN}|{TERMS}",
        f"35=D|11=n|55=[N/A]|{ISIN}|{TERMS}",
        f"35=G|11=n|41=a|{ISIN}|{TERMS}",
        f"35=F|11=n|41=a|{ISIN}|54=1",
        f"35=S|117=n|{ISIN}|132=14999|134=1",
        f"35=i|117=n|296=1|302=1|295=2|299=1|55=FMIX|132=14999|134=1|299=2|{ISIN}|132=14999|134=1",
        f"35=AE|571=n|{ISIN}|32=40|31=15050|552=1|54=1|37=x",
        f"35=s|548=n|549=1|552=2|54=1|11=b|38=40|54=2|11=s|38=40|{ISIN}|40=2|44=15050",
    ],
)
def test_the_venue_gets_the_symbol_too(make_rig, request_):
    rig = make_rig()
    rig.submit(f"11=a|55=FIBX|{TERMS}")
    rig.client.send(request_)
    sent = rig.venue.one().text
    assert f"|55=FIBX|{ISIN}|" in sent and "N/A" not in sent
    assert check_replay(rig.engine, rig.folder / "var") == 2


def test_a_refusal_and_the_audit_trail_name_the_symbol(make_rig):
    rig = make_rig()
    assert rig.submit(f"{ISIN}|{TERMS}0").has("39=8|55=FIBX")
    rig.submit(f"{ISIN}|{TERMS}")
    unknown = rig.submit(f"48=XX|{TERMS}")
    assert unknown[58] == "UNKNOWN_INSTRUMENT: SecurityID XX is not in the instrument file"
    events = Trail(find_day(rig.folder / "var", START.date()))
    assert [e.symbol for e in events if e.kind == "request"] == ["FIBX", "FIBX", None]


def test_an_id_that_two_instruments_share_names_neither(make_rig):
    twin = "TWIN,future,IBX,15000,2025-09-19,,,,,,1,ES0B00000001\n"
    rig = make_rig(instruments=INSTRUMENTS + twin)
    assert "several instruments" in rig.submit(f"{ISIN}|{TERMS}")[58]
    assert rig.verdict(f"55=FIBX|{ISIN}|{TERMS}") == "ACCEPTED"
    rig.write_files()
    rig.reload()
    assert rig.submit(f"{ISIN}|{TERMS}").has("35=D|55=FIBX")
