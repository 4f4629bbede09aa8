"""A mass quote's refusal names its entry, and on_bad_quote = "withdraw" forwards the others."""

import itertools

import pytest

from gateway.config.parties import Party
from gateway.desk.routes.kills import KillRequest
from tests.fix.test_versions import valid
from tests.support.conversation import VERSIONS, expect, set_congested
from tests.support.replay import check_replay
from tests.support.rig import SECOND_CLIENT

WITHDRAW = 'on_bad_quote = "withdraw"\n'
FIBX, FMIX, FSAN = "55=FIBX|132=14990|134=1", "55=FMIX|132=14990|134=2", "55=FSAN|132=1.99|134=3"
BAD_FIBX, BAD_FSAN = "55=FIBX|132=16000|134=1", "55=FSAN|132=1.99|134=101"


def mass(*sets, tail=""):
    """Each set is a list of entries."""
    numbers, text = itertools.count(1), f"35=i|117=M|296={len(sets)}"
    for name, entries in enumerate(sets, 1):
        text += f"|302=S{name}|311=U{name}|304={len(entries)}|295={len(entries)}"
        text += "".join(f"|299=e{next(numbers)}|{entry}" for entry in entries)
    return text + tail


def values(message, *tags):
    return "|".join(f"{tag}={value}" for tag, value in message.fields if tag in tags)


def recent(rig):
    return [(row.symbol, row.text.partition(":")[0]) for row in rig.engine.refusals(0, 1000)]


def kill(rig, **scope):
    with rig:
        rig.desk.do("kill", KillRequest(**scope), "risk")


def rest(rig, *entries):
    rig.client.send(mass(entries))
    rig.venue.send(f"35=b|117={rig.venue.one()[117]}|297=0")
    rig.client.one()


@pytest.fixture
def rig(make_rig):
    """With old quotes in FIBX and FSAN."""
    rig = make_rig(client=WITHDRAW, tables=SECOND_CLIENT)
    rest(rig, f"{FIBX}|133=15010|135=1", FSAN)
    yield rig
    assert check_replay(rig.engine, rig.engine.setup.config.data_dir)


BAD_ENTRIES = [
    ("55=FSAN|132=2.04|134=1", "PRICE_FILTER", "FSAN", 8),
    ("55=FSAN|132=1.99|134=1|133=2.01|135=101", "VOLUME_FILTER", "FSAN", 3),
    ("55=FSAN|132=1.99|134=1.5", "INVALID_ORDER", "FSAN", 99),
    ("55=FSAN|134=1", "INVALID_ORDER", "FSAN", 99),
    ("55=FSAN|132=2.01|133=2|134=1|135=1", "INVALID_ORDER", "FSAN", 99),
    (f"{FSAN}|38=1", "INVALID_ORDER", "FSAN", 99),
    (f"{FSAN}|202=7", "INVALID_ORDER", "FSAN", 99),
    ("55=NONE|132=1|134=1", "UNKNOWN_INSTRUMENT", "NONE", 1),
    ("55=NONE|134=0", "UNKNOWN_INSTRUMENT", "NONE", 1),
    ("48=XX|132=1|134=1", "UNKNOWN_INSTRUMENT", "XX", 1),
    ("132=1|134=1", "UNKNOWN_INSTRUMENT", "e2", 1),
]


@pytest.mark.parametrize(("entry", "reason", "name", "_"), BAD_ENTRIES)
def test_a_refusal_names_the_entry(make_rig, entry, reason, name, _):
    rig = make_rig()
    rig.client.send(mass([FIBX, entry], [FMIX]))
    assert rig.client.one("35=b|297=5")[58].startswith(f"{reason}: entry {name}: ")
    assert recent(rig) == [(name if "55=" in entry else "", reason)]
    assert (rig.venue.take(), rig.usage()) == ([], (0, 0, 0))


def test_the_entry_named_is_the_one_with_the_earliest_reason(make_rig):
    rig = make_rig()
    rig.client.send(mass([BAD_FSAN, BAD_FIBX, FMIX]))
    assert rig.client.one()[58].startswith("PRICE_FILTER: entry FIBX: ")
    assert recent(rig) == [("FIBX", "PRICE_FILTER")]


