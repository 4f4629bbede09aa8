"""What is checked is what trades: no other field may describe another trade."""

import pytest

from tests.checks.listing import BUY, cross, limit, trade_report, verdict

PRICES = {"FIBX": 15000, "CSAN": "0.4", "SAN": 8, "EURUSD": "1.16", "SIBX": -20}
LEGS = "555=2|600=FIBX|623=1|624=1|600=FIBX2|623=1|624=2"


def order(symbol, more):
    return f"{limit(symbol, BUY, PRICES[symbol], 2)}|{more}"


@pytest.mark.parametrize(
    ("symbol", "agrees", "differs"),
    [
        ("FIBX", "48=ES0B00000001|22=4", "48=ES0B00000002|22=4"),
        ("FIBX", "200=202509", "200=202512"),
        ("FIBX", "200=20250919", "200=202509w1"),
        ("FIBX", "541=20250919", "541=20250918"),
        ("FIBX", "205=19", "205=12"),
        ("FIBX", "231=10.0", "231=1"),
        ("FIBX", "167=FUT", "167=OPT"),
        ("FIBX", "461=FFICSX", "461=OCEICS"),
        ("FIBX", "15=EUR", "15=USD"),
        ("FIBX", "423=2", "423=1"),
        ("FIBX", "854=1", "854=0"),
        ("FIBX", "18=G", "18=G P"),
        ("FIBX", "99=0", "99=15000"),
        ("FIBX", "453=1|448=OP1|447=D|452=11", "453=2|448=OP1|452=11|448=OP2|452=11"),
        ("FIBX", "453=1|448=A001|447=D|452=13", "453=1|448=A002|447=D|452=13"),
        ("CSAN", "202=8.00", "202=8.5"),
        ("CSAN", "201=1", "201=0"),
        ("CSAN", "1194=1", "1194=0"),
        ("CSAN", "461=OCASPS", "461=OCESPS"),
        ("SAN", "167=CS", "167=C"),
        ("SAN", "854=0", "854=1"),
        ("SIBX", LEGS, LEGS.replace("FIBX2", "FMIX")),
        ("SIBX", LEGS, LEGS.replace("624=2", "624=1")),
        ("SIBX", LEGS, LEGS.replace("623=1", "623=2")),
        ("SIBX", LEGS, "555=1|600=FIBX"),
        ("SIBX", f"{LEGS}|687=2", f"{LEGS}|687=20"),
        ("SIBX", f"{LEGS}|610=202512", f"{LEGS}|610=202603"),
    ],
)
def test_a_field_that_describes_the_trade_must_agree(rig, symbol, agrees, differs):
    assert rig.verdict(order(symbol, agrees)) == "ACCEPTED"
    assert rig.verdict(order(symbol, differs)) == "INVALID_ORDER"


@pytest.mark.parametrize(
    ("symbol", "field"),
    [
        ("FIBX", "202=15000"),
        ("FIBX", "201=1"),
        ("FIBX", "152=1000000"),
        ("FIBX", "516=50"),
        ("FIBX", "211=5"),
        ("FIBX", "389=5"),
        ("FIBX", "65=WI"),
        ("FIBX", "454=1|455=OTHER|456=8"),
        ("FIBX", "555=1|600=FMIX"),
        ("SAN", "48=ES0113900J37"),
        ("SAN", "200=202509"),
        ("EURUSD", "15=EUR"),
        ("SIBX", f"{LEGS}|566=15000"),
    ],
)
def test_a_field_with_nothing_to_compare_it_to_is_refused(rig, symbol, field):
    assert rig.verdict(order(symbol, field)) == "INVALID_ORDER"


@pytest.mark.parametrize("terms", ["40=P", "40=K", "40=1|44=15000", "40=2", "40=2|44=1|59=5"])
def test_an_order_type_must_be_known_and_complete(rig, terms):
    assert rig.verdict(f"55=FIBX|54=1|38=1|{terms}") == "INVALID_ORDER"


@pytest.mark.parametrize(
    "request_",
    [
        "35=G|11=2|41=1|55=FIBX|54=1|38=1|40=2|44=15000",
        "35=G|11=2|41=1|55=FIBX|54=1|38=3|40=2|44=15000",
        "35=S|117=Q|55=FIBX|132=14000|134=1",
        "35=i|117=Q|296=1|302=1|295=1|299=a|55=FIBX|132=14000|134=1",
        trade_report("FIBX", 15000, 100),
        cross("FIBX", 15000, 100),
    ],
    ids=["reduction", "replace", "quote", "mass quote", "trade report", "cross"],
)
@pytest.mark.parametrize(("month", "expected"), [(202509, "ACCEPTED"), (202512, "INVALID_ORDER")])
def test_every_kind_of_request_must_agree(rig, request_, month, expected):
    rig.submit(order("FIBX", "11=1"))
    assert verdict(rig, request_.replace("55=FIBX", f"55=FIBX|200={month}")) == expected


@pytest.mark.parametrize("change", ["55=FMIX|54=1", "55=FIBX|54=2"])
def test_a_reduction_cannot_change_the_symbol_or_the_side(rig, change):
    rig.submit(order("FIBX", "11=1"))
    assert rig.verdict(f"41=1|{change}|38=1|40=2|44=15000", type_="G") == "INVALID_ORDER"


def test_a_multileg_order_needs_a_listed_strategy(rig):
    assert rig.verdict(order("SIBX", LEGS), type_="AB") == "ACCEPTED"
    assert rig.verdict(order("FIBX", LEGS), type_="AB") == "INVALID_ORDER"
