"""The compiled core, built from ext/. Sessions, parties and instruments go by their index."""

import socket
from array import array
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from decimal import Decimal
from mmap import mmap
from typing import BinaryIO, Protocol, TypeAlias

from gateway import results
from gateway.cluster.replica import Replica
from gateway.cluster.wire import Link
from gateway.config.limits import Product
from gateway.config.schema import Bounds, Timeouts
from gateway.engine.draft import Role
from gateway.engine.installer import KillScope
from gateway.engine.plan import ClientPlan, VenuePlan
from gateway.instruments.model import Instrument
from gateway.rulebook.limits import Limits

_Bytes: TypeAlias = bytes | bytearray | memoryview | mmap
_Values: TypeAlias = Mapping[str, tuple[object, str]]  # each limit's value and unit

IS_OPTIMISED: bool  # False after `make dev`
IS_GUIDED: bool  # built with the profile of ext/training.py
RECORD_LAYOUTS: Mapping[str, results.RecordLayout]  # by the names in ext/recovery/table.pxi
REASONS: tuple[str, ...]
LIBUV_FUNCTIONS: tuple[str, ...]
BULK_COMMIT_BYTES: int
TICK_SECONDS: float
TOUCHED_PAGES: int
LATENCY_BOUNDS_NS: tuple[int, ...]

def is_header_tag(tag: int) -> bool: ...
def stock_memory() -> None:
    """Faults in memory for the tables to grow into. Any thread may call it."""

def use_short_way(wanted: bool) -> None: ...
def use_vectors(wanted: bool) -> bool: ...
def peek_logon(data: _Bytes, most: int) -> results.Logon | None:
    """None if it is incomplete; ValueError if it is no Logon."""

def read_fields(text: bytes) -> dict[int, str]:
    """The first value of each tag, in fields that need not be a whole message."""

def frame_size(data: _Bytes, position: int) -> int: ...
def find_frame(data: _Bytes, position: int, offset: int) -> int | None: ...
def read_frame(
    data: _Bytes, position: int, offset: int
) -> tuple[int, int, list[tuple[int, int, bytes]]] | None: ...
def read_records(
    wanted: dict[int, str], data: _Bytes, position: int, offset: int
) -> tuple[int, list[tuple[int, str, str, int, bytes, bytes]]]:
    """The next offset, and the fields of an `audit.records.Record` for each that is wanted."""

class Dictionary:
    def __init__(
        self,
        fields: Mapping[int, tuple[str, Sequence[bytes]]],
        layouts: Sequence[tuple[Mapping[int, int], Sequence[int]]],
        messages: Mapping[bytes, int],
        application_tags: Container[int] = ...,
    ) -> None:
        """A layout is its tags, each with its group's layout or 0, and the required ones.

        Layouts are numbered from 1, and a group comes before whatever holds it.
        """

