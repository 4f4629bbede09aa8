"""What must hold once the contrary venue is quiet, worked out from its ledger."""

from tests.simulation.audit import count_positions
from tests.simulation.market import ORIGIN, legs_of


def check_breaks(breaks, ledger):
    """A break that nothing called for would excuse any fault, so it is one itself.

    Refusals and lost links can always leave the gateway unanswered, but that excuses nothing.
    """
    found = {(row.kind, row.member, row.symbol) for row in breaks}
    assert ledger.breaks_due <= found, f"in silence: no break for {ledger.breaks_due - found}"
    for row in breaks:
        is_due = row.kind == "unanswered" or (row.kind, row.member, row.symbol) in ledger.breaks_due
        assert is_due or (row.member, row.symbol) in ledger.unknowable, f"needless break: {row}"


def check_positions(positions, breaks, ledger):
    """Returns how many differ for a reason that a break gives."""
    excused = ledger.unknowable & {(row.member, row.symbol) for row in breaks}
    excused |= {(member, leg) for member, symbol in excused for leg in legs_of(symbol)}
    counted, differing = count_positions(ledger), 0
    for key in positions | counted:
        (member, _), symbol = key
        row = positions.get(key, [0, 0, 0])
        if row != counted[key]:
            truth = [int(lots) for lots in counted[key]]
            assert (member, symbol) in excused, f"position of {key} is {row}, and truly {truth}"
            differing += 1
    return differing


def check_fills_arrive(clients, ledger):
    got = {(client.name, exec_id) for client in clients for exec_id, _, _ in client.fills}
    for order, exec_id in ledger.reported:
        assert (client_of(order), exec_id) in got, f"lost: {client_of(order)} lacks {exec_id}"


def check_killed(kill, ledger):
    for order in ledger.live:
        request = order.request
        scope = {"member": request[115], "operator": request[50], "symbol": order.symbol}
        scope["client"] = client_of(order)
        is_covered = kill.items() <= scope.items()
        assert not is_covered, f"the kill of {kill} missed {order.id} ({order.order_id})"


def client_of(order):
    return order.request[ORIGIN].partition("-")[0]
