"""The compiled core, built from ext/. Sessions, parties and instruments go by their index."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from decimal import Decimal
from mmap import mmap
from typing import TypeAlias

from gateway.config.schema import Bounds, FirmLimits, Timeouts
from gateway.engine.plan import VenuePlan
from gateway.instruments.model import Instrument
from gateway.rulebook.limits import Limits

_Bytes: TypeAlias = bytes | bytearray | memoryview | mmap
_Price: TypeAlias = Decimal | None
# client's id, gateway's id, client, operator, instrument, kind, side, price, lots, filled, state
_Order: TypeAlias = tuple[str, str, int, int, int, str, str, _Price, int, int, str]
# wall_ns, session, MsgType, id, the refusal then, the refusal now, the checks if it was watched
_Finding: TypeAlias = tuple[int, int, str, str, str | None, str | None, str]

IS_OPTIMISED: bool  # False after `make dev`
REASONS: tuple[str, ...]
BULK_COMMIT_BYTES: int
LATENCY_BOUNDS_NS: tuple[int, ...]

def use_vectors(wanted: bool) -> bool: ...
def peek_logon(data: _Bytes, most: int) -> tuple[str, str, str, bytes] | None:
    """BeginString, sender, target and password; None if incomplete; ValueError if no Logon."""

def read_fields(text: bytes) -> dict[int, str]:
    """The first value of each tag, in fields that need not be a whole message."""

def find_frame(data: _Bytes, position: int, offset: int) -> int | None: ...
def read_frame(
    data: _Bytes, position: int, offset: int
) -> tuple[int, int, list[tuple[int, int, bytes]]] | None: ...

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
    def accept(self, session: int) -> None:
        """A client has been authenticated. Its Logon is the next thing to receive."""
    def initiate(self, session: int) -> None: ...
    def receive(self, session: int, data: _Bytes) -> None: ...
    def set_congested(self, session: int, is_congested: bool) -> None: ...
    def log_out(self, session: int, why: str) -> None: ...
    def hang_up(self, session: int, why: str) -> None:
        """Logs out without waiting for the answer."""
    def disconnected(self, session: int) -> None: ...
    def send(self, session: int, type: bytes, body: bytes) -> bool:
        """Sends a venue a message of the gateway's own, unless it must wait."""
    def set_sequence(self, session: int, next_in: int, next_out: int) -> None: ...
    def reset_sequence(self, session: int) -> None: ...
    def remember(self, key: str, value: bytes) -> None:
        """Journals a memo. An empty value removes it."""
    def set_space(self, is_low: bool, room_for_refusals: int) -> None: ...
    def attach(self, segment: _Bytes) -> None:
        """Gives `commit` the memory to write to."""
    def commit(self, write: Callable[[memoryview], None] | None = None) -> bool:
        """False, with everything still staged, if the segment has too little room.

        Given `write`, it has that store the frames, from a view that lasts only for the call.
        """
    def take_output(self) -> list[tuple[int, bytes, bool]]:
        """Each session's bytes to write, and whether to close it afterwards."""
    def take_notices(self) -> list[tuple[int, str, str]]: ...
    def restore(self, data: _Bytes, position: int, is_snapshot: bool, sessions: bool = True) -> int:
        """Applies frames up to the first that is not intact, and returns their size."""
    def snapshot(
        self, write: Callable[[bytes], object], memos: dict[str, bytes], opens_day: bool
    ) -> None: ...
    def forget_day(self) -> None:
        """Empties everything but the sessions."""
    def resume(self) -> None:
        """Once restored and loaded: ends the sessions that a crash cut, and skips ids."""
    def reconcile_day_orders(self) -> None: ...

class Loader:
    def __init__(self, core: Core) -> None: ...
    def set_settings(
        self, bounds: Bounds, timeouts: Timeouts, bands_both_sides: bool, shadowed: Iterable[str]
    ) -> None: ...
    def set_session(
        self, index: int, fix: str, our_id: str, peer_id: str, resets_on_logon: bool
    ) -> None: ...
    def set_venue(self, index: int, venue: VenuePlan) -> None: ...
    def set_logon_fields(self, index: int, fields: dict[int, str]) -> None: ...
    def set_dictionary(self, index: int, dictionary: Dictionary | None) -> None: ...
    def forget_clients(self) -> None: ...
    def set_client(
        self,
        index: int,
        member: int,
        operators: Sequence[int],
        drop_copy: bool,
        cancels_on_disconnect: bool,
    ) -> None: ...
    def name_party(self, index: int, member: int, name: str) -> None: ...
    def set_limits(
        self, index: int, limits: FirmLimits, has_limits: bool, restricted: bytes
    ) -> None: ...
    def set_member(
        self,
        index: int,
        max_lots: Sequence[int | None],
        venues: Sequence[int | None],
        own_accounts: Sequence[str],
    ) -> None: ...
    def add_rules(self, limits: Limits, family: int | None) -> int: ...
    def name_instrument(self, index: int, symbol: str) -> None: ...
    def delist(self, index: int) -> None: ...
    def list_instrument(
        self,
        index: int,
        row: Instrument,
        rules: int,
        legs: Sequence[tuple[int, int]],
        has_expired: bool,
        closed_at_ns: int,
    ) -> None: ...
    def set_kills(self, kills: Iterable[tuple[int, int | None, int | None, int | None]]) -> None:
        """Each is its id, and the party, client and instrument that it is limited to."""

