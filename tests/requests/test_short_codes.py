"""Short codes and OrderOrigination, as the venue gets them."""

from itertools import product

import pytest

from gateway.desk.routes.kills import KillRequest
from tests.support.replay import check_replay

BUY = "55=FIBX|54=1|38=5|40=2|44=15000"
TABLES = """
[member.A001.operator.OP1]
short_code = 501
[member.A001.customer.PENA]
accounts = ["011"]
short_code = 70001
direct_access = true
[member.A001.customer.RUIZ]
accounts = ["021"]
short_code = 70002
[member.A001.customer.SOTO]
accounts = ["031"]
"""
VERSIONS = ("FIX.4.2", "FIX.4.4", "FIX.5.0SP2")


def codes(client=70001, executor=501, decider=0):
    pairs = (client, 3), (executor, 12), (decider, 122)
    return "|".join(f"448={code}|447=P|452={role}" for code, role in pairs)


def parties(message):
    """Of a message with one group, whose count must be right."""
    entries = [value for tag, value in message.fields if tag == 448]
    assert [value for tag, value in message.fields if tag == 453] == [str(len(entries))], message
    roles = (int(value) for tag, value in message.fields if tag == 452)
    return sorted(zip(roles, entries, strict=True))


def kill(rig):
    rig.venue.take()
    with rig:
        rig.desk.do("kill", KillRequest(), "risk")
    return rig.venue.one()


@pytest.fixture
def rig(make_rig):
    rig = make_rig(venue="short_codes = true", tables=TABLES)
    yield rig
    assert check_replay(rig.engine, rig.folder / "var")


@pytest.mark.parametrize(
    ("venue", "identity"),
    [*product(VERSIONS, ["header", "session"]), *product(VERSIONS[1:], ["parties"])],
)
@pytest.mark.parametrize("client", VERSIONS)
def test_every_request_about_an_order_has_its_codes(make_rig, client, venue, identity):
    dialect = f'short_codes = true\nfix = "{venue}"\nidentity = "{identity}"'
    rig = make_rig(venue=dialect, client=f'fix = "{client}"', tables=TABLES)
    sent = [
        rig.submit(f"11=a|1=011|{BUY}"),
        rig.submit(f"11=b|41=a|{BUY.replace('15000', '14999')}", type_="G"),
        rig.submit("41=b|55=FIBX|54=1", type_="F"),
        kill(rig),
    ]
    named = [(11, "OP1"), (13, "A001")] * (identity == "parties")
    for message in sent:
        assert parties(message) == sorted([(3, "70001"), (12, "501"), (122, "0"), *named])
        assert message.text.count("|447=P|") == 3
        assert message.get(1724) == ("5" if message[35] in "DG" else None)


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ("1=011|453=1|448=70002|447=P|452=3", "client 70002 (PartyRole 3) is not"),
        ("1=011|453=2|448=70001|452=3|448=0|452=3", "client 0 (PartyRole 3) is not"),
        ("1=011|109=70002", "client 70002"),
        ("1=031", "customer SOTO has no short_code"),
        ("1=HOUSE", "(PartyRole 3) is missing"),
        ("1=HOUSE|453=1|448=0|447=P|452=3", "(PartyRole 122) is missing"),
    ],
)
def test_a_missing_or_foreign_code_is_refused(rig, fields, text):
    refusal = rig.submit(f"{fields}|{BUY}")
    assert (refusal.reason, refusal[103]) == ("SHORT_CODE", "99") and text in refusal[58]


def test_the_clients_own_codes_stay_and_outlast_a_replace_and_a_restart(rig):
    given = "453=7|448=4711|447=D|452=12|2376=22|448=9|447=P|452=122"
    order = rig.submit(f"11=a|1=011|1724=1|{given}|{BUY}")
    assert "|453=3|448=4711|447=P|452=12|2376=22|448=9|" in order.text
    assert [value for tag, value in order.fields if tag == 1724] == ["5"]
    moved = rig.submit(f"41=a|1=021|{BUY}", type_="G")
    assert parties(moved) == [(3, "70002"), (12, "4711"), (122, "0")] and 1724 not in moved
    rig.restart()
    assert parties(kill(rig)) == parties(moved)


def test_what_only_lowers_risk_is_never_refused_for_a_code(rig):
    rig.venue.ack(rig.submit(f"11=a|1=011|{BUY}"))
    rig.write_files(venue="short_codes = true", tables=TABLES.replace("short_code =", "#"))
    rig.reload()
    assert rig.verdict(f"41=a|{BUY.replace('=5', '=6')}", type_="G") == "SHORT_CODE"
    assert f"|453=3|{codes()}|" in rig.submit(f"41=a|{BUY.replace('=5', '=4')}", type_="G").text
    cancel = rig.submit("41=a|55=FIBX|54=1|453=1|448=70002|447=P|452=3", type_="F")
    assert f"|453=3|{codes()}|" in cancel.text
    rig.client.send("35=S|117=q|1=031|55=FIBX|134=0|135=0")
    rig.venue.one("35=S")


@pytest.mark.parametrize(
    "quote", ["35=S|117=q|1=021|", "35=i|117=q|1=021|296=1|302=1|304=1|295=1|299=e|"]
)
def test_a_quote_and_its_cancel_have_codes(rig, quote):
    quote += "55=FIBX|132=14999|134=1"
    rig.client.send(quote.replace("021", "031"))
    assert rig.client.one("297=5").reason == "SHORT_CODE"
    rig.client.send(quote)
    assert f"|453=3|{codes(70002)}|117=" in rig.venue.one().text
    assert f"|453=3|{codes(70002)}|" in kill(rig).text


def test_each_of_our_sides_has_its_own_customers_codes(rig):
    cross = "35=s|548={0}|549=1|550=0|552=2|54=2|11={0}s|1=011|38=40|54=1|11={0}b|1={1}|38=40"
    rig.client.send(cross.format("x", "021") + "|55=FIBX|40=2|44=15050")
    sell, buy = rig.venue.one().text.split("|54=")[1:]
    assert sell.endswith(f"|453=3|{codes()}|1=011|38=40|1724=5")
    assert f"|453=3|{codes(70002)}|1=021|38=40|55=FIBX|" in buy
    rig.client.send(cross.format("y", "031") + "|55=FIBX|40=2|44=15050")
    assert [report.reason for report in rig.client.take()] == ["SHORT_CODE"] * 2

    theirs = "54=2|453=2|448=B777|452=1|448=5|452=3"
    rig.client.send(f"35=AE|571=t|55=FIBX|32=40|31=15050|552=2|{theirs}|54=1|37=x|1=011")
    assert f"|{theirs}|54=1|37=x|453=3|{codes()}|1=011|1724=5|10=" in rig.venue.one().text


def test_direct_access_is_marked_for_a_venue_that_needs_no_codes(make_rig):
    rig = make_rig(tables=TABLES)
    direct, other = rig.submit(f"1=011|{BUY}"), rig.submit(f"1=021|{BUY}")
    assert (direct.get(1724), other.get(1724), direct.get(453)) == ("5", None, None)


@pytest.mark.parametrize(("fix", "code"), list(zip(VERSIONS, ("0", "15", "15"), strict=True)))
def test_an_unknown_account_has_its_own_ord_rej_reason(make_rig, fix, code):
    tables = f"[member.A001]\ncustomers_only = true\n{TABLES}"
    refusal = make_rig(client=f'fix = "{fix}"', tables=tables).submit(f"1=999|{BUY}")
    assert (refusal.reason, refusal[103]) == ("UNKNOWN_ACCOUNT", code)