class Core:
    """Call `advance`, then any inputs, then `commit`, then `take_output`."""

    read_stored: Callable[[int, int], bytes]
    has_journal_news: bool
    @property
    def memos(self) -> dict[str, bytes]: ...
    @property
    def wall_ns(self) -> int: ...
    @property
    def steady_ns(self) -> int: ...
    @property
    def position(self) -> int:
        """Where the committed journal ends."""
    @property
    def staged_bytes(self) -> int: ...
    def advance(self, wall_ns: int, steady_ns: int) -> None:
        """Sets the time and begins a frame. What follows survives a crash whole or not at all."""
    def tick(self) -> bool:
        """Runs the timers. True if there is more to do at once."""
    def provide_memory(self) -> None:
        """Faults in what the day's first orders will use, unless that is done."""
    def accept(self, session: int) -> None:
        """A client has been authenticated. Its Logon is the next thing to receive."""
    def initiate(self, session: int) -> None: ...
    def receive(self, session: int, data: _Bytes, whole: bool = True) -> None:
        """Unless `whole`, it takes one turn's worth, and leaves the rest to `Reader.catch_up`."""
    def set_congested(self, session: int, is_congested: bool, is_lagging: bool = False) -> None:
        """A venue lags from when its output begins to queue up, long before it is congested."""
    def set_output_held_up(self, is_held_up: bool) -> None:
        """Meanwhile the gateway's own cancels and status requests wait."""
    def log_out(self, session: int, why: str) -> None: ...
    def hang_up(self, session: int, why: str) -> None:
        """Logs out without waiting for the answer."""
    def disconnected(self, session: int) -> None: ...
    def send(self, session: int, type: bytes, body: bytes) -> bool:
        """Sends a venue a message of the gateway's own, unless it must wait."""
    def set_sequence(self, session: int, next_in: int, next_out: int) -> None: ...
    def reset_sequence(self, session: int) -> None: ...
    def set_memo(self, key: str, value: bytes) -> None:
        """Journals a memo. An empty value removes it."""
    def set_memos(self, pairs: list[tuple[str, bytes]]) -> None: ...
    def set_space(self, is_low: bool, room_for_refusals: int) -> None: ...
    def touch_segment(self) -> None:
        """Takes the faults of the pages that the next frames will fill."""
    def attach(self, segment: _Bytes, date: int = 0) -> None:
        """Gives `commit` the memory to write to. `date` is its trading date's ordinal."""
    def commit(self, write: Callable[[memoryview], None] | None = None) -> bool:
        """False, with everything still staged, if the segment has too little room or no disk space.

        Given `write`, it has that store the frames, from a view that lasts only for the call.
        """
    def take_output(self) -> list[results.Output]:
        """For a caller without sockets. One that has them uses a Pump."""
    def take_notices(self) -> list[results.Notice]: ...
    def stage_frames(self, data: _Bytes) -> int:
        """Another node's, as far as they are intact, to be committed. Returns their size."""
    def restore(self, data: _Bytes, position: int, is_snapshot: bool, sessions: bool = True) -> int:
        """Applies frames up to the first that is not intact, and returns their size."""
    def snapshot(
        self, write: Callable[[bytes], object], memos: dict[str, bytes], opens_day: bool
    ) -> None: ...
    def clear(self) -> None:
        """Makes it as new."""
    def forget_day(self) -> None:
        """Empties everything but the sessions."""
    def forget_refused_logons(self, session: int) -> None: ...
    def resume(self) -> None:
        """Once restored and loaded: ends the sessions that a crash cut, and skips ids."""

    # Breaks
    @property
    def breaks_open(self) -> int: ...
    def breaks(self, after: int = 0, most: int = ...) -> list[results.BreakRow]:
        """The open ones whose ids are above `after`, oldest first."""
    def take_unlogged_break(self) -> results.BreakRow | None:
        """One that was opened, repeated or restored since it was last taken."""
    def open_break(
        self, kind: str, venue: int, member: int | None, instrument: int | None, text: bytes
    ) -> None: ...
    def close_break(self, id: int) -> None: ...

    # Changes by the risk desk
    def reconcile_day_orders(self) -> None: ...
    def set_market(self, index: int, changes: dict[str, object]) -> None: ...
    def opening_positions(self) -> list[tuple[int, int, int]]:
        """The party, the instrument and the lots of each that is not 0."""
    def has_traded(self) -> bool:
        """Whether any position differs from its opening one."""
    def set_opening_position(self, party: int, instrument: int, lots: int) -> None: ...
    def lift_block(self, index: int) -> None: ...
    def cancel_killed(self) -> None:
        """Of many orders it does the first, and the ticks do the rest."""
    def finish_killing(self) -> None:
        """Does that rest at once."""
    def watch_risk(self) -> None:
        """After a change of prices, positions or limits: finds losses, and enforces close-only."""
    def book_trade(
        self, party: int, owners: Sequence[int], index: int, lots: int, price: Decimal | None
    ) -> None:
        """One made elsewhere. `lots` is negative for a sale, and no price means last."""
    def orders_named(self, gateway_id: str) -> list[results.OrderRow]: ...
    def venue_of(self, gateway_id: str) -> int | None: ...
    def can_cancel(self, gateway_id: str) -> bool:
        """False for a reported trade."""
    def cancel_order(self, gateway_id: str, writes_off: bool) -> list[results.OrderRow]:
        """Returns the order, or the sides of the quote; none if it is not live or cannot be."""

    # Reading. Given a cursor, a method looks at `steps` entries and returns the next one or None.
    def totals(self) -> results.Totals: ...
    def has_followups(self) -> bool:
        """Whether a venue that is logged on is still owed a cancel or a status request."""
    def session(self, index: int) -> results.SessionFigures: ...
    def party(self, index: int) -> results.PartyUsage: ...
    def blocked(self) -> list[results.BlockRow]: ...
    def breaches(self, index: int) -> tuple[dict[str, int], int]: ...
    def take_new_blocks(self) -> list[results.BlockRow]: ...
    def verdicts(self, index: int) -> results.VerdictCounts: ...
    def prices(self, index: int) -> results.MarketRow: ...
    def orders(
        self, cursor: int, steps: int, party: int | None, client: int | None, instrument: int | None
    ) -> tuple[list[results.OrderRow], int | None]: ...
    def find_order(self, client: int, id: str) -> results.OrderRow | None: ...
    def ledger(self, gateway_id: str, side: str) -> tuple[Decimal, int] | None:
        """What has traded of an order, or of one side of a quote or block trade, and what works."""
    def killed_orders(self, cursor: int, steps: int) -> tuple[dict[int, int], int | None]: ...
    def positions(
        self, cursor: int, steps: int, with_closed: bool = False, only: int | None = None
    ) -> tuple[list[results.PositionRow], int | None]: ...
    def worst_positions(self, cursor: int, steps: int, worst: dict[int, int]) -> int | None: ...
    def own_orders(self, member: int, index: int) -> list[results.OwnOrder]:
        """What the member's own accounts have in the venue's book."""
    def refusals(self, after: int, most: int) -> list[results.RefusalRow]: ...
    def instruments_in_use(self) -> set[int]: ...

