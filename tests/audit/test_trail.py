"""`gateway audit` and `gateway market-making`."""

import csv
import io

from gateway.market_making.monitor import Monitor


def test_every_request_is_listed_with_its_verdict_and_time(mixed_day, gateway):
    rows = gateway("audit", mixed_day.path, "--kind", "request", "--format", "jsonl")
    assert len(rows) == 21
    assert {key: value for key, value in rows[1].items() if value} == {
        "time": "2025-09-01T08:00:02.000000000Z",
        "kind": "request",
        "type": "new",
        "id": "b",
        "session": "CLIENT1",
        "member": "A001",
        "operator": "OP1",
        "symbol": "FIBX",
        "side": "buy",
        "quantity": "1",
        "price": "15200",
        "verdict": "refused",
        "reason": "PRICE_FILTER",
        "text": "PRICE_FILTER: buy at 15200 is above 15150 (last 15000, 1.00%, I-EX-DF-04/2022)",
    }


def test_an_accepted_request_shows_the_id_that_the_venue_saw(rig, gateway):
    rig.wall_ns += 123
    order = rig.submit("11=1|55=FIBX|54=2|38=2|40=2|44=15000")
    rig.venue.fill(order, 1, 15001)
    request, fill = gateway("audit", rig.path, "--symbol", "FIBX", "--format", "jsonl")
    assert (request["gateway_id"], request["time"]) == (order[11], "2025-09-01T08:00:00.000000123Z")
    assert [fill[key] for key in ("type", "id", "operator", "side", "quantity", "price")] == [
        "fill",
        "1",
        "OP1",
        "sell",
        "1",
        "15001",
    ]


def test_admin_actions_carry_their_user(mixed_day, gateway):
    rows = gateway("audit", mixed_day.path, "--kind", "action", "--format", "jsonl")
    assert [(row["type"], row["user"]) for row in rows] == [
        *(("start", "gateway"), ("market", "tester"), ("reload", "tester"), ("override", "ana")),
        *(("kill", "ana"), ("lift_kill", "ana"), ("start", "gateway"), ("block", "gateway")),
    ]


def test_filters_narrow_the_list(mixed_day, gateway):
    def ids(*filters):
        return [
            row["id"] for row in gateway("audit", mixed_day.path, "--format", "jsonl", *filters)
        ]

    assert ids("--reason", "price_filter") == ["b", "g"]
    assert ids("--verdict", "refused", "--symbol", "FSAN") == ["g"]
    assert ids("--kind", "request", "--since", "10:00:02", "--until", "10:00:04") == [
        "b",
        "c",
        "c2",
    ]
    assert ids("--kind", "request", "--member", "A002") == []


def test_a_malformed_order_is_in_the_trail(rig, gateway):
    rig.client.send("35=D|11=1|55=FIBX|54=1|38=1e9|40=1")
    (row,) = gateway("audit", rig.path, "--kind", "report", "--format", "jsonl")
    assert (row["type"], row["id"], row["quantity"]) == ("malformed", "1", "1e9")


def test_a_clients_text_stays_text(rig, gateway):
    rig.submit("11==cmd()|55=\x1b[2J\nX|54=1|38=1|40=2|44=-5")
    arguments = "audit", rig.path, "--kind", "request"
    (row,) = csv.DictReader(io.StringIO(gateway(*arguments, "--format", "csv")))
    assert (row["id"], row["symbol"], row["price"]) == ("'=cmd()", r"\x1b[2J\nX", "-5")
    assert len(table := gateway(*arguments).splitlines()) == 3 and "\x1b" not in table[2]
    assert gateway(*arguments, "--format", "jsonl")[0]["symbol"] == "\x1b[2J\nX"


def test_order_to_trade_ratios_count_what_reached_the_book(mixed_day, gateway):
    rows = gateway("audit", mixed_day.path, "--ratios", "--format", "jsonl")
    assert [tuple(row.values()) for row in rows] == [
        ("A001", "FIBX", 6, 1, "6.00"),  # a, c, c2, e and the kill's two cancels
        ("A001", "FMIX", 7, 0, None),
        ("A001", "FSAN", 2, 0, None),
    ]


def test_the_end_of_day_report_has_the_credits(make_rig, gateway):
    rig = make_rig(tables='[member.A001]\nown_accounts = ["00P"]')
    monitor = Monitor(rig.engine)
    for ask in ("1.16007", "1.16006", "1.16007"):
        quote = rig.submit(f"117=Q|55=EURUSD|1=00P|132=1.16|133={ask}|134=1|135=1", type_="S")
        rig.venue.send(f"35=AI|117={quote[117]}|297=0")
        rig.wait(5)
        with rig:
            monitor.keep([*monitor.sample()][-1])
    assert gateway("market-making", rig.path, "--format", "csv").splitlines() == [
        "date,member,underlying,group,credits,possible,compliant",
        "2025-09-01,A001,EURUSD,all,1,3,false",
    ]