class Controls:
    def __init__(self, core: Core) -> None: ...
    def set_market(self, index: int, changes: dict[str, object]) -> None: ...
    def set_opening_position(self, party: int, instrument: int, lots: int) -> None: ...
    def lift_block(self, index: int) -> None: ...
    def cancel_killed(self) -> None: ...

class Views:
    """A method with a cursor looks at `steps` entries, and returns the next cursor or None."""

    def __init__(self, core: Core) -> None: ...
    def totals(self) -> tuple[int, int, int, int]:
        """Unknown reports, duplicate fills, dropped notices, when market data last came."""
    def has_followups(self) -> bool:
        """Whether a venue that is logged on is still owed a cancel or a status request."""
    def is_online(self, index: int) -> bool: ...
    def session(self, index: int) -> tuple[str, int, int, int, int, int, int, int, int, int, int]:
        """In the order of gateway.status.SessionState, from `state` on."""
    def party(self, index: int) -> tuple[int, Decimal, Decimal, int, list[tuple[int, str, int]]]:
        """Open orders, open and filled value, messages, (family, side, attacking lots)."""
    def blocked(self) -> list[int]: ...
    def verdicts(self, index: int) -> tuple[int, dict[str, int], dict[str, int]]:
        """A member's accepted, refused and shadowed orders."""
    def prices(self, index: int) -> tuple[_Price, _Price, _Price, _Price, str, bool, int]:
        """Last, static, bid, ask, phase, fast market, the age of last in nanoseconds."""
    def orders(
        self, cursor: int, steps: int, party: int | None, client: int | None, instrument: int | None
    ) -> tuple[list[_Order], int | None]: ...
    def find_order(self, client: int, id: str) -> _Order | None: ...
    def killed_orders(self, cursor: int, steps: int) -> tuple[dict[int, int], int | None]: ...
    def positions(
        self, cursor: int, steps: int
    ) -> tuple[list[tuple[int, int, int, int, int]], int | None]:
        """Party, instrument, position, working buys, working sells."""
    def worst_positions(self, cursor: int, steps: int, worst: dict[int, int]) -> int | None: ...
    def own_orders(self, member: int, index: int) -> list[tuple[str, Decimal, int]]:
        """Side, price and lots of what the member's own accounts have in the venue's book."""
    def refusals(
        self, after: int, most: int
    ) -> list[tuple[int, int, int, int | None, str, str, str]]:
        """Serial, wall_ns, client, operator, id, symbol, text."""
    def instruments_in_use(self) -> set[int]: ...

class Replay:
    def __init__(self, core: Core, watched: str | None = None) -> None: ...
    @property
    def verdicts(self) -> int: ...
    def run(
        self, data: _Bytes, position: int, offset: int
    ) -> tuple[int, list[_Finding], list[str]]:
        """Goes on from `offset` for a while, or to a frame with memos, whose keys it returns."""
    def restart(self) -> None:
        """Forgets what the gateway forgets when it starts."""

class Pump:
    finish: Callable[[], None]
    wall_offset_ns: int
    steady_offset_ns: int
    direct_until: int
    def __init__(self, core: Core) -> None: ...
    def set_socket(self, session: int, fd: int) -> None:
        """Lets the pump write to the descriptor itself; -1 stops that."""
    def latencies(self) -> tuple[list[int], int]: ...
    def advance(self) -> None: ...
    def note_sent(self) -> None: ...
    def tick(self) -> bool:
        """`Core.tick` at the present time, with its output journaled and written."""

class Reader:
    session: int
    def __init__(self, pump: Pump) -> None: ...
    def get_buffer(self, sizehint: int) -> bytearray: ...
    def buffer_updated(self, nbytes: int) -> None:
        """Calls the subclass's `received_unattached(data)` and `give_way()` where they apply."""
    def catch_up(self) -> bool:
        """Goes on with what an earlier turn left unread. True if some is still left."""
