"""A model of one key in etcd, which changes only by compare-and-swap."""


class Etcd:
    def __init__(self, seen):
        self.seen = seen
        self.record, self.revision, self._writes = None, 0, 0
        self.late = []  # swaps whose senders have given up on them
        self.in_sync_before = {}  # by epoch: the stores that were in sync as it was claimed

    def swap(self, revision, record):
        if revision != self.revision:
            self.seen["swap that lost"] += 1
            return False
        if self.record and record.epoch != self.record.epoch:
            self.in_sync_before[record.epoch] = self.record.stores
        self.seen["position offered"] += bool(record.offers)
        self._writes += 1
        self.record, self.revision = record, self._writes
        return True

    def lose_data(self):
        self.seen["etcd's data lost"] += 1
        self.record, self.revision = None, 0
        self.late.clear()

    def land_late_swap(self, random):
        if self.late:
            self.seen["late swap"] += self.swap(*self.late.pop(random.randrange(len(self.late))))
