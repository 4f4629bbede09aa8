"""Every field that can name a size, price or party is checked or refused."""

import pytest

from tests.support.conversation import BUY, VERSIONS, request
from tests.support.stock_messages import every_field

NEW = 'fix = "FIX.5.0SP2"'
BLOCK = "35=AE|571=T|55=FIBX|32=100|31=15000|75=20250901|60=<NOW>"
REFUSALS = ("INVALID_ORDER", "UNKNOWN_OPERATOR", "MALFORMED")
# Sizes and prices that cannot change what trades.
HARMLESS = {
    *(110, 111, 210, 647, 648, 1082, *range(1085, 1090), 1138, 1608),  # least, or shown, of a size
    *(293, 294),  # defaults, checked where an entry uses them
    *(140, 2828, 2832, 2833, 2838),  # the market's
    *(867, 1192, 1422, 2065, 2578),  # reference data
    *(1654, 1754, 1758, 1860, 2689, 2698, 2876, 2889, 2515),  # of other trades, or of settlement
}


@pytest.fixture
def rig(make_rig):
    return make_rig(client=NEW, venue=NEW)


def verdict(rig, text):
    rig.venue.take(), rig.client.take()
    rig.client.send(text)
    if rig.venue.take():
        return "ACCEPTED"
    reply = rig.client.take()[0]
    return "MALFORMED" if reply[35] == "3" else reply.reason


@pytest.mark.parametrize("fix", VERSIONS)
def test_each_size_price_and_party_of_the_stock_dictionaries(make_rig, fix):
    rig = make_rig(client=f'fix = "{fix}"', venue=f'fix = "{fix}"')
    rig.client.send(request("D", "live"))
    tried, passed = 0, []
    for type_ in ("D", "G", "S", "i", "AB", "AE", "s"):
        fields = every_field(fix, type_)
        tags = {field.get("name"): tag for tag, field, _ in fields}
        symbol = "SIBX" if type_ == "AB" else "FIBX"
        assert not fields or verdict(rig, request(type_, type_, "live", symbol)) == "ACCEPTED"
        for tag, field, _ in fields:
            name, kind = field.get("name"), field.get("type")
            extras = []
            if name.endswith("PartyRole") and (id_tag := tags.get(name[:-4] + "ID")):
                extras = [f"{id_tag}=OTHER|{tag}={role}" for role in (11, 13)]
            elif kind in ("QTY", "PRICE", "PRICEOFFSET") and tag not in HARMLESS:
                extras = [] if name.startswith("Underlying") else [f"{tag}=9000"]
            for extra in extras:
                tried += 1
                text = request(type_, f"R{tried}", "G", symbol)
                if verdict(rig, f"{text}|{extra}") not in REFUSALS:
                    passed.append((type_, name, tag))
    assert tried > 20 and passed == []


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("110=1|111=100|210=1|1138=1|140=14000", "ACCEPTED"),
        ("78=2|79=A|80=1|539=1|524=OP1|538=11|79=B|80=1|539=1|524=X|538=4", "ACCEPTED"),
        ("453=1|448=BROKER|452=1|711=1|311=IBX|810=15000", "ACCEPTED"),
        ("78=1|79=A|80=3", "INVALID_ORDER"),
        ("78=1|79=A|539=1|524=A002|538=13", "INVALID_ORDER"),
        ("1461=1|1462=OP9|1464=11", "INVALID_ORDER"),
        ("1199=15000", "INVALID_ORDER"),
        ("40049=1|40050=0", "INVALID_ORDER"),
    ],
)
def test_an_order_s_other_fields(rig, fields, expected):
    assert rig.verdict(f"{BUY}|{fields}") == expected


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("552=1|54=1|1009=100|38=100|44=15000|14=100|151=0", "ACCEPTED"),
        ("1116=2|1117=A001|1119=1|1117=OP1|1119=11|552=1|54=1", "ACCEPTED"),
        ("552=1|54=1|1009=9000", "INVALID_ORDER"),
        ("552=1|54=1|38=9000", "INVALID_ORDER"),
        ("552=1|54=1|1597=1", "INVALID_ORDER"),
        ("552=1|54=1|2835=A002", "INVALID_ORDER"),
        ("1116=1|1117=A002|1119=1|552=1|54=1", "INVALID_ORDER"),
        ("552=2|54=1|54=2|453=1|448=Z|452=1|1116=1|1117=OP9|1119=11", "INVALID_ORDER"),
    ],
)
def test_a_block_s_other_fields(rig, fields, expected):
    assert verdict(rig, f"{BLOCK}|{fields}") == expected


@pytest.mark.parametrize(
    ("buyer", "seller", "working"),
    [
        ("A001:1", "Z:17", (100, 0)),
        ("Z:17", "A001:13", (0, 100)),
        ("A001:1 Z:17", "Z:1 A001:17", (100, 0)),
        ("", "Z:17", (100, 100)),
        ("A001:1", "A001:17", (100, 100)),
        ("A001:1", "A001:1 Z:17", (100, 100)),
        ("Z:17", None, (100, 0)),
        ("Z:1", None, (100, 0)),
    ],
)
def test_whose_a_block_s_sides_are(rig, buyer, seller, working):
    text = f"{BLOCK}|552={1 if seller is None else 2}"
    for side, parties in enumerate([buyer] if seller is None else [buyer, seller], 1):
        text += f"|54={side}" + f"|453={len(parties.split())}" * bool(parties)
        text += "".join("|448={}|452={}".format(*party.split(":")) for party in parties.split())
    assert verdict(rig, text) == "ACCEPTED"
    assert rig.positions()["FIBX"][1:] == working
