"""A mass cancel or quote cancel honours its TargetParties, and needs no optional field."""

import pytest

from tests.support.conversation import request

NEW = 'fix = "FIX.5.0SP2"'
CLIENT = f'[[client]]\ncomp_id = "DESK"\nmember = "A001"\noperators = ["ANA", "LUIS"]\n{NEW}\n'
TARGETS = [
    ("1461=1|1462=LUIS|1463=D|1464=11", ["LUIS"]),
    ("1461=1|1462=LUIS", ["LUIS"]),
    ("1461=2|1462=LUIS|1464=12|1462=ANA|1464=11", ["ANA", "LUIS"]),
    ("1461=1|1462=A001|1464=1", ["ANA", "LUIS"]),
    ("1461=2|1462=A001|1464=13|1462=ANA|1464=11", ["ANA"]),
    ("1461=2|1462=A002|1464=1|1462=ANA|1464=11", []),
    ("1461=1|1462=NOBODY|1464=11", []),
]


@pytest.fixture
def rig(make_rig):
    rig = make_rig(venue=NEW, tables=CLIENT)
    rig.client = rig.peers["DESK"]
    for operator in ("ANA", "LUIS"):
        for type_ in "DS":
            rig.client.send(request(type_, operator).replace("|", f"|50={operator}|", 1))
    assert len(rig.venue.take()) == 4
    return rig


@pytest.mark.parametrize(("cancel", "sent"), [("q|11=m|530=7", "F"), ("Z|117=m|298=4", "Z")])
@pytest.mark.parametrize(("targets", "operators"), TARGETS)
def test_only_the_targets_are_cancelled(rig, cancel, sent, targets, operators):
    rig.client.send(f"35={cancel}|{targets}")
    assert sorted((m[35], m[50]) for m in rig.venue.take()) == [(sent, name) for name in operators]


def test_a_target_that_cannot_be_honoured_is_refused(rig):
    rig.client.send("35=q|11=m|530=7|1461=1|1462=ACCOUNT|1464=24")
    assert rig.client.one("35=r|531=0").reason == "INVALID_ORDER"
    assert rig.venue.take() == []


def test_a_security_id_serves_for_a_symbol(rig):
    rig.client.send("35=q|11=m|530=1|48=ES0B00000002|22=4")
    rig.client.one("35=r|533=0")
    rig.client.send("35=q|11=n|530=1|48=ES0B00000001|22=4")
    rig.client.one("35=r|533=2")


def test_a_quote_cancel_with_no_id_is_answered_under_those_of_the_quotes(rig):
    rig.client.send("35=Z|298=4")
    for cancel in rig.venue.take():
        rig.venue.send(f"35=AI|117={cancel[117]}|55=FIBX|297=1")
    assert sorted(report[117] for report in rig.client.take()) == ["ANA", "LUIS"]
    rig.client.send("35=Z|298=4|1166=M")
    rig.client.one("35=AI|1166=M|297=4")


def test_fix_4_4_requires_the_quote_id(make_rig):
    rig = make_rig()
    rig.client.send("35=Z|298=4")
    rig.client.one("35=3|371=117|373=1")
