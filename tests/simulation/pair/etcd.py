"""A model of one key in etcd, which changes only by compare-and-swap."""


class Etcd:
    def __init__(self, seen):
        self.seen = seen
        self.record, self.revision = None, 0
        self.late = []  # swaps whose senders have given up on them
        self.in_sync_before = {}  # by epoch: the stores that were in sync as it was claimed

    def swap(self, revision, record):
        if revision != self.revision:
            self.seen["swap that lost"] += 1
            return False
        if self.record and record.epoch != self.record.epoch:
            self.in_sync_before[record.epoch] = self.record.stores
        self.seen["position offered"] += bool(record.offers)
        self.record, self.revision = record, revision + 1
        return True

    def land_late_swap(self, random):
        if self.late:
            self.seen["late swap"] += self.swap(*self.late.pop(random.randrange(len(self.late))))
