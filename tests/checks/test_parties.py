"""Orders that move between accounts, and whose position a close-only kill goes by."""

import pytest

from gateway.config.parties import Party
from gateway.desk.routes.kills import KillRequest
from tests.checks.listing import BUY, SELL, limit

ACCOUNTS = "".join(f"[member.A001.account.{number}]\n" for number in range(1, 18))
ALGORITHMS = "[member.A001.algorithm.X]\n[member.A001.algorithm.Y]\n"
BID = "117=Q|55=FSAN|132=2|134=2"


def buy(lots, price=15000):
    return limit("FMIX", BUY, price, lots)


def held(rig, account):
    """Open orders and open value."""
    return rig.engine.party(rig.engine.names.parties.find(Party("A001", account=account)))[:2]


def test_a_restart_holds_for_each_account_only_its_own_terms_of_a_moving_order(make_rig):
    rig = make_rig(tables=ACCOUNTS)
    rig.venue.ack(rig.submit(f"11=A|1=1|{buy(9)}"))
    rig.submit(f"41=A|1=2|{buy(2)}", type_="G")
    rig.restart()
    assert (held(rig, "1"), held(rig, "2")) == ((1, 135_000), (1, 30_000))


@pytest.mark.parametrize(("old", "new"), [("1=1", "1=2"), ("7001=X", "7001=Y")])
@pytest.mark.parametrize("lots", [1, 9])
def test_a_replace_says_whose_it_is_while_a_move_is_unanswered(make_rig, old, new, lots):
    """If the move were refused, the venue would keep it where the gateway had not judged it."""
    rig = make_rig(client="algorithm_tag = 7001", tables=ACCOUNTS + ALGORITHMS)
    rig.venue.ack(rig.submit(f"11=A|{old}|{buy(5)}"))
    move = rig.submit(f"41=A|{new}|{buy(5)}", type_="G")
    assert rig.verdict(f"41=A|{buy(lots)}", type_="G") == "UNKNOWN_ACCOUNT"
    rig.venue.report(move, "150=5|39=0|151=5|14=0|6=0")
    assert rig.verdict(f"41=A|{buy(lots)}", type_="G") == "ACCEPTED"


def test_an_account_holds_its_quote_however_many_of_another_follow_unanswered(make_rig):
    rig = make_rig(tables=ACCOUNTS)
    for account in [1] + [2] * 40:
        last = rig.submit(f"1={account}|{BID}", type_="S")
    assert held(rig, "1") == held(rig, "2") == (1, 400)
    rig.venue.send(f"35=AI|117={last[117]}|55=FSAN|297=0")
    assert (held(rig, "1"), held(rig, "2")) == ((0, 0), (1, 400))


def test_a_quote_is_refused_if_holding_it_would_free_another_account(make_rig):
    rig = make_rig(tables=ACCOUNTS)
    verdicts = [rig.verdict(f"1={account}|{BID}", type_="S") for account in range(1, 18)]
    assert verdicts == ["ACCEPTED"] * 16 + ["GATEWAY_UNAVAILABLE"]


def test_an_account_meets_only_its_own_terms_of_a_moving_order(make_rig):
    rig = make_rig(tables="[member.A001.account.1.limits]\nprevent_self_trade = true")
    rig.venue.ack(rig.submit(f"11=A|1=1|{buy(1, 14990)}"))
    rig.submit(f"41=A|1=2|{buy(1, 15010)}", type_="G")
    assert rig.verdict(f"1=1|{limit('FMIX', SELL, 15000)}") == "ACCEPTED"
    assert rig.verdict(f"1=1|{limit('FMIX', SELL, 14990)}") == "SELF_TRADE"


@pytest.mark.parametrize(("lots", "breaks"), [(6, 1), (7, 0)])
def test_a_guess_between_replaces_of_two_accounts_is_a_break(make_rig, lots, breaks):
    rig = make_rig(tables=ACCOUNTS)
    rig.venue.ack(order := rig.submit(f"11=A|1=1|{buy(5)}"))
    rig.submit(f"41=A|1=1|{buy(6)}", type_="G")
    rig.submit(f"41=A|1=2|{buy(lots)}", type_="G")
    rig.venue.report(order, "150=5|39=0|38=6|151=6|14=0|6=0")
    assert len(rig.engine.breaks()) == breaks


