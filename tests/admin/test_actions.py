"""Kill scopes, trades made elsewhere, and ending one order."""

import json
from decimal import Decimal

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.config.parties import Party
from gateway.desk.routes.kills import KillRequest
from gateway.desk.routes.orders import CancelRequest
from gateway.desk.routes.positions import TradeRequest
from gateway.errors import ConfigError, JournalError, NotFoundError
from tests.support.rig import INSTRUMENTS, SECOND_CLIENT

DAY = 86_400
CASH = """[[venue]]
name = "cash"
connect = ["127.0.0.1:1"]
sender = "GATEWAY"
target = "CASH"
markets = ["sibe"]
members = ["A001"]
"""


def order(side, lots, symbol="FSAN", price=2):
    return f"55={symbol}|54={1 if side == 'buy' else 2}|38={lots}|40=2|44={price}"


def kill(rig, **scope):
    with rig:
        return rig.desk.do("kill", KillRequest(**scope), "ana")


def book(rig, change, **more):
    fields = {"member": "A001", "symbol": "FSAN", "reason": "give-up"} | more
    with rig:
        return rig.desk.do("book_trade", TradeRequest(change=change, **fields), "ana")


def cancel(rig, id_, force=False):
    with rig:
        return rig.desk.do("cancel_order", CancelRequest(gateway_id=id_, force=force), "ana")


def rest(rig, fields):
    rig.venue.ack(sent := rig.submit(fields))
    return sent


def run(rig, command, *words):
    result = CliRunner().invoke(main, [command, str(rig.path), *words], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def audit(rig, *words):
    return [*map(json.loads, run(rig, "audit", "--format", "jsonl", *words).splitlines())]


def now_and_later(rig):
    yield
    rig.restart()
    yield
    run(rig, "replay")
    rig.stop()
    rig.wait(DAY)
    rig.start()
    for peer in rig.peers.values():
        peer.log_on()
    yield
    run(rig, "replay")


@pytest.mark.parametrize(
    ("scope", "cause"),
    [
        ({"underlying": "NONE"}, "underlying: there is no"),
        ({"venue": "CLIENT1"}, "venue: there is no"),
        ({"member": "A001", "client": "CLIENT2"}, "no order can have"),
        ({"operator": "OP1", "client": "CLIENT2"}, "no order can have"),
        ({"symbol": "FIBX", "underlying": "SAN"}, "no order can have"),
        ({"venue": "cash", "underlying": "IBX"}, "no order can have"),
        ({"venue": "cash", "symbol": "FSAN"}, "no order can have"),
        ({"venue": "cash", "member": "A002"}, "no order can have"),
    ],
)
def test_a_kill_that_can_cover_nothing_is_refused(make_rig, scope, cause):
    rig = make_rig(venue='markets = ["meff"]\n', tables=SECOND_CLIENT + CASH)
    with pytest.raises(ConfigError, match=cause):
        kill(rig, **scope)
    assert not rig.engine.kills.active


def test_a_kill_covers_an_underlying_at_one_venue(make_rig):
    rig = make_rig(venue='markets = ["meff"]\n', tables=CASH)
    assert kill(rig, underlying="san", venue="meff").underlying == "SAN"
    for _ in now_and_later(rig):
        assert rig.verdict(order("buy", 1)) == "KILL_SWITCH"
        assert rig.verdict(order("buy", 1, "FIBX", 15000)) == "ACCEPTED"
        rig.client.send(f"35=D|11=S{next(rig.ids)}|{order('buy', 1, 'SAN', 8)}|60=<NOW>")
        assert rig.peers["cash"].take()[-1].has("35=D|55=SAN")


def test_a_client_that_was_removed_can_still_be_killed(make_rig):
    rig = make_rig(tables=SECOND_CLIENT)
    rig.venue.ack(sent := rig.submit(order("buy", 1), rig.peers["CLIENT2"]))
    rig.write_files()
    rig.reload()
    kill(rig, client="CLIENT2", member="A002")
    rig.wait(0, tick=True)
    assert rig.venue.one("35=F")[41] == sent[11]


def test_close_only_cancels_the_rest_and_lasts(make_rig):
    rig = make_rig()
    book(rig, 10)
    closing, opening = rest(rig, order("sell", 10)), rest(rig, order("buy", 1, price="1.99"))
    kill(rig, close_only=True)
    rig.wait(0, tick=True)
    rig.venue.cancel(rig.venue.one(f"35=F|41={opening[11]}"))
    rig.venue.cancel(closing)
    for _ in now_and_later(rig):
        assert rig.verdict(order("buy", 1)) == rig.verdict(order("sell", 11)) == "KILL_SWITCH"
        rig.venue.cancel(rest(rig, order("sell", 10)))


def test_a_trade_made_elsewhere_uses_the_limit_and_lasts(make_rig):
    rig = make_rig(tables="[member.A001.limits]\nmax_position = 10\n")
    book(rig, -4, operator="OP1")
    book(rig, -3)
    for _ in now_and_later(rig):
        assert rig.positions(operator="OP1") == {"FSAN": (-4, 0, 0)}
        assert rig.verdict(order("sell", 4)) == "POSITION_LIMIT"
        rig.venue.cancel(rest(rig, order("sell", 3)))


def test_its_price_counts_toward_a_loss(make_rig):
    rig = make_rig(tables="[member.A001.limits]\nmax_loss = 100\n")
    book(rig, 1, price=Decimal(3))
    assert rig.verdict(order("buy", 1)) == "ACCEPTED"
    book(rig, 1, price=Decimal("2.0001"))
    assert rig.verdict(order("buy", 1)) == "LOSS_LIMIT"
    run(rig, "replay")


def test_it_is_an_action_in_the_trail_and_no_trade_in_the_ratios(make_rig):
    rig = make_rig()
    rig.venue.fill(rig.submit("1=ACC|" + order("buy", 1)), more="|17=X9|1=ACC")
    book(rig, -7)
    *_, fill, trade = audit(rig)
    assert (fill["exec_id"], fill["order_id"][0], fill["account"]) == ("X9", "V", "ACC")
    keys = ("type", "user", "member", "symbol", "side", "quantity")
    assert [trade[key] for key in keys] == ["book_trade", "ana", "A001", "FSAN", "sell", "7"]
    assert Decimal(trade["price"]) == 2
    assert [(row["orders"], row["trades"]) for row in audit(rig, "--ratios")] == [(1, 1)]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"change": 0}, "change"),
        ({"member": "A009"}, "member"),
        ({"operator": "OP2"}, "operator"),
        ({"symbol": "NONE"}, "symbol"),
        *(({"price": Decimal(price)}, "price") for price in ("0", "NaN", "1e10", "1e-9")),
    ],
)
def test_a_bad_trade_books_nothing(make_rig, fields, cause):
    rig = make_rig(tables=SECOND_CLIENT)
    with pytest.raises(ConfigError, match=cause):
        book(rig, **{"change": 1} | fields)
    assert rig.positions() == {}


