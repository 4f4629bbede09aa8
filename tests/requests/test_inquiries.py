"""OrderMassStatusRequest and SecurityListRequest, which the gateway answers by itself."""

from types import SimpleNamespace

import pytest

from tests.support.dictionary import assert_valid
from tests.support.rig import INSTRUMENTS, SECOND_CLIENT

BUY = "55=FIBX|54=1|38=5|40=2|44=15000"
FIXES = ("FIX.4.4", "FIX.5.0SP2")


def ask(rig, request):
    rig.client.take()
    rig.client.send(request)
    rig.wait(0, tick=True)
    return rig.client.take()


def check(fix, messages):
    for message in messages:
        assert_valid(fix, SimpleNamespace(fields=message.fields, type=message[35]))


def symbols(fragments):
    return [value for fragment in fragments for tag, value in fragment.fields if tag == 55]


def rest_many(rig, count):
    orders = (f"35=D|11=o{number}|55=SAN|54=1|38=1|40=2|44=8" for number in range(count))
    rig.client.write(b"".join(rig.client.encode(order, rig.wall_ns) for order in orders))
    return rig.venue.take()


@pytest.mark.parametrize("fix", FIXES)
def test_each_live_order_of_the_client_is_reported_as_it_stands(make_rig, fix):
    rig = make_rig(client=f'fix = "{fix}"', tables=SECOND_CLIENT)
    (none,) = ask(rig, "35=AF|584=m|585=7")
    assert none.has("35=8|150=I|39=8|584=m|911=0|912=Y") and 11 not in none
    rig.submit(BUY, rig.peers["CLIENT2"])
    rig.venue.fill(rig.submit(f"11=done|{BUY}"))
    rig.venue.fill(rig.submit(f"11=a|1=X|{BUY}"), 2, 14999)
    rig.venue.ack(rig.submit(f"11=b|{BUY}"))
    rig.submit(f"41=b|{BUY.replace('=5', '=4')}", type_="G")
    rig.submit("11=c|55=FIBX|54=5|38=1|40=4|44=14990|99=14995")
    a, b, c = ask(rig, "35=AF|584=m|585=7")
    assert a.has("11=a|39=1|1=X|38=5|44=15000|151=3|14=2|6=14999|911=3|912=N")
    assert b.has("11=b|39=E|38=5|151=5") and c.has("11=c|39=A|54=5|99=14995|912=Y")
    assert rig.venue.take() == []
    check(fix, [none, a, b, c])


def test_the_type_narrows_the_orders(make_rig):
    rig = make_rig()
    rig.submit(f"11=a|1=X|453=1|448=77|452=3|{BUY}")
    rig.submit("11=b|55=SAN|54=2|38=1|40=2|44=8")
    for scope, ids in {
        "1|55=SAN": "b",
        "1|48=ES0B00000001": "a",
        "2|311=IBX": "a",
        "4|461=ESXXXX": "b",
        "5|167=FUT": "a",
        "7|54=2": "b",
        "7|1=X": "a",
        "8|453=1|448=OP1|452=11": "ab",
        "8|453=2|448=A001|452=1|448=77|452=3": "a",
        "8|453=1|448=A002|452=1": "-",
    }.items():
        assert "".join(m.get(11) or "-" for m in ask(rig, f"35=AF|584=m|585={scope}")) == ids, scope
    for scope in "3|460=5", "6|336=1", "1", "8":
        (refusal,) = ask(rig, f"35=AF|584=m|585={scope}")
        assert refusal.has("35=j|372=AF|379=m|380=0")
        check("FIX.4.4", [refusal])