@pytest.mark.parametrize(("lots", "breaks"), [(5, 1), (6, 0)])
def test_a_fill_that_may_be_of_either_account_is_a_break(make_rig, lots, breaks):
    rig = make_rig(tables=ACCOUNTS)
    rig.venue.ack(order := rig.submit(f"11=A|1=1|{buy(5)}"))
    rig.submit(f"41=A|1=2|{buy(lots)}", type_="G")
    fill = "55=FMIX|54=1|38=5|150=F|39=1|32=1|31=15000|151=4|14=1|6=0"
    rig.venue.send(f"35=8|37=V{order[11]}|17=F|{fill}")
    assert len(rig.engine.breaks()) == breaks


def position(rig, account):
    rows, _ = rig.engine.positions(0, 100)
    return sum(row[3] for row in rows if row.account == account)


@pytest.mark.parametrize(("account", "breaks"), [(1, 0), (2, 1)])
def test_a_fill_that_only_a_status_shows_while_a_move_is_unanswered(make_rig, account, breaks):
    rig = make_rig(tables=ACCOUNTS)
    rig.venue.ack(order := rig.submit(f"11=A|1=1|{buy(6)}"))
    rig.submit(f"41=A|1={account}|{buy(6)}", type_="G")
    rig.venue.report(order, "150=I|39=2|151=0|14=6|6=0")
    assert len(rig.engine.breaks()) == breaks


@pytest.mark.parametrize("restarts", [False, True])
def test_a_moved_order_has_a_break_only_while_a_fill_is_missing(make_rig, restarts):
    rig = make_rig(tables=ACCOUNTS)
    rig.venue.ack(rig.submit(f"11=A|1=1|{buy(5)}"))
    move = rig.submit(f"41=A|1=2|{buy(5)}", type_="G")
    rig.venue.report(move, "150=5|39=0|151=5|14=0|6=0")
    rig.venue.report(move, "150=F|39=1|32=1|31=15000|151=2|14=3|6=0")
    if restarts:
        rig.restart()
    rig.venue.report(move, status := "150=I|39=1|151=2|14=3|6=0")
    assert len(rig.engine.breaks()) == 1
    rig.venue.report(move, "150=F|39=1|32=2|31=15000|151=3|14=2|6=0")
    rig.venue.report(move, status)
    assert (rig.engine.breaks(), position(rig, "1"), position(rig, "2")) == ([], 0, 3)


@pytest.mark.parametrize("names_replaces", [True, False])
def test_a_fill_that_a_move_overtook_is_the_old_accounts_or_a_break(make_rig, names_replaces):
    rig = make_rig(tables=ACCOUNTS)
    rig.venue.ack(order := rig.submit(f"11=A|1=1|{buy(5)}"))
    move = rig.submit(f"41=A|1=2|{buy(5)}", type_="G")
    answered = move if names_replaces else order
    rig.venue.report(answered, "150=5|39=1|38=5|151=3|14=2|6=0")
    rig.venue.report(order, "150=F|39=1|32=2|31=15000|38=5|151=3|14=2|6=0")
    rig.venue.report(answered, "150=I|39=1|38=5|151=3|14=2|6=0")
    assert len(rig.engine.breaks()) == (not names_replaces)
    assert position(rig, "1") == 2 or not names_replaces


@pytest.mark.parametrize(("account", "breaks"), [(1, 0), (2, 1)])
@pytest.mark.parametrize("lots", [2, 6])
def test_the_refusal_of_a_move_that_was_guessed_is_a_break(make_rig, account, breaks, lots):
    rig = make_rig(tables=ACCOUNTS)
    rig.venue.ack(order := rig.submit(f"11=A|1=1|{buy(5)}"))
    move = rig.submit(f"41=A|1={account}|{buy(6)}", type_="G")
    status = 1 if lots < 6 else 2
    rig.venue.report(order, f"150=F|39={status}|32={lots}|31=15000|38=6|151={6 - lots}|14={lots}")
    rig.venue.send(f"35=9|37=V{order[11]}|11={move[11]}|41={order[11]}|434=2|102=2|39={status}")
    assert len(rig.engine.breaks()) == breaks


