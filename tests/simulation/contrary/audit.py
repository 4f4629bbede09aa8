"""What must hold once the contrary venue is quiet: each order is right, or a break names it."""

import re
from collections import Counter, defaultdict

from gateway.audit.day import find_day
from gateway.audit.events import Trail
from gateway.journal.files import Kind, list_files
from tests.simulation.audit import count_positions
from tests.simulation.market import ORIGIN, OUTRIGHTS, legs_of
from tests.simulation.parties import FIRM, is_owner, keys_of

DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUV"
NEEDLESS = "right orders with a needless break"
NEEDLESS_IF_COMPLETE = f"{NEEDLESS}, from a complete venue"


def breaks_by_name(host):
    """The kinds of break that name each id, from the audit trail, which has every occurrence."""
    named = defaultdict(Counter)
    days = [f.date for f in list_files(host.engine.journal.folder) if f.kind is Kind.OPENING]
    for date in days if host.engine.breaks() else ():
        for event in Trail(find_day(host.data_dir, date)):
            if event.kind == "break":
                own = re.search(r"order (\w{10})\b", event.text)
                for name in [own[1]] if own else [*re.findall(r"[ve]-\d+z", event.text), None]:
                    named[name][event.type] += -1 if " withdrawn: " in event.text else 1
    return named


def check_orders(host, truth, is_complete):
    """Returns what it saw, and the members and symbols whose totals a break excuses: all of them,
    and only those of customers, accounts and algorithms."""
    unplaced = set()
    seen, excused, named = Counter(), set(truth.misled), breaks_by_name(host)
    traded, by_order_id = Counter(), defaultdict(list)
    for trade in truth.fills:
        traded[trade.order] += trade.lots
    for order in truth.orders:  # successive quotes under one OrderID are one order
        by_order_id[order.order_ids[0]].append(order)
    for row in host.engine.breaks():
        # A phone trade's amendment may come first, and what ties a fill to its order may be lost.
        if row.kind == "unknown_amendment" or (row.kind == "unknown_fill" and not is_complete):
            excused.add((row.member, row.symbol))
    for row in host.orders():
        is_named = +named[row.gateway_id] or named[None]["lost_messages"]
        if is_named and row.kind == "trade_report":  # the venue may never have taken it
            excused.add((row.member, row.symbol))
    for parts in by_order_id.values():
        order = parts[-1]
        names = [*(part.first_id for part in parts), *(id_.lstrip("x") for id_ in order.order_ids)]
        names += [next_id(order.first_id)] if order.kind == "block" else []
        kinds = set(sum((named[name] for name in names), Counter()))
        if order.kind == "phone":  # which has no id to be looked up by
            assert kinds or not is_complete, f"in silence: no break for {order}"
            excused |= set() if is_complete else {(order.request[115], order.symbol)}
            continue
        is_overfilled = order.break_due and order.filled > order.lots and is_complete
        assert kinds or not is_overfilled, f"in silence: no break for the overfill of {order}"
        ledgers = [host.ledger(part.first_id, part.side) for part in parts]
        held = sum(lots for lots, _ in ledgers), max(working for _, working in ledgers)
        true = sum(traded[part] for part in parts), order.leaves
        seen["orders judged"] += 1
        if order.has_moved or any(part.claim != order.claim for part in parts):
            seen["orders that moved"] += 1
            seen["orders that moved, with a break"] += bool(kinds)
            unplaced |= {(order.request[115], order.symbol)} if kinds else set()
        if held == true:
            if kinds - {"unanswered"} and not order.break_due:
                seen[NEEDLESS] += 1
                seen[NEEDLESS_IF_COMPLETE] += is_complete
            continue
        excused.add((order.request[115], order.symbol))
        cannot_be_asked = order.kind in ("quote", "block") or order.is_forgotten
        if cannot_be_asked and named[None]["lost_messages"]:
            kinds.add("lost_messages")  # nothing says which of these a reset has touched
        if not kinds and order.kind == "quote" and order.is_forgotten and held[0] == true[0]:
            seen["lost quotes that are still held"] += 1
            continue
        assert kinds, f"in silence: {order} has traded and works {true}, and by the book {held}"
        seen["wrong orders that a break names"] += 1
    return seen, excused, unplaced


def excused_symbols(party, excused, unplaced):
    pairs = excused | unplaced if is_owner(party) else excused
    symbols = (symbol for member, symbol in pairs if party == FIRM or member == party[0])
    return {leg for symbol in symbols for leg in legs_of(symbol)}


def check_positions(positions, truth, excuses):
    counted = count_positions(truth)
    for key in positions | counted:
        party, symbol = key
        if symbol in OUTRIGHTS and symbol not in excused_symbols(party, *excuses):
            row, true = positions.get(key, [0, 0, 0]), [int(lots) for lots in counted[key]]
            assert row == true, f"position of {key} is {row}, and truly {true}"


def check_fills_arrive(host, clients, truth):
    """At its client, or else in a break."""
    got = {(client.name, exec_id) for client in clients for exec_id, _, _ in client.fills}
    for trade, exec_ids in truth.reported.items():
        order = trade.order
        if order.kind != "phone" and (order.request[115], order.symbol) not in truth.misled:
            client = client_of(order)
            if not any(id_ is None or (client, id_) in got for id_ in exec_ids):
                named = breaks_by_name(host)
                assert any(+named[id_] for id_ in exec_ids), f"lost: {client} lacks {exec_ids}"


def check_killed(kill, truth):
    for order in truth.live:
        scope = {"symbol": order.symbol, "client": client_of(order)}
        for party in order.parties:
            scope |= keys_of(party)
        is_covered = kill.items() <= scope.items()
        assert not is_covered, f"the kill of {kill} missed {order}"


def client_of(order):
    return order.request[ORIGIN].partition("-")[0]


def next_id(id_):
    """The gateway gives a block trade's side the id after the trade's own."""
    number = int(id_, 32) + 1
    return "".join(DIGITS[number >> shift & 31] for shift in range(45, -5, -5))