def test_no_trade_is_booked_into_the_journals_reserve(make_rig):
    rig = make_rig()
    rig.engine.journal.has_failed = True
    with pytest.raises(JournalError, match="not booked"):
        book(rig, 1)
    rig.engine.journal.has_failed = False
    assert rig.positions() == {}


def test_one_order_is_cancelled_even_across_a_restart(make_rig):
    rig = make_rig()
    first, _ = rest(rig, order("buy", 1)), rest(rig, order("buy", 2))
    rig.venue.disconnect()
    assert [row.quantity for row in cancel(rig, first[11])] == [1]
    rig.restart()
    rig.wait(1, tick=True)
    assert [message[41] for message in rig.venue.take() if message[35] == "F"] == [first[11]]


def test_a_write_off_frees_the_limit_and_a_later_fill_counts(make_rig):
    rig = make_rig(tables="[member.A001.limits]\nmax_position = 10\n")
    stuck = rest(rig, "11=stuck|" + order("buy", 10))
    assert rig.verdict(order("buy", 1)) == "POSITION_LIMIT"
    cancel(rig, stuck[11], force=True)
    rig.restart()
    rig.venue.cancel(rest(rig, order("buy", 10)))
    for id_ in (stuck[11], "", "ñ" * 5, "V" * 10):
        with pytest.raises(NotFoundError):
            cancel(rig, id_)
    rig.venue.fill(stuck)
    assert "ana: write_off, stuck" in run(rig, "explain", "stuck")
    for _ in now_and_later(rig):
        assert rig.verdict(order("buy", 1)) == "POSITION_LIMIT"


def test_a_refusal_with_no_known_operator_is_in_the_trail(make_rig):
    rig = make_rig()
    rig.client.send(f"35=D|50=NOBODY|11=x|{order('buy', 1)}|60=<NOW>")
    (row,) = audit(rig, "--verdict", "refused")
    assert (row["member"], row["reason"]) == ("A001", "UNKNOWN_OPERATOR")
    assert "UNKNOWN_OPERATOR" in run(rig, "explain", "x")
    assert audit(rig, "--ratios") == []


def test_the_trail_gives_each_limit_that_the_files_changed(make_rig):
    def limits(lots, more=""):
        product = f'{{ underlying = "SAN", max_position = {lots} }}'
        return f"[member.A001.limits]\nproducts = [{product}]\n{more}"

    def changes(type_):
        (row,) = (row for row in audit(rig) if row["type"] == type_)
        return {tuple(map(str, change.values())) for change in json.loads(row["text"])}

    rig = make_rig(tables=limits(5, "max_loss = 100"))
    rig.write_files(top='shadow = ["THROTTLE"]', tables=limits(6))
    rig.reload()
    assert changes("reload") == {
        ("shadow", "all", "[]", "['THROTTLE']"),
        ("max_loss", "A001", "100", "None"),
        ("max_position", "A001 SAN", "5", "6"),
    }
    rig.write_files(top='shadow = ["THROTTLE"]', tables=limits(7))
    rig.restart()
    assert changes("change_limits") == {("max_position", "A001 SAN", "6", "7")}
    assert "max_position = 7 in SAN" in run(rig, "rules", "FSAN")
    assert "max_position" not in (other := run(rig, "rules", "FIBX"))
    assert "gateway ctl overrides" in other


def test_a_spread_is_booked_only_once_its_legs_have_prices(make_rig):
    rig = make_rig(
        instruments=INSTRUMENTS.replace("IBX,15020", "IBX,"),
        tables="[member.A001.limits]\nmax_loss = 1000",
    )
    with pytest.raises(ConfigError, match="its leg FIBX2 has no price"):
        book(rig, -1, symbol="SIBX", price=Decimal(-20))
    assert rig.positions() == {}
    rig.market("FIBX2", last=15017)
    book(rig, -1, symbol="SIBX", price=Decimal(-20))
    assert rig.engine.party(rig.engine.names.parties.index(Party("A001"))).loss == 30