def test_an_order_goes_back_to_its_account_when_a_guessed_move_is_denied(make_rig):
    rig = make_rig(tables=ACCOUNTS)
    rig.venue.ack(order := rig.submit(f"11=A|1=1|{buy(5)}"))
    move = rig.submit(f"41=A|1=2|{buy(6)}", type_="G")
    rig.venue.report(order, "150=F|39=1|32=2|31=15000|38=6|151=4|14=2")
    rig.venue.send(f"35=9|37=V{order[11]}|11={move[11]}|41={order[11]}|434=2|102=2|39=1")
    assert [row.account for row in rig.engine.orders(0, 9, None, None, None)[0]] == ["1"]


def test_a_move_is_not_taken_for_done_because_it_has_long_been_unanswered(make_rig):
    rig = make_rig(tables=ACCOUNTS)
    rig.venue.ack(order := rig.submit(f"11=A|1=1|{buy(5)}"))
    rig.submit(f"41=A|1=2|{buy(7)}", type_="G")
    for _ in range(12):
        rig.venue.send("35=0")
        rig.client.send("35=0")
        rig.wait(6, tick=True)
    for _ in range(2):
        rig.venue.report(order, "150=I|39=0|38=5|151=5|14=0|6=0")
    rig.venue.fill(order, 2, more="|38=5")
    assert (position(rig, "1"), position(rig, "2")) == (2, 0)


def test_the_cancel_of_a_leg_spares_another_trade_of_its_size(rig):
    def tell(trade, exec_type, traded, *parts):
        state = f"39=1|38=3|151={3 - traded}|14={traded}|6=0"
        for part in parts:
            ids = f"37=V|11={order[11]}|527={trade}"
            rig.venue.send(f"35=8|{ids}|150={exec_type}|{part}|{state}")

    order = rig.submit(limit("SIBX", BUY, -20, 3))
    legs = "442=2|55=FIBX|54=1", "442=2|55=FIBX2|54=2"
    for traded in 1, 2:
        whole = f"17=E{traded}|442=3|55=SIBX|54=1|32=1|31=-20"
        tell(f"T{traded}", "F", traded, whole, *(f"{leg}|32=1|31=15000" for leg in legs))
    tell("T2", "H", 1, "19=E2|442=3|55=SIBX|54=1", *legs)
    assert rig.positions()["FIBX"][0] == 1


@pytest.mark.parametrize(("account", "breaks"), [(1, 0), (2, 1)])
def test_legs_alone_on_both_sides_of_a_move_are_a_break(make_rig, account, breaks):
    def fill_by_legs(request, traded):
        for leg in "55=FIBX|54=1|31=15000", "55=FIBX2|54=2|31=15020":
            state = f"39=1|38={request[38]}|151={int(request[38]) - traded}|14={traded}|6=0"
            ids = f"37=V{request.get(41) or request[11]}|11={request[11]}|17=E{next(rig.ids)}"
            rig.venue.send(f"35=8|{ids}|150=F|442=2|527=T{traded}|32=1|{leg}|{state}")

    rig = make_rig(tables=ACCOUNTS)
    fill_by_legs(rig.submit(f"11=A|1=1|{limit('SIBX', BUY, -20, 3)}"), 1)
    move = rig.submit(f"41=A|1={account}|{limit('SIBX', BUY, -20, 4)}", type_="G")
    rig.venue.report(move, "150=5|39=1|38=4|151=3|14=1|6=0")
    fill_by_legs(move, 2)
    rig.venue.report(move, "150=I|39=1|38=4|151=2|14=2|6=0")
    assert len(rig.engine.breaks()) == breaks


def test_a_client_stands_for_its_customer_even_beside_an_operator(make_rig):
    rig = make_rig(
        tables='[[client]]\ncomp_id = "CLIENT2"\nmember = "A001"\noperators = ["OP1"]\n'
        '[member.A001.customer.PENA]\nclients = ["CLIENT1"]'
    )
    rig.venue.fill(rig.submit(buy(9), rig.peers["CLIENT2"]))
    rig.venue.fill(rig.submit(limit("FMIX", SELL, 15000, 2)))
    with rig:
        rig.desk.do("kill", KillRequest(client="CLIENT1", operator="OP1", close_only=True), "risk")
    assert rig.verdict(limit("FMIX", SELL, 15000)) == "KILL_SWITCH"
    assert rig.verdict(buy(2)) == "ACCEPTED"
