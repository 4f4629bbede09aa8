"""A real gateway with its venue and two members' clients, for the tests of its HTTP side."""

import itertools
from contextlib import ExitStack, contextmanager

from tests.support.process import Gateway, SocketVenue, write_service_config
from tests.support.rig import SECOND_CLIENT, Rig

BUY = "55=FIBX|54=1|38=1|40=2|44=15000"
MARKUP = '<img src=x onerror="alert(1)">\n\x1b[2J'
MARKET_MAKER = '[member.A002]\nown_accounts = ["00P"]\nlimits.max_open_orders = 1000\n'


class Floor:
    """`venue` answers nothing by itself. `client` is A001's, and `other` is A002's."""

    def __init__(self, gateway, venue):
        self.gateway, self.venue, self.ids = gateway, venue, itertools.count(1)
        venue.accept()
        gateway.ready()
        self.client, self.other = gateway.client(), gateway.client("CLIENT2")

    def get(self, route):
        return self.ok("GET", route)

    def ok(self, method, route, body=None):
        status, answer = self.gateway.admin(method, f"/v1/{route}", body)
        assert status == 200, answer
        return answer

    def _send(self, fields, client):
        id_ = "" if fields.startswith("11=") else f"11=C{next(self.ids)}|"
        client.send(f"35=D|{id_}{fields}|60=<NOW>")

    def rest(self, fields=BUY, client=None):
        """An order that the venue acknowledges. Returns it as the venue got it."""
        client = client or self.client
        self._send(fields, client)
        order = self.venue.receive("35=D")
        self.report(order, f"150=0|39=0|151={order[38]}|14=0|6=0")
        client.receive("35=8|150=0")
        return order

    def refusal(self, fields=BUY, client=None):
        client = client or self.client
        self._send(fields, client)
        return client.receive("35=8|150=8")

    def report(self, request, fields):
        echoed = "".join(f"|{tag}={request[tag]}" for tag in (11, 41, 55, 54) if tag in request)
        order_id = request.get(41) or request[11]
        self.venue.send(f"35=8|37=V{order_id}|17=E{next(self.ids)}{echoed}|{fields}")

    def confirm_cancel(self):
        self.report(self.venue.receive("35=F"), "150=4|39=4|151=0|14=0|6=0")

    def edit(self, old, new, name="gateway.toml"):
        path = self.gateway.config.with_name(name)
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))


@contextmanager
def open_floor(folder, tables="", approval=False, **parts):
    """With `approval`, the user of READER_TOKEN is the second person."""
    with ExitStack() as stack:
        venue = SocketVenue()
        stack.enter_context(venue.listener)
        config = write_service_config(folder, venue.port, tables=SECOND_CLIENT + tables, **parts)
        if approval:
            text = config.read_text().replace(", read_only = true", "")
            config.write_text(text.replace("[admin]", "[admin]\napproval = true"))
        floor = Floor(stack.enter_context(Gateway(config)), venue)
        for peer in (venue, floor.client, floor.other):
            stack.callback(peer.close)
        yield floor


def leave_breaks(folder, *breaks):
    """A journal with these open, each as Rig.open_break takes it, for a floor to start from."""
    rig = Rig(folder, tables=SECOND_CLIENT, log_on=False)
    for each in breaks:
        rig.open_break(*each)
    rig.stop()