class Compactor(Core):
    """Writes what it restores as a snapshot's frames. It keeps no order, so its views are void."""

    def __init__(self, stream: BinaryIO, slots: int) -> None:
        """So many orders' records at most wait for later ones to replace them."""
    def finish(self) -> None: ...

class Listing:
    def __init__(
        self, index: int, row: Instrument, legs: tuple[tuple[int, int], ...], has_expired: bool
    ) -> None: ...

class PartyTerms:
    def __init__(
        self,
        limits: _Values,
        products: Sequence[tuple[Product, _Values]],
        has_limits: bool,
        restricted: bytes,
    ) -> None: ...

class Loader:
    def __init__(self, core: Core) -> None: ...
    def set_settings(
        self, bounds: Bounds, timeouts: Timeouts, bands_both_sides: bool, shadowed: Iterable[str]
    ) -> None: ...
    def set_day(self, days_since_1970: int, starts_ms: int) -> None: ...
    def set_session(
        self, index: int, fix: str, our_id: str, peer_id: str, resets_on_logon: bool
    ) -> None: ...
    def set_timestamp_decimals(self, index: int, decimals: int) -> None: ...
    def set_venue(self, index: int, venue: VenuePlan) -> None: ...
    def set_blocking_venues(self, indexes: Container[int]) -> None: ...
    def set_logon_fields(self, index: int, fields: dict[int, str]) -> None: ...
    def set_dictionary(self, index: int, dictionary: Dictionary | None) -> None: ...
    def forget_clients(self) -> None: ...
    def set_client(
        self,
        index: int,
        member: int,
        operators: Sequence[int],
        customer: int | None,
        plan: ClientPlan,
    ) -> None: ...
    def name_party(self, index: int, member: int, kind: str, name: str) -> None: ...
    def declare_party(self, index: int, role: Role) -> None: ...
    def track_firm(self, index: int, only_if_limited: bool) -> None: ...
    def set_limits(self, terms: dict[int, PartyTerms]) -> None: ...
    def derive_totals(self, has_new_terms: bool) -> None:
        """Last of all. Only for the parties that need it, unless an instrument has new terms."""
    def set_routes(self, index: int, venues: Sequence[int | None]) -> None:
        """An operator's session for derivatives, and its session for cash."""
    def set_member(
        self, index: int, max_lots: Sequence[int | None], own_accounts: Sequence[str]
    ) -> None: ...
    def add_rules(self, limits: Limits, family: int | None) -> int: ...
    def name_instrument(self, index: int, symbol: str) -> None: ...
    def delist(self, index: int) -> None: ...
    def set_terms(self, listings: list[Listing]) -> None:
        """`set_rules` must follow."""
    def set_rules(
        self,
        indexes: array[int],
        places: tuple[int, ...],
        rules: list[int],
        closed_at_ns: int,
        has_new_closes: bool,
    ) -> None:
        """Each of those instruments gets the `rules` at its place."""
    def set_kills(self, kills: Sequence[KillScope]) -> None: ...
    def count_covered(
        self, kills: Sequence[KillScope], cursor: int, steps: int
    ) -> tuple[int, int | None]:
        """The live orders that these would cover, which must not overlap."""

class Peaks:
    def __init__(self, core: Core) -> None: ...
    def measure_all(self) -> None:
        """For a new plan, and at the end. In between, the replay measures what it touches."""
    def take(self) -> list[results.Peak]:
        """Those above zero since it was last called."""

class Replay:
    peaks: Peaks | None
    def __init__(
        self, core: Core, watched: str | None = None, has_other_limits: bool = False
    ) -> None: ...
    @property
    def verdicts(self) -> int: ...
    def run(
        self, data: _Bytes, position: int, offset: int
    ) -> tuple[int, list[results.Finding], list[str]]:
        """Goes on from `offset` for a while, or to a frame with memos, whose keys it returns."""
    def restart(self) -> None:
        """Forgets what the gateway forgets when it starts."""

class Watched:
    fd: int

