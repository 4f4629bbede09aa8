"""What is valid in one version is valid in the other, and says the same."""

import itertools
import random
from types import SimpleNamespace

import pytest

from tests.support.conversation import BUY, VERSIONS, request
from tests.support.dictionary import assert_valid, dictionary
from tests.support.stock_messages import every_field, literal, random_fields, random_value

OLD, MIDDLE, NEW = VERSIONS
PAIRS = list(itertools.permutations(VERSIONS, 2))
SEEDS = 40
# A report's type, and the request that it answers.
ANSWERS = {"8": "D", "9": "D", "b": "i", "AI": "S", "AR": "AE", "AE": "AE"}
PARTIES = "453=4|" + "|".join(
    f"448={name}|447=D|452={role}" for name, role in (("B", 1), ("C", 3), ("K", 4), ("OP1", 11))
)


@pytest.fixture
def pair(make_rig):
    return lambda client, venue: make_rig(client=f'fix = "{client}"', venue=f'fix = "{venue}"')


def check(fix, message):
    assert_valid(fix, SimpleNamespace(type=message[35], fields=message.fields))


def has_type(fix, type_):
    return type_ in dictionary(fix).messages


def forwarded(rig, text):
    rig.market("FIBX", last=15000, bid=14980, ask=15020)
    rig.wait(1)
    rig.venue.take(), rig.client.take()
    rig.client.send(text)
    assert rig.client.take() == []
    return rig.venue.one()


@pytest.mark.parametrize("type_", ANSWERS)
@pytest.mark.parametrize(("client", "venue"), PAIRS)
def test_any_valid_report_is_valid_in_the_client_s_version(pair, client, venue, type_):
    rig = pair(client, venue)
    if not (has_type(venue, type_) and has_type(client, ANSWERS[type_])):
        assert OLD in (client, venue) and type_ in ("AI", "AR", "AE")
        return
    # What the client's version has in the same place, and with any value, must arrive.
    places = {(tag, groups): field for tag, field, groups in every_field(client, type_)}
    kept = {
        tag
        for tag, field, groups in every_field(venue, type_)
        if (tag, ()) in places and not groups and not len(places[tag, ()])
        if field.get("type") in ("STRING", "PRICE", "QTY", "AMT")
    } - {11, 41, 117, 571, 31, 32}
    for seed in range(SEEDS):
        rng = random.Random(seed)
        sent = forwarded(rig, request(ANSWERS[type_], f"R{seed}"))
        pinned = {tag: sent.get(tag) for tag in (11, 117, 571, 299)}
        pinned |= {55: "FIBX", 37: f"V{seed}", 17: f"E{seed}", 198: None, 1003: None}
        pinned |= {54: "1", 442: None} if type_ == "8" else {}
        # The gateway answers for itself when a status says that the venue lacks the order.
        pinned[39] = rng.choice("01234679ABCDE" + "5" * (venue != MIDDLE))
        node = dictionary(venue).messages[type_]
        fields = random_fields(rng, venue, node, pinned, rng.choice([0.05, 0.4, 0.9]))
        rig.venue.send(literal(type_, fields))
        report = rig.client.take()[0]
        check(client, report)
        lost = [field for field in fields if field[0] in kept and field not in report.fields]
        assert not lost, (seed, report)


@pytest.mark.parametrize("type_", ["D", "G", "F", "H", "S", "i", "AB", "AE", "s"])
@pytest.mark.parametrize(("client", "venue"), PAIRS)
def test_a_request_loses_no_instruction(pair, client, venue, type_):
    rig = pair(client, venue)
    if not (has_type(client, type_) and has_type(venue, type_)):
        assert OLD in (client, venue) and type_ in ("AB", "AE", "s")
        return
    # Ids, and what the gateway checks against the instrument file or maps.
    changed = {11, 41, 117, 548, 571, 37, 198, 790, 1166, 205, 423, 461, 541, 854, 1194, 1138}
    optional = [
        (tag, field)
        for tag, field, groups in every_field(client, type_)
        if not groups and tag not in changed and tag < 1700
        if field.get("type") not in ("NUMINGROUP", "LENGTH", "DATA", "XMLDATA")
    ]
    passed = 0
    for seed in range(SEEDS):
        rng = random.Random(seed)
        if type_ in "GFH":
            rig.venue.ack(forwarded(rig, request("D", f"O{seed}")))
        base = request(type_, f"R{seed}", f"O{seed}", "SIBX" if type_ == "AB" else "FIBX")
        extras = [
            f"{tag}={random_value(rng, client, field)}"
            for tag, field in rng.sample(optional, rng.randint(1, 3))
            if f"|{tag}=" not in base
        ]
        rig.venue.take(), rig.client.take()
        rig.client.send("|".join([base, *extras, "9001=x"]))
        (outcome,) = rig.venue.take() or rig.client.take()[:1]
        if outcome[35] == type_:
            assert outcome.has("|".join([*extras, "9001=x"])), seed
            passed += 1
    assert passed > SEEDS // 4


@pytest.mark.parametrize("client", [MIDDLE, NEW])
def test_a_request_s_roles_become_the_fields_of_fix_4_2(pair, client):
    rig = pair(client, OLD)
    for text, roles in (
        (request("D", "1"), {76: "B", 109: "C", 439: "K"}),
        (request("G", "2", "1"), {76: "B", 109: "C", 439: "K"}),
        (request("H", None, "1"), {76: "B", 109: "C", 439: None}),
        (request("F", "3", "2"), {76: "B", 109: "C", 439: None}),
    ):
        sent = forwarded(rig, f"{text}|{PARTIES}")
        assert {tag: sent.get(tag) for tag in roles} == roles and 453 not in sent


def test_a_report_s_roles_cross_both_ways(pair):
    rig = pair(OLD, NEW)
    rig.venue.fill(rig.submit(BUY), more=f"|{PARTIES}")
    assert 453 not in rig.client.one("76=B|109=C|439=K")
    rig = pair(NEW, OLD)
    rig.venue.fill(rig.submit(BUY), more="|109=C|76=B")
    assert "|453=2|448=B|447=D|452=1|448=C|447=D|452=3|" in rig.client.one().text


@pytest.mark.parametrize(("client", "fill"), [(OLD, "150=1"), (MIDDLE, "150=F")])
def test_a_trade_held_and_released_is_one_fill(pair, client, fill):
    rig = pair(client, NEW)
    order, trade = rig.submit(BUY), "39=1|32=1|31=14990|14=1|151=1"
    rig.venue.report(order, f"17=X1|150=J|{trade}")
    rig.client.one(f"{fill}|32=1|31=14990")
    rig.venue.report(order, f"17=X2|19=X1|150=K|{trade}")
    assert 32 not in rig.client.one("150=D|14=1")


def test_a_group_keeps_its_user_defined_tags_and_loses_entries_that_the_version_lacks(pair):
    rig = pair(MIDDLE, NEW)
    parties = "453=2|448=A|9001=a|447=P|452=122|448=B|9001=b|452=3"
    rig.venue.fill(rig.submit(BUY), more=f"|{parties}|232=2|233=AVAGE|234=1|233=AMT|234=2|18=G j")
    expected = "|453=2|448=A|9001=a|448=B|9001=b|452=3|232=1|233=AMT|234=2|18=G|"
    assert expected in rig.client.one().text
