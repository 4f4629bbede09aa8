"""Rare races, spelled out so that they are tested whichever course the seeds take."""

BUY = "55=FIBX|54=1|38=2|40=2|44=15000"
BID = "55=FIBX|132=14990|134=2"


def test_a_cancel_is_answered_although_a_status_crosses_with_it(rig):
    order = rig.submit(f"11=1|{BUY}")
    rig.wait(6, tick=True)
    rig.venue.one("35=H")
    cancel = rig.submit("11=2|41=1|55=FIBX|54=1", type_="F")
    rig.venue.report(order, "150=I|39=0|151=2|14=0|6=0")
    rig.client.take()
    rig.venue.send(f"35=j|45={cancel[34]}|372=F|380=0")
    rig.client.one("35=9|11=2")


def reject_and_expect_a_cancel(rig, quote):
    rig.venue.send(f"35=AI|117={quote[117]}|55=FIBX|297=5")
    rig.wait(6, tick=True)
    assert "Z" in [message[35] for message in rig.venue.take()]


def test_a_quote_is_still_cancelled_if_the_one_to_replace_it_is_rejected(rig):
    first = rig.submit(f"117=1|{BID}", type_="S")
    rig.venue.send(f"35=AI|117={first[117]}|55=FIBX|297=0")
    cancel = rig.submit("117=2|298=4", type_="Z")
    rig.venue.send(f"35=3|45={cancel[34]}|372=Z|373=5")
    reject_and_expect_a_cancel(rig, rig.submit(f"117=3|{BID}", type_="S"))


def test_a_missed_quote_is_withdrawn_if_the_one_to_replace_it_is_rejected(rig):
    missed = rig.submit(f"117=1|{BID}", type_="S")
    rig.wait(31)
    second = rig.submit(f"117=2|{BID}", type_="S")
    rig.venue.send(f"35=2|7={missed[34]}|16=0")
    reject_and_expect_a_cancel(rig, second)