@pytest.mark.parametrize(("entry", "reason", "name", "code"), BAD_ENTRIES)
def test_the_other_entries_go_on(rig, entry, reason, name, code):
    rig.client.send(mass([FIBX, entry, FMIX]))
    sent, *cancels = rig.venue.take()
    assert values(sent, 304, 295, 55, 132, 133, 134, 135, 38, 48, 202) == (
        f"304=2|295=2|{FIBX}|{FMIX}"
    )
    assert [values(each, 35, 55) for each in cancels] == ["35=Z|55=FSAN"] * (name == "FSAN")
    told = rig.client.one(f"35=b|117=M|297=0|295=1|299=e2|368={code}")
    assert told[58].startswith(f"{reason}: entry {name}: ")
    assert rig.positions() == {"FIBX": (0, 1, 1), "FMIX": (0, 2, 0), "FSAN": (0, 3, 0)}


@pytest.mark.parametrize(("client", "venue"), list(itertools.product(VERSIONS, VERSIONS)))
def test_every_version_takes_the_trimmed_quote_and_the_list(make_rig, client, venue):
    copy = '[[client]]\ncomp_id = "COPY"\nmember = "A001"\ndrop_copy = true\nfix = "FIX.4.2"'
    rig = make_rig(client=f'{WITHDRAW}fix = "{client}"', venue=f'fix = "{venue}"', tables=copy)
    rig.client.send(mass([BAD_FIBX], ["55=NONE|134=1", FMIX, BAD_FSAN], ["55=CSAN|134=1"]))
    sent, told = valid(rig.venue, "35=i"), valid(rig.client, "35=b|117=M|297=0")
    assert values(sent, 296, 302, 311, 304, 295, 55, 132, 134) == (
        f"296=1|302=S2|311=U2|304=1|295=1|{FMIX}"
    )
    assert values(told, 296, 302, 295, 299, 55) == (
        "296=3|302=S1|295=1|299=e1|55=FIBX|302=S2|295=2|299=e2|55=NONE|299=e4|55=FSAN"
        "|302=S3|295=1|299=e5|55=CSAN"
    )
    assert (1167 in told) == (client == "FIX.5.0SP2")
    valid(rig.peers["COPY"], "35=b|297=0|296=3")


def test_the_venues_answers_find_the_entries_that_went_on(rig):
    rig.client.send(mass([BAD_FSAN, "48=ES0B00000001|132=14991|134=4"]))
    sent, cancel = rig.venue.take()
    rig.client.take()
    rig.venue.send(f"35=b|117={sent[117]}|297=0")
    rig.venue.send(f"35=AI|117={cancel[117]}|55=FSAN|297=1")
    rig.venue.send(f"35=8|37=V|11={sent[299]}|17=X|150=F|39=1|55=FIBX|54=1|32=1|31=14991")
    expect(rig.client, "35=b|117=M|297=0", "35=AI|55=FSAN|297=1", "11=e2|150=F")
    assert rig.positions() == {"FIBX": (1, 3, 0)}


@pytest.mark.parametrize("last", [[BAD_FSAN], [FMIX, BAD_FSAN]])
def test_what_follows_a_bad_last_entry_stays(rig, last):
    rig.client.send(mass(["55=FIBX|132=14990"], last, tail="|1=ACC|293=4|376=why"))
    assert rig.venue.take()[0].has("1=ACC|293=4|376=why")
    assert rig.positions()["FIBX"] == (0, 4, 1)


def test_a_fragments_total_loses_only_what_was_dropped(rig):
    rig.client.send(mass([FMIX, BAD_FSAN]).replace("304=2", "304=9|893=N"))
    assert rig.venue.take()[0].has("304=8|893=N|295=1")


