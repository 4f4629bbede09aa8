"""A client that also sends what only the contrary venue takes."""

from tests.simulation import client
from tests.simulation.market import BUY, CONTRACTS, ORIGIN, SELL


class Client(client.Client):
    def trade(self):
        others = [self.enter_stop, self.mass_quote, self.mass_quote, self.replace_alike]
        if self.fix != "FIX.4.2":
            others += [self.report_block, self.cross]
        if self.random.random() < 0.25:
            self.random.choice(others)()
        else:
            super().trade()

    def enter_stop(self):
        id_, side, close = self._next_id(), self.random.choice((BUY, SELL)), CONTRACTS["FMIX"].close
        price = close + (5 if side == BUY else -5)
        order = self.live[id_] = client.Order(id_, "FMIX", side, price, id_)
        self._request("D", order, f"38={self._lots()}|40=4|44={price}|99={price}")

    def replace_alike(self):
        """Several at once, some of which ask for the same."""
        if self.live:
            order = self.random.choice(list(self.live.values()))
            for lots in self.random.choices((self._lots(), self._lots()), k=3):
                replaced, order.latest_id = order.latest_id, self._next_id()
                self._request("G", order, f"41={replaced}|38={lots}|40=2|44={order.price}")

    def mass_quote(self):
        id_, entries = self._next_id(), []
        for symbol in self.random.sample(list(CONTRACTS), 2):
            bid, sizes = self._price(symbol, BUY), f"134={self._lots()}|135={self._lots()}"
            entries.append(f"299={id_}|55={symbol}|132={bid}|133={bid + 2}|{sizes}")
        self._send_own(
            "i", f"117={id_}|{ORIGIN}={id_}{self._claim()}|296=1|302=1|295=2|{'|'.join(entries)}"
        )

    def report_block(self):
        id_, side = self._next_id(), self.random.choice((BUY, SELL))
        sides = f"552=1|54={side}{self._claim()}"
        self._send_own("AE", f"571={id_}|{ORIGIN}={id_}|55=FIBX|32=60|31=15000|{sides}")

    def cross(self):
        id_ = self._next_id()
        sides = f"552=2|54=1|11={id_}|38=60{self._claim()}|54=2|11={id_}/|38=60{self._claim()}"
        self._send_own("s", f"548={id_}|{ORIGIN}={id_}|549=1|55=FIBX|40=2|44=15000|{sides}")

    def id_in(self, report):
        ids = (report.get(tag, "").rstrip("/") for tag in (11, 117, 572, 571))
        id_ = next(filter(None, ids), None)
        assert id_, f"{self.name} got a report with no id: {report}"
        return id_

    def _send_own(self, type_, fields):
        self.requests[self._next_id()] = (type_, None)
        self.send(f"35={type_}|{fields}")