class StreamEnd(Watched):
    """When a Poller's read leaves Python something to do, it calls `link.data_received(b"")`."""

    sends_directly: bool
    most_bytes: int
    @property
    def link(self) -> Link: ...
    @property
    def is_overlong(self) -> bool:
        """Whether the next message's payload is above `most_bytes`."""
    def __init__(self, link: Link, most_bytes: int) -> None: ...
    def receive(self, data: bytes) -> None:
        """Adds it to the inbox, and takes messages up to the first that needs Python."""
    def next_message(self) -> tuple[int, bytes] | None: ...

class FeedEnd(StreamEnd):
    follower: Follower | None
    is_welcome: bool
    sent: int
    acknowledged: int
    bytes_sent: int
    bytes_taken: int
    date: int
    def __init__(
        self, link: Link, most_bytes: int, gate: Gate, chunk_bytes: int, window_bytes: int
    ) -> None: ...
    def ship_last_commit(self) -> None:
        """If that is all that the standby lacks, and the chunk and the window have room."""

class SubscriptionEnd(StreamEnd):
    date: int
    bytes_taken: int
    has_heard: bool
    def __init__(self, link: Link, most_bytes: int, replica: Replica) -> None: ...
    def send_ack(self) -> None: ...

class Follower:
    acknowledged: int
    has_spoken: bool
    feed: FeedEnd | None

class Gate:
    followers: list[Follower]
    wake_at: int
    deliver: Callable[[int, bytes], None]  # for released output. It must not hold or release any
    @property
    def released(self) -> int: ...
    def __init__(self, core: Core, ship: Callable[[], None]) -> None:
        """`ship` is called when a follower lacks more than the pump's last commit."""
    def hold(self, session: int, data: bytes) -> None:
        """For a caller without sockets. One that has them uses a Pump."""
    def release(self) -> None: ...
    def withdraw(self, session: int) -> bytes:
        """Takes back all that it holds for the session."""
    def shut(self) -> None:
        """Drops what it holds, and all that it is given from now on."""

class _PumpOwner(Protocol):
    def commit(self) -> bool:
        """Stores the staged frames. False, and nothing is written, while that cannot be."""
    def write(self, session: int, data: bytes, closes: bool) -> None: ...
    def prepare(self) -> int:
        """Returns the journal position up to which the pump may commit by itself."""
    def flush_soon(self) -> None: ...

class Pump:
    flushes_reads: bool
    wall_offset_ns: int
    steady_offset_ns: int
    direct_until: int
    def __init__(self, core: Core, owner: _PumpOwner, gate: Gate | None = None) -> None:
        """With a gate, the owner's `write` gets only the output that ends a connection."""
    def set_socket(self, session: int, fd: int) -> None:
        """Lets the pump write to the descriptor itself; -1 stops that."""
    def latencies(self) -> tuple[list[int], int]: ...
    def advance(self) -> None: ...
    def flush(self) -> None:
        """Commits the frames, then writes the output."""
    def tick(self) -> bool:
        """`Core.tick` at the present time, with its output journaled and written."""

class Reader(Watched):
    session: int
    def __init__(self, pump: Pump) -> None: ...
    def get_buffer(self, sizehint: int) -> bytearray: ...
    def buffer_updated(self, nbytes: int) -> None:
        """Calls the subclass's `received_unattached(data)` and `give_way()` where they apply."""
    def must_wait(self) -> bool:
        """Whether its client is being read more slowly, and is not yet due."""
    def catch_up(self) -> bool:
        """Goes on with what an earlier turn left unread. True if some is still left."""

class WarmUp:
    @property
    def rounds(self) -> int: ...
    def __init__(self, sandbox: Core) -> None:
        """Each round starts from its two sessions' present numbers, and its next id."""
    def add_line(self, session: int, message: bytes) -> None:
        """One that the sandbox has just been given. After the last, it has no live order."""
    def play(self, lines: int) -> None: ...

class IdleStrategy:
    def __init__(self, pump: Pump, wake: Callable[[], None]) -> None: ...
    def warm_with(self, warm_up: WarmUp, echo: socket.socket | None) -> None:
        """It takes over the socket, which is connected to itself."""
    def warm(self, steps: int) -> None: ...

class Poller:
    idle_strategy: IdleStrategy | None
    @property
    def spins(self) -> bool: ...
    def __init__(self, loop: object, addresses: list[int], spins: bool) -> None:
        """`loop` is a capsule of libuv's, and `addresses` are those of LIBUV_FUNCTIONS."""
    def watch(self, reader: Watched) -> None:
        """Also calls `connection_lost(None)` and `failed(error)`, of a Reader or an end's link."""
    def forget(self, reader: Watched) -> None: ...
    def close(self) -> None: ...
