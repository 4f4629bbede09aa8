"""Every pairing of versions. All that the gateway sends is held to the stock dictionaries."""

import itertools
from types import SimpleNamespace

import pytest

from tests.support.conversation import BUY, VERSIONS, execution, expect, refusals, request
from tests.support.dictionary import assert_valid

# What only that version's reports have.
OWN_FIELDS = {
    "FIX.4.2": "|109=CLIENT|76=BROKER|47=A",
    "FIX.4.4": "|453=1|448=X|447=D|452=3|851=2",
    "FIX.5.0SP2": "|453=1|448=X|447=D|452=3|1057=Y|880=M1|1138=1",
}


def valid(peer, *literals):
    messages = expect(peer, *literals)
    for message in messages:
        assert_valid(peer.fix, SimpleNamespace(type=message[35], fields=message.fields))
    return messages[0]


@pytest.fixture
def pair(make_rig):
    return lambda client, venue: make_rig(client=f'fix = "{client}"', venue=f'fix = "{venue}"')


@pytest.fixture(params=itertools.product(VERSIONS, VERSIONS), ids=" to ".join)
def rig(request, pair):
    return pair(*request.param)


def test_an_order_s_whole_life(rig):
    client, venue = rig.client, rig.venue

    def report(answered, kind, status, more, ids):
        venue.report(answered, f"{execution(venue.fix, kind, status)}|6=14990|{more}")
        valid(client, f"35=8|{ids}|{execution(client.fix, kind, status)}")
        return rig.positions()["FIBX"][:2]

    client.send(request("D", "1"))
    order = valid(venue, "35=D")
    assert report(order, "0", "0", "151=3|14=0", "11=1") == (0, 3)
    fill = "17=F1|32=2|31=14990|151=1|14=2" + OWN_FIELDS[venue.fix]
    assert report(order, "F", "1", fill, "11=1|32=2") == (2, 1)
    assert report(order, "G", "1", "17=F2|19=F1|32=1|31=14990|151=2|14=1", "19=F1") == (1, 2)
    assert report(order, "H", "0", "19=F2|32=1|31=14990|151=3|14=0", "19=F2") == (0, 3)
    client.send(request("H", None, "1"))
    assert report(valid(venue, "35=H"), "I", "0", "151=3|14=0", "11=1") == (0, 3)

    client.send(request("G", "2", "1"))
    replace = valid(venue, "35=G")
    replaced = {fix: execution(fix, "5", "5" if fix == "FIX.4.2" else "0") for fix in VERSIONS}
    venue.report(replace, f"{replaced[venue.fix]}|151=4|14=0|6=0")
    valid(client, f"35=8|11=2|41=1|{replaced[client.fix]}")
    client.send(request("F", "3", "2"))
    cancel, why = valid(venue, "35=F"), 2 if venue.fix == "FIX.4.2" else 99
    venue.send(f"35=9|37=V|11={cancel[11]}|41={cancel[41]}|39=0|434=1|102={why}")
    valid(client, "35=9|11=3|41=2|434=1")
    del replace.fields[[tag for tag, _ in replace.fields].index(41)]
    assert report(replace, "F", "2", "32=4|31=14990|151=0|14=4", "11=2") == (4, 0)


def test_quotes_and_their_cancels(rig):
    client, venue = rig.client, rig.venue
    for type_, status in (("S", 0), ("i", 0), ("Z", 1)):
        client.send(request(type_, type_))
        quote = valid(venue, f"35={type_}")
        is_ack = type_ == "i" or venue.fix == "FIX.4.2"
        venue.send(f"{'35=b' if is_ack else '35=AI|55=FIBX'}|117={quote[117]}|297={status}")
        valid(client, f"117={type_}|297={status}")
    assert rig.usage()[0] == 0


def test_what_the_gateway_sends_by_itself(rig):
    rig.client.send(request("D", "1"))
    rig.venue.take()
    rig.wait(6, tick=True)
    status = valid(rig.venue, "35=H")
    rig.venue.report(status, execution(rig.venue.fix, "I", "8") + "|103=5|151=0|14=0|6=0")
    valid(rig.client, "35=8|11=1|150=8|39=8")
    rig.write_files(
        client=f'fix = "{rig.client.fix}"\ncancel_on_disconnect = true',
        venue=f'fix = "{rig.venue.fix}"',
    )
    rig.reload()
    rig.client.send(request("D", "2"))
    rig.venue.take()
    rig.client.disconnect()
    valid(rig.venue, "35=F")


@pytest.mark.parametrize("fix", VERSIONS)
def test_every_refusal_is_valid(pair, fix):
    client = pair(fix, "FIX.4.4").client
    for literal, replies, code in refusals(fix):
        client.send(literal)
        assert valid(client, *replies).reason == code
    for _ in range(2):  # the second time, as duplicates
        client.send(request("D", "1").replace("44=14990", "44=16000"))
        client.send(request("F", "2", "1"))
        client.send(request("i", "3").replace("134=1", "134=999"))
        valid(client, "35=8|39=8", "35=9", "35=b|297=5")


@pytest.mark.parametrize(("client", "venue"), list(itertools.product(VERSIONS[1:], VERSIONS)))
def test_a_message_that_the_venue_s_version_lacks_is_refused(pair, client, venue):
    rig = pair(client, venue)
    for type_, symbol, replies in (("AB", "SIBX", 1), ("AE", "FIBX", 1), ("s", "FIBX", 2)):
        rig.client.send(request(type_, type_, symbol=symbol))
        if venue == "FIX.4.2":
            text = "58=INVALID_ORDER: the venue's FIX version has no such message"
            valid(rig.client, *[text] * replies)
            assert rig.venue.take() == []
        else:
            valid(rig.venue, f"35={type_}")


def test_fix_4_2_gets_what_it_requires_and_nothing_that_it_lacks(pair):
    rig = pair("FIX.5.0SP2", "FIX.4.2")
    rig.client.send(f"35=D|11=1|453=1|448=OP1|447=D|452=11|{BUY}|1138=1|541=20250919|60=<NOW>")
    valid(rig.venue, "35=D|50=OP1|21=1|111=1")


def test_user_defined_tags_cross_versions(pair):
    rig = pair("FIX.4.2", "FIX.5.0SP2")
    order = rig.submit(f"{BUY}|9001=out")
    assert order.has("8=FIXT.1.1|9001=out")
    rig.venue.fill(order, more="|9002=back")
    rig.client.one("8=FIX.4.2|9002=back")
