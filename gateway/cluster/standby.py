"""A node that is not the primary: it follows the one that is, and takes over when it may."""

import logging

from msgspec.structs import replace

from gateway.cluster import wire
from gateway.cluster.record import Record, Seat, vacant
from gateway.cluster.replica import Replica
from gateway.cluster.subscription import Subscription
from gateway.cluster.wire import Link, StreamError

log = logging.getLogger(__name__)

# In failovers. Only who usually wins depends on these, and never safety.
FORMER_PRIMARY_WAITS = 2  # for a standby that is still running
EMPTY_NODE_WAITS = 2  # for a node with a journal to begin the shard


class Standby:
    """Call `tick` often. After each answer from etcd, `observe` it and swap in any `proposal`."""

    def __init__(
        self, seat: Seat, replica: Replica, now_ms: int, last_known: Record | None = None
    ) -> None:
        self._seat, self._replica = seat, replica
        self._now_ms = self._heard_at_ms = now_ms
        self._has_heard = self._is_informed = False
        self._claim: Record | None = None  # while it stands, nothing is acknowledged
        self._before_claim: tuple[Record | None, int] = None, 0  # the record, and its position
        self._complaints: dict[str, str] = {}  # the latest of each event
        self.record = last_known
        self.subscription: Subscription | None = None
        self.won: Record | None = None

    @property
    def is_in_sync(self) -> bool:
        return bool(self.record and self.record.has(self._seat.node, self._replica.store.id))

    @property
    def is_foreign(self) -> bool:
        """Whether its journal is of another shard's history, which it must not cut."""
        return bool(self.record and self._replica.position and self.record.origin != self._origin)

    @property
    def address(self) -> str | None:
        """Of the primary, if it is to be followed."""
        record = self.record
        if not record or self._claim or self.is_foreign or self._may_offer:
            return None
        return None if record.primary == self._seat.node else record.address or None

    @property
    def needs_etcd(self) -> bool:
        return self._is_primary_silent() and (self.is_in_sync or not self.record)

    @property
    def hears_primary(self) -> bool:
        is_welcome = bool(self.subscription and self.subscription.welcome)
        return is_welcome and not self._is_primary_silent()

    @property
    def _may_offer(self) -> bool:
        """Its position must then stand still: an offer can reach etcd late, even after a restart.

        A primary that is running drops it, and it joins anew.
        """
        return self.is_in_sync and self._replica.store.may_lack_tail

    @property
    def _origin(self) -> str:
        return self._replica.store.origin or self._replica.store.id

    # The stream.

    def connected(self, link: Link, address: str, nonce: bytes) -> Subscription | None:
        self.drop()
        if self.record and address == self.address:
            self._replica.join(self.record.origin)
            self.subscription = Subscription(
                link, self._seat, self._replica, self.record.epoch, nonce
            )
        else:
            link.close()
        return self.subscription

    def received(self, subscription: Subscription, data: bytes) -> None:
        """Raises JournalError if the replica has to be opened again."""
        if subscription is not self.subscription:
            return
        try:
            subscription.received(data)
        except StreamError as error:
            self.complain("stream_ended", str(error))
            self.drop()
            return
        if subscription.is_leaving:
            self._has_heard, self._heard_at_ms = False, self._now_ms - self._seat.failover_ms
            self.drop()
        elif subscription.welcome:
            self._has_heard = True
            self._complaints.clear()
            if self._replica.position >= subscription.welcome.position:
                self._replica.trust_tail()

    def drop(self) -> None:
        if subscription := self.subscription:
            self.subscription = None
            subscription.link.close()

    def leave(self) -> None:
        """Tells the primary not to wait for its silence."""
        if self.subscription and self.subscription.welcome:
            self.subscription.link.write(wire.message(wire.LEAVING))
        self.drop()

    def tick(self, now_ms: int) -> None:
        self._now_ms = now_ms
        if subscription := self.subscription:
            self._has_heard |= subscription.has_heard
            subscription.has_heard = False
            subscription.acknowledge()
        if self._has_heard:
            self._heard_at_ms, self._has_heard = now_ms, False

    def complain(self, event: str, detail: str) -> None:
        """Once, however often it tries again."""
        if detail != self._complaints.get(event):
            self._complaints[event] = detail
            log.warning(event, extra={"detail": detail})

    # The record.

    def observe(self, record: Record | None, *, is_new: bool) -> None:
        """`is_new` means that it has been written since the last time, by anyone."""
        before, self.record = self.record, record
        if record and record == self._claim:
            self.won = record
        elif is_new:
            self._claim = None  # it can no longer succeed
        if not self._is_informed or (record and record.epoch) != (before and before.epoch):
            self._is_informed, self._heard_at_ms = True, self._now_ms
            if record and record.epoch:
                self.drop()
        if self._may_offer:
            self.drop()
        if self.is_foreign:
            self.complain(
                "foreign_journal",
                "data_dir has a journal that this shard did not write, and nothing was changed: "
                "move it away to follow the primary, or see `gateway ctl force-primary`",
            )

    def proposal(self) -> Record | None:
        """Raises JournalError if the replica has to be opened again."""
        if self.won or not self._is_informed:
            return None
        if self._claim:
            return self._claim
        record, replica, node = self.record, self._replica, self._seat.node
        if record is None:
            if replica.store.origin:
                return vacant(replica.store.origin)
            return self._stake() if replica.position or self._is_primary_silent() else None
        if not self._is_primary_silent():
            return None
        if not self.is_in_sync:
            self.complain("cannot_take_over", "the primary is silent, and this node is not in sync")
            return None
        others = [record.offers.get(name) for name in record.in_sync if name != node]
        has_most = all(offer is not None and offer <= replica.position for offer in others)
        if has_most or not replica.store.may_lack_tail:
            return self._stake()
        self.complain("cannot_take_over", "after an unclean reboot, another node may have more")
        if record.offers.get(node) == replica.position:
            return None
        return replace(record, offers={**record.offers, node: replica.position})

    def way_back(self) -> tuple[Record, Record] | None:
        """Once it will not lead: its claim, and what may replace that if it is still the record.

        With nothing journaled since, it has released nothing, so whoever was in sync still is.
        """
        claim, (before, position) = self._claim, self._before_claim
        if not (claim and before) or before.in_sync == claim.in_sync:
            return None
        if self._replica.position != position:
            return None
        return claim, replace(before, epoch=claim.epoch + 1, primary="", address="")

    def as_primary(self) -> Record:
        node, store = self._seat.node, self._replica.store
        return Record(
            epoch=self.record.epoch + 1 if self.record else 1,
            primary=node,
            in_sync=(node,),
            stores={node: store.id},
            address=self._seat.address,
            origin=self._origin,
        )

    def _stake(self) -> Record:
        self.drop()
        self._replica.engine.journal.flush()  # once it has won, no other node's copy counts
        self._claim, self._before_claim = self.as_primary(), (self.record, self._replica.position)
        return self._claim

    def _is_primary_silent(self) -> bool:
        record, node = self.record, self._seat.node
        if record is None:
            waits = EMPTY_NODE_WAITS
        elif record.in_sync == (node,):
            waits = 0
        elif self.subscription and self.subscription.is_pausing:
            waits = wire.PAUSE_FAILOVERS
        else:
            waits = FORMER_PRIMARY_WAITS if record.primary == node else 1
        silence_ms = self._now_ms - self._heard_at_ms
        return not self._has_heard and silence_ms >= waits * self._seat.failover_ms
