"""An admin who makes and lifts kills and overrides on both nodes, and notes each answer."""

import itertools
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

KEPT = 4  # of each kind; older ones are lifted
CHANGES = {
    "kills": {"member": "A001", "operator": "OP2", "symbol": "FMIX"},
    "overrides": {
        "limit": "max_order_lots", "value": 15, "member": "A002", "expires": "2045-01-01T00:00:00Z",
    },
}  # fmt: skip


class Desk:
    """A change is known by its kind and its reason, which no other has."""

    def __init__(self, random, nodes, seen):
        self._random, self._nodes, self._seen = random, nodes, seen
        self._pool, self._calls, self._numbers = ThreadPoolExecutor(), {}, itertools.count()
        self._standing = {}  # with their ids
        self._in_doubt = set()  # asked for or lifted, with no word of success
        self._to_lift = []

    def submit(self, node, *request):
        return self._pool.submit(node.admin, *request)

    def work(self):
        """One call at a time to each node, whichever its role."""
        self.collect()
        if (node := self._random.choice(self._nodes)) in self._calls:
            return
        if is_lift := bool(self._to_lift) and self._random.random() < 0.7:
            change = self._to_lift.pop()
            request = "DELETE", f"/v1/{change[0]}/{self._standing[change]}"
        else:
            change = kind, reason = self._random.choice(list(CHANGES)), f"r{next(self._numbers)}"
            request = "POST", f"/v1/{kind}", CHANGES[kind] | {"reason": reason}
        self._in_doubt.add(change)
        self._calls[node] = change, is_lift, self.submit(node, *request)

    def collect(self):
        """Returns whether every call has ended."""
        for node, (change, is_lift, call) in list(self._calls.items()):
            if not call.done():
                continue
            del self._calls[node]
            status, answer = call.result()
            assert status in (200, 503, None), f"{node.name} says {status} of {change}: {answer}"
            if status == 200:
                self._in_doubt.remove(change)
                self._seen[f"{change[0]} {'lifted' if is_lift else 'made'}"] += 1
                if is_lift:
                    del self._standing[change]
                else:
                    self._standing[change] = answer["id"]
        return not self._calls

    def audit(self, listed):
        """`listed` has the primary's rows of each kind. They settle what was in doubt, for good."""
        rows = [((kind, row["reason"]), row["id"]) for kind in CHANGES for row in listed[kind]]
        twice = [change for change, n in Counter(change for change, _ in rows).items() if n > 1]
        assert not twice, f"doubled: {twice}"
        found = dict(rows)
        for change in (found.keys() | self._standing) - self._in_doubt:
            held, told = found.get(change), self._standing.get(change)
            assert held == told, f"lost: {change} has the id {held}, and the admin was told {told}"
        self._standing, self._in_doubt = found, set()
        self._to_lift = [
            change for kind in CHANGES for change in [c for c in found if c[0] == kind][:-KEPT]
        ]
        self._random.shuffle(self._to_lift)