def test_totals_count_only_the_good_entries(make_rig):
    rig = make_rig(client=WITHDRAW, tables="[member.A001.limits]\nmax_open_orders = 2")
    rig.client.send(
        mass(
            [f"{FIBX}|133=14000|135=1", FMIX, f"{FSAN}|133=2.01|135=1", "55=FIBX2|132=15000|134=1"]
        )
    )
    assert values(rig.venue.one(), 55) == "55=FMIX|55=FIBX2"
    assert recent(rig) == [("FIBX", "INVALID_ORDER"), ("FSAN", "OPEN_ORDERS")]
    assert rig.usage()[0] == 2


def test_with_no_good_entry_only_cancels_go(rig):
    rig.client.send(mass([BAD_FIBX], [BAD_FSAN]))
    expect(rig.venue, "35=Z|298=1|55=FIBX", "35=Z|298=1|55=FSAN")
    told = valid(rig.client, "35=b|117=M|297=5|300=99")
    assert values(told, 55, 368) == "55=FIBX|368=8|55=FSAN|368=3"


def test_each_bad_entry_is_counted_once(rig):
    rig.client.send(mass([BAD_FIBX, BAD_FSAN]))
    rig.client.send(mass([FIBX, BAD_FSAN]))
    counts = rig.engine.verdicts(rig.engine.names.parties.find(Party("A001")))
    rejected = {reason: count for reason, count in counts.rejected.items() if count}
    assert (counts.accepted, rejected) == (2, {"PRICE_FILTER": 1, "VOLUME_FILTER": 2})


def test_a_refused_single_quote_withdraws_only_that_clients_old_one(rig):
    other = rig.peers["CLIENT2"]
    other.send(f"35=S|117=Q|{FSAN}")
    other.send(f"35=S|117=Q|{BAD_FSAN}")
    rig.venue.one("35=S")
    rig.client.send(f"35=S|117=Q|{BAD_FSAN}")
    rig.venue.one("35=Z|115=A001|55=FSAN")
    assert rig.client.one("35=AI|117=Q|297=5|55=FSAN")[58] == other.one()[58]


def test_a_kill_or_a_halt_of_one_instrument_is_its_entrys(rig):
    kill(rig, symbol="FMIX")
    rig.market("FSAN", phase="halted")
    rig.client.send(mass([FMIX, FSAN, FIBX]))
    expect(rig.venue, "35=i|295=1|55=FIBX", "35=Z|55=FSAN")
    assert values(rig.client.one(), 55, 368) == "55=FMIX|368=9|55=FSAN|368=2"


@pytest.mark.parametrize("mode", ["refuse", "withdraw"])
@pytest.mark.parametrize(
    ("reason", "spoil", "change"),
    [
        ("THROTTLE", lambda rig: rest(rig, FMIX), ("", "")),
        ("KILL_SWITCH", lambda rig: (kill(rig, symbol="FIBX"), kill(rig)), ("", "")),
        ("OPEN_BREAK", lambda rig: rig.open_break(member="A001"), ("", "")),
        ("VENUE_UNAVAILABLE", lambda rig: set_congested(rig.venue, True), (BAD_FSAN, FSAN)),
        ("UNKNOWN_OPERATOR", lambda rig: None, ("35=i", "35=i|50=WHO")),
        ("INVALID_ORDER", lambda rig: None, ("295=1", "295=2")),
        ("INVALID_ORDER", lambda rig: None, ("311=U2", "311=U2|133=1")),
    ],
)
def test_a_fault_of_the_whole_message_names_no_entry(make_rig, mode, reason, spoil, change):
    rig = make_rig(
        client=f'on_bad_quote = "{mode}"',
        venue='on_break = "block"',
        tables="[member.A001.limits]\nmax_messages_per_second = 2",
    )
    rest(rig, FSAN)
    spoil(rig)
    rig.venue.take()
    rig.client.send(mass([FIBX], [BAD_FSAN]).replace(*change))
    told = rig.client.one("35=b|297=5")
    assert told.reason == reason and not {55, 296} & dict(told.fields).keys()
    assert not any(name in told[58] for name in ("FIBX", "FSAN"))
    assert (recent(rig), rig.venue.take()) == ([("", reason)], [])