def test_a_long_answer_waits_for_its_reader_and_is_not_journaled(make_rig):
    rig = make_rig()
    orders = rest_many(rig, 1000)
    rig.client.send("35=AF|584=m|585=7")
    first = rig.client.take()
    assert 0 < len(first) < 500
    rig.venue.cancel(orders[-1])
    rig.client.one("150=4")
    rig.engine.set_congested(rig.client.index, True)
    rig.wait(0, tick=True)
    assert rig.client.take() == []
    rig.engine.set_congested(rig.client.index, False)
    before = rig.engine.position
    rig.wait(0, tick=True)
    assert rig.engine.position - before < 5000
    reports = first + rig.client.take()
    assert [report[11] for report in reports] == [f"o{number}" for number in range(1000)]
    assert reports[-1].has("39=4|151=0|911=1000|912=Y")

    rig.restart(log_on=False)
    rig.client.log_on()
    fill, cancel, rest = ask(rig, "35=2|7=2|16=0")
    assert fill.has(f"35=4|34=2|36={cancel[34]}") and cancel.has("150=4|43=Y")
    assert rest.has(f"35=4|36={int(reports[-1][34]) + 2}")


def test_a_flood_is_refused_past_the_queue_and_forgotten_with_its_connection(make_rig):
    rig = make_rig()
    rest_many(rig, 300)
    for number in range(18):
        rig.client.send(f"35=AF|584={number}|585=7")
    assert [m[379] for m in rig.client.take() if m.has("35=j|380=4")] == ["16", "17"]
    rig.client.disconnect()
    rig.client.log_on()
    rig.wait(0, tick=True)
    assert rig.client.take() == []


@pytest.mark.parametrize("fix", FIXES)
def test_the_security_list_has_what_the_client_may_trade(make_rig, fix):
    rig = make_rig(
        instruments=INSTRUMENTS + "OLD,future,IBX,15000,2025-08-15,,,,,,1,\n",
        venue='markets = ["meff"]',
        client=f'fix = "{fix}"',
        tables="""
        [firm.limits]
        restricted = ["FMIC"]
        [member.A001.operator.OP1.limits]
        restricted = ["FMIX"]
        [member.A001.customer.PENA]
        clients = ["CLIENT1"]
        limits.restricted = ["EURUSD"]
        """,
    )
    (whole,) = ask(rig, "35=x|320=r|559=4")
    assert symbols([whole]) == ["FIBX", "FIBX2", "FSAN", "CSAN", "SIBX"]
    assert whole.has("35=y|320=r|560=0|393=5|893=Y|146=5|48=ES0B00000001|22=4|202=8|600=FIBX2")
    assert symbols(ask(rig, "35=x|320=r|559=1|167=FUT")) == ["FIBX", "FIBX2", "FSAN"]
    assert symbols(ask(rig, "35=x|320=r|559=0|55=FSAN")) == ["FSAN"]
    others = [
        ask(rig, f"35=x|{fields}|320=r")[0] for fields in ("559=3", "559=0|55=SAN", "50=X|559=4")
    ]
    assert [answer[560] for answer in others] == ["1", "2", "3"] and not symbols(others)
    check(fix, [whole, *others])


def test_a_long_list_comes_in_fragments_at_a_bounded_rate(make_rig):
    names = [f"S{number:0>60}" for number in range(6000)]
    rig = make_rig(instruments="symbol,kind,close\n" + "".join(f"{n},share,8\n" for n in names))
    fragments = ask(rig, "35=x|320=r|559=4")
    assert symbols(fragments) == names and max(len(m.raw) for m in fragments) < 8192
    assert [m[893] for m in fragments] == ["N"] * (len(fragments) - 1) + ["Y"]
    assert len({m[322] for m in fragments}) == len(fragments)
    answered = [symbols(ask(rig, f"35=x|320=r|559=0|55={names[0]}")) for _ in range(350)]
    assert answered[0] == [names[0]] and answered[-1] == []
    rig.wait(1, tick=True)
    assert symbols(rig.client.take()) == [names[0]] * 16


@pytest.mark.parametrize("request_", ["35=AF|584=m|585=7", "35=x|320=r|559=4"])
def test_a_passed_type_is_still_passed(make_rig, request_):
    rig = make_rig(venue='pass_message_types = ["AF", "x"]')
    assert ask(rig, request_) == []
    rig.venue.one(request_)
