"""The primary: it ships its journal, and holds each effect until every node in sync has it."""

import logging
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from msgspec.structs import replace

from gateway._core import Follower, Gate
from gateway.cluster import wire
from gateway.cluster.feed import CATCH_UP_BYTES, LIVE_BYTES, Feed
from gateway.cluster.record import Record, Seat
from gateway.cluster.wire import Link, StreamError
from gateway.engine.engine import Engine
from gateway.errors import JournalError

log = logging.getLogger(__name__)

MAX_FEEDS = 16
PATIENCE = 3  # in failovers: how long it holds its output for a node that etcd will not let it drop
NEVER = 2**64 - 1  # a position


class Awaited(Follower):
    """A node whose acknowledgements are waited for. It is in sync, or on its way there."""

    def __init__(self, feed: Feed, now_ms: int) -> None:
        self.store, self.acknowledged = feed.hello.store, feed.acknowledged
        self.joined_at = feed.sent  # all that was released without it lies before this position
        self.heard_at_ms, self.has_spoken = now_ms, True
        self.may_be_in_record = False  # from when a swap is tried, whose outcome can be unknown
        self.feed, feed.follower = feed, self


class Primary:
    """Call `tick` often. After each answer from etcd, `observe` it and swap in any `proposal`."""

    def __init__(
        self, seat: Seat, engine: Engine, record: Record, now_ms: int, *, is_recorded: bool = True
    ) -> None:
        self._seat, self._engine, self.record, self._now_ms = seat, engine, record, now_ms
        self._is_forced, self._is_recorded = not is_recorded, is_recorded
        self._feeds: list[Feed] = []
        self._awaited: dict[str, Awaited] = {}
        self.gate = Gate(engine, self.ship)  # holds the sessions' output
        self._held: deque[tuple[int, Callable[[], object]]] = deque()  # every other effect
        self._is_pausing = False
        self._paused_at_ms = self._resumed_at = 0  # the second is a position
        self.ended: str | None = None  # why it is no longer the primary

    @property
    def released(self) -> int:
        return self.gate.released

    @property
    def standbys(self) -> list[str]:
        """Those that could take over now."""
        nodes = self.record.in_sync
        return [name for name in nodes if name in self._awaited and not self._is_silent(name)]

    @property
    def needs_etcd(self) -> bool:
        return not self._is_recorded or self._wanted() != self.record.stores

    def hold(self, effect: Callable[[], object]) -> None:
        """It happens once what is now journaled is safe, in order, or else never."""
        if not self.ended:
            self._held.append((self._engine.position, effect))
            self._release()

    @contextmanager
    def pausing(self) -> Iterator[None]:
        """Around a change of day, in which each node in turn may be silent for long."""
        self._is_pausing, self._paused_at_ms = True, self._now_ms
        self._beat()
        try:
            yield
        finally:
            self._is_pausing, self._resumed_at = False, self._engine.position
            self._beat()

    # The streams.

    def connected(self, link: Link, challenge: bytes) -> Feed:
        self._feeds.append(feed := Feed(link, self._engine, self.gate, challenge, self._now_ms))
        if len(self._feeds) > MAX_FEEDS:  # so that idle connections cannot lock a node out
            self.drop(next(other for other in self._feeds if not other.is_welcome))
        return feed

    def received(self, feed: Feed, data: bytes) -> None:
        if feed not in self._feeds:
            return
        try:
            feed.receive(data)
            for kind, payload in wire.messages(feed):
                self._take(feed, kind, payload)
                if feed not in self._feeds:
                    break
                feed.receive(b"")  # acknowledgements may follow
        except StreamError as error:
            log.warning("node_refused", extra={"detail": error})
            feed.link.write(wire.message(wire.REFUSAL, str(error).encode()))
            self.drop(feed)
        self._release()
        self.ship()

    def drop(self, feed: Feed) -> None:
        if feed in self._feeds:
            self._feeds.remove(feed)
            if node := feed.follower:
                node.feed = feed.follower = None
            feed.link.close()

    def ship(self) -> None:
        """After each commit, unless the pump has made it."""
        for feed in tuple(self._feeds):
            if not feed.is_welcome:
                continue
            is_awaited = feed.hello.node in self._awaited
            try:
                feed.ship(LIVE_BYTES if is_awaited else CATCH_UP_BYTES)
            except JournalError as error:
                log.error("stream_failed", extra={"peer": feed.hello.node, "detail": error})
                self.drop(feed)
                continue
            if not is_awaited and feed.sent == self._engine.position:
                self._awaited[feed.hello.node] = Awaited(feed, self._now_ms)
                self._tell_gate()

    def tick(self, now_ms: int) -> None:
        self._now_ms, failover_ms = now_ms, self._seat.failover_ms
        for name, node in list(self._awaited.items()):
            if node.has_spoken or self._is_excused(name):
                node.heard_at_ms, node.has_spoken = now_ms, False
            elif self._is_silent(name) and not node.may_be_in_record:
                self._forget(name)
            elif now_ms - node.heard_at_ms > PATIENCE * failover_ms:
                self.end(f"node {name} is silent, and etcd has not let it be dropped")
        self._beat()
        for feed in tuple(self._feeds):
            if not feed.is_welcome and now_ms - feed.opened_at_ms > PATIENCE * failover_ms:
                self.drop(feed)

    def resign(self) -> None:
        """Tells the standbys not to wait for its silence."""
        for feed in self._feeds:
            if feed.is_welcome:
                feed.link.write(wire.message(wire.LEAVING))
        self.end("it has resigned")

    def end(self, why: str) -> None:
        self.ended = self.ended or why
        self.gate.shut()
        self._held.clear()
        for feed in tuple(self._feeds):
            self.drop(feed)

    # The record.

    def observe(self, record: Record | None, *, is_new: bool) -> None:
        """`is_new` means that it has been written since the last time, by anyone."""
        mine, node = self.record, self._seat.node
        is_lost = record is None or record.epoch == 0
        if record and (record.epoch, record.primary, record.stores.get(node)) == (
            mine.epoch, node, mine.stores[node],
        ):  # fmt: skip
            self._adopt(record, is_new)
        elif record and self._is_forced:
            self.record = replace(mine, epoch=max(mine.epoch, record.epoch + 1))
        elif is_lost:
            for feed in self._feeds if self._is_recorded else ():
                feed.doubt()
            self._is_recorded = False
        elif record:
            self.end(f"{record.primary or 'no node'} has the shard, in epoch {record.epoch}")

    def proposal(self) -> Record | None:
        wanted, awaited = self._wanted(), self._awaited
        is_any_in_doubt = any(self._is_silent(n) and awaited[n].may_be_in_record for n in awaited)
        if self.ended or not (self.needs_etcd or is_any_in_doubt or self.record.offers):
            return None
        if not self._is_recorded and (is_any_in_doubt or self._may_be_deposed()):
            return None
        for name in wanted.keys() & awaited:
            awaited[name].may_be_in_record = True
        return replace(self.record, in_sync=tuple(wanted), stores=wanted, offers={})

    def _adopt(self, record: Record, is_new: bool) -> None:
        before, self.record = self.record, record
        self._is_recorded, self._is_forced = True, False
        for name, node in list(self._awaited.items()) if is_new else ():
            # No swap that was tried before can now succeed.
            node.may_be_in_record = record.has(name, node.store)
            if node.may_be_in_record and name not in before.in_sync:
                log.info("standby_in_sync", extra={"peer": name})
            elif not node.may_be_in_record and self._is_silent(name):
                self._forget(name)

    def _wanted(self) -> dict[str, str]:
        wanted = {self._seat.node: self.record.stores[self._seat.node]}
        for name, node in self._awaited.items():
            is_ready = node.acknowledged >= node.joined_at or self.record.has(name, node.store)
            if is_ready and not self._is_silent(name):
                wanted[name] = node.store
        return wanted

    def _may_be_deposed(self) -> bool:
        """Before etcd lost the record. Only an answer to what was sent since rules that out."""
        loyal = {feed.hello.node for feed in self._feeds if feed.is_welcome and feed.has_answered}
        return any(node.may_be_in_record and n not in loyal for n, node in self._awaited.items())

    def _beat(self) -> None:
        for feed in self._feeds:
            if feed.is_welcome:
                feed.beat(self._is_pausing)

    def _is_excused(self, name: str) -> bool:
        """It is still connected, and has yet to load the day that has just begun."""
        return (
            self._awaited[name].acknowledged < self._resumed_at
            and self._now_ms - self._paused_at_ms < wire.PAUSE_FAILOVERS * self._seat.failover_ms
            and self._awaited[name].feed is not None
        )

    def _is_silent(self, name: str) -> bool:
        node = self._awaited[name]
        return not node.has_spoken and self._now_ms - node.heard_at_ms >= self._seat.failover_ms

    def _forget(self, name: str) -> None:
        log.error("standby_dropped", extra={"peer": name})
        del self._awaited[name]
        self._tell_gate()
        self._drop_feeds_of(name)
        self._release()

    def _tell_gate(self) -> None:
        self.gate.followers = list(self._awaited.values())

    def _drop_feeds_of(self, name: str) -> None:
        for feed in tuple(self._feeds):
            if feed.is_welcome and feed.hello.node == name:
                self.drop(feed)

    def _take(self, feed: Feed, kind: int, payload: bytes) -> None:
        if not feed.is_welcome:
            if kind != wire.HELLO:
                raise StreamError("this is not a journal stream")
            self._greet(feed, feed.read_hello(payload, self._seat))
            return
        if kind == wire.ACK:  # the feed has taken every sound one
            wire.unpack(wire.PROGRESS, payload)
            raise StreamError(f"node {feed.hello.node} acknowledges what it was not sent")
        if kind == wire.LEAVING:
            self.drop(feed)
            if node := self._awaited.get(feed.hello.node):
                node.has_spoken, node.heard_at_ms = False, self._now_ms - self._seat.failover_ms
        else:
            raise StreamError(f"node {feed.hello.node} sent a message of kind {kind}")

    def _greet(self, feed: Feed, hello: wire.Hello) -> None:
        known = self._awaited.get(hello.node)
        if hello.epoch != self.record.epoch or not self._is_recorded:
            raise StreamError(f"node {hello.node} is in epoch {hello.epoch}, not the primary's")
        if known and known.store != hello.store:
            raise StreamError(f"node {hello.node} has a new data_dir: it waits to be dropped")
        self._drop_feeds_of(hello.node)
        try:
            feed.welcome(hello, self._seat.token)
        except JournalError as error:
            raise StreamError(str(error)) from error
        if known and feed.is_welcome:
            known.feed, feed.follower = feed, known
            if feed.acknowledged < known.acknowledged:
                known.acknowledged, known.joined_at = feed.acknowledged, self._engine.position

    def _release(self) -> None:
        self.gate.release()
        held, released = self._held, self.released
        while held and held[0][0] <= released:
            held.popleft()[1]()
        self.gate.wake_at = held[0][0] if held else NEVER