@pytest.mark.parametrize(
    "message",
    [
        mass([FMIX], [BAD_FSAN]).replace("296=2", "296=1"),
        mass([FMIX], [BAD_FSAN]).replace("295=1", "295=2", 1).replace("295=1", "295=0"),
        mass([FMIX, BAD_FSAN]).replace("296=1|302=S1|", ""),
        mass([BAD_FIBX, "55=FSAN|134=1", FSAN]),
        mass([FSAN, FMIX, BAD_FSAN]),
    ],
)
def test_what_could_be_read_two_ways_changes_nothing(rig, message):
    rig.client.send(message)
    assert rig.client.one("35=b|297=5").reason == "INVALID_ORDER"
    assert (len(recent(rig)), rig.venue.take(), rig.usage()[0]) == (1, [], 3)


def test_a_message_sent_again_withdraws_nothing(rig):
    rig.client.send(mass([FMIX, BAD_FSAN]).replace("35=i", "35=i|97=Y"))
    assert rig.venue.take() + rig.client.take() + recent(rig) == []


def test_a_resend_after_a_restart_has_only_the_good_entries(rig):
    rig.client.send(mass([BAD_FSAN, FMIX]))
    sent, _ = rig.venue.take()
    rig.restart()
    rig.venue.take()
    rig.venue.send(f"35=2|7={sent[34]}|16=0")
    again, cancel, *_ = rig.venue.take()
    assert values(again, 35, 43, 295, 55, 132, 134) == f"35=i|43=Y|295=1|{FMIX}"
    assert cancel.has("35=Z|55=FSAN")


def test_old_quotes_are_withdrawn_once_the_venue_is_back(rig):
    rig.venue.disconnect()
    rig.client.send(mass([BAD_FSAN]))
    rig.restart()
    rig.venue.one("35=Z|55=FSAN")


def test_a_long_list_has_every_entry_and_a_bounded_text(rig):
    rig.client.send(mass([FMIX, *(f"55=X{number}|134=0" for number in range(200))]))
    told = rig.client.one("297=0|295=200")
    assert len(told[58]) < 4100 and told[58].endswith(" more")


def test_a_long_entry_id_is_its_entrys_fault(rig):
    rig.client.send(mass([FMIX, FSAN]).replace("e2", "e" * 129))
    expect(rig.venue, "35=i|295=1|55=FMIX", "35=Z|55=FSAN")


def test_a_reload_changes_the_mode(rig):
    rig.write_files(tables=SECOND_CLIENT)
    rig.reload()
    rig.client.send(mass([FMIX, BAD_FSAN]))
    assert (rig.client.one("297=5").reason, rig.venue.take()) == ("VOLUME_FILTER", [])


def test_a_sweep_is_its_underlyings_and_a_block_the_whole_messages(make_rig):
    limits = "[member.A001.limits]\nmax_swept_lots = 1\nmax_executions = 1"
    rig = make_rig(client=WITHDRAW, tables=limits)
    rig.client.send(mass([FSAN]))
    fill = "35=8|37={0}|11={0}|17={0}|150=F|39=2|54=1|{1}"
    rig.venue.send(fill.format(rig.venue.one()[299], "55=FSAN|32=3|31=1.99"))
    rig.client.send(mass([FSAN, FIBX]))
    rig.venue.send(fill.format(rig.venue.one("295=1|55=FIBX")[299], "55=FIBX|32=1|31=14990"))
    rig.client.send(mass([FMIX]))
    assert recent(rig) == [("FSAN", "QUOTE_PROTECTION"), ("", "EXECUTION_THROTTLE")]


def test_each_bad_entry_counts_for_the_party_whose_limit_it_met(make_rig):
    rig = make_rig(client=WITHDRAW, tables="[member.A001.limits]\nmax_order_lots = 2")
    rig.client.send(mass([FMIX, FSAN]))
    rig.client.send(mass([BAD_FIBX, FSAN]))
    refused, _ = rig.engine.breaches(rig.engine.names.parties.find(Party("A001")))
    assert refused == {"ORDER_SIZE": 2}
