"""The audit trail: a day's records as the events that a person would name."""

import datetime as dt
from collections.abc import Callable, Iterator

import msgspec
from msgspec.structs import replace

from gateway._core import read_fields
from gateway.audit import records
from gateway.audit.day import JournalDay
from gateway.audit.owners import BLOCKS, carried_in, owner_names
from gateway.audit.records import Record, layout, read_records, text_of
from gateway.config.parties import FIRM, NAME_KEYS, OWNER_KINDS, Party
from gateway.engine import memos
from gateway.engine.names import Names
from gateway.engine.plan import decode_plan

KINDS = ("request", "report", "own_request", "session", "break", "action")
_TYPES = {
    "D": "new",
    "AB": "new",
    "G": "replace",
    "F": "cancel",
    "H": "status",
    "AF": "mass_status",
    "q": "mass_cancel",
    "S": "quote",
    "i": "mass_quote",
    "Z": "quote_cancel",
    "s": "cross",
    "AE": "trade_report",
    "9": "cancel_reject",
    "AI": "quote_status",
    "b": "quote_status",
    "CW": "quote_status",
    "AR": "trade_report_ack",
    "r": "mass_cancel_report",
    "3": "malformed",
    "j": "unsupported",
}
_EXEC_TYPES = {
    "0": "accepted",
    "1": "fill",
    "2": "fill",
    "F": "fill",
    "4": "cancelled",
    "5": "replaced",
    "8": "rejected",
    "C": "expired",
    "G": "trade_correct",
    "H": "trade_cancel",
    "I": "status",
}
_EXEC_TRANS_TYPES = {"1": "H", "2": "G", "3": "I"}  # FIX 4.2's way to say the same
_LIFTS = {"lift_kill": memos.KILLS, "lift_override": memos.OVERRIDES}
_SIDES = {"1": "buy", "2": "sell", "5": "sell", "6": "sell"}

_SESSION = layout("SESSION", "is_online")
_SENT = layout("SENT", "type", "was_held")
_HELD = layout("HELD", "type")
_VERDICT = layout("VERDICT", "first_id", "trader", "outcome", "owners", "other_owners")
_REFUSED_ENTRY = layout("REFUSED_ENTRY", "word")
_ID_ENTRY = layout("ID_ENTRY", "id", "trader", "owners")
_ORDER = layout("ORDER", "id", "trader")
_FILL = layout("FILL", "trader", "owners")
_PARTY = layout("PARTY", "index", "blocks")
_BREAK = layout("BREAK", "id", "count", "member", "instrument", "kind")


class Event(msgspec.Struct, kw_only=True):
    time: str
    kind: str
    type: str
    session: str | None = None
    member: str | None = None
    operator: str | None = None
    user: str | None = None
    id: str | None = None
    orig_id: str | None = None
    gateway_id: str | None = None
    symbol: str | None = None
    side: str | None = None
    quantity: str | None = None
    price: str | None = None
    verdict: str | None = None
    reason: str | None = None
    text: str | None = None
    exec_id: str | None = None
    order_id: str | None = None
    account: str | None = None
    approver: str | None = None
    customer: str | None = None
    algorithm: str | None = None
    firm: bool | None = None  # on an action that names it
    # Of a block trade's second side.
    other_customer: str | None = None
    other_account: str | None = None
    other_algorithm: str | None = None


def format_time(wall_ns: int) -> str:
    seconds, nanoseconds = divmod(wall_ns, 10**9)
    return f"{dt.datetime.fromtimestamp(seconds, dt.UTC):%Y-%m-%dT%H:%M:%S}.{nanoseconds:09}Z"


def _first(fields: dict[int, str], *tags: int) -> str | None:
    return next((fields[tag] for tag in tags if tag in fields), None)


def _pair(fields: dict[int, str], bid: int, offer: int) -> str | None:
    return (
        f"{fields.get(bid, '')}/{fields.get(offer, '')}" if {bid, offer} & fields.keys() else None
    )


def _with_entry(event: Event, entry: dict[int, str]) -> Event:
    """A mass quote's row, with the terms of one of its entries, or of none."""
    quantity, price = _pair(entry, 134, 135), _pair(entry, 132, 133)
    return replace(event, symbol=entry.get(55), quantity=quantity, price=price)


def _entry_rows(event: Event, received: bytes, refused: dict[int, dict[int, str]]) -> list[Event]:
    """The mass quote's own row, and one for each refused entry that is not the one it shows."""
    entries = list(refused.values())
    if event.verdict == "refused":
        event = _with_entry(event, entries.pop(0) if entries else {})
    elif entries:
        parts = enumerate(received.split(b"\x01299=")[1:])
        good = next((part for number, part in parts if number not in refused), b"")
        event = _with_entry(event, read_fields(b"299=" + good.rstrip(b"\x01") + b"\x01"))
    other = replace(event, type="quote_entry", verdict="refused", gateway_id=None)
    return [event] + [
        replace(_with_entry(other, entry), text=entry[58], reason=entry[58].partition(":")[0])
        for entry in entries
    ]


def _action(record: Record, action: memos.Action) -> Event:
    detail = action.detail if isinstance(action.detail, dict) else {}
    scope = detail["detail"] if isinstance(detail.get("detail"), dict) else detail  # an approval's
    said = action.detail
    if action.reason:
        said = (detail or ({} if said is None else {"detail": said})) | {"reason": action.reason}
    event = Event(
        time=format_time(record.wall_ns),
        kind="action",
        type=action.name,
        user=action.user,
        approver=action.approver,
        session=scope.get("client") or scope.get("session") or scope.get("venue"),
        **{key: scope.get(key) for key in (*NAME_KEYS, "symbol", "gateway_id")},
        firm=scope.get("firm") or None,
        text=None if said is None else msgspec.json.encode(said).decode(),
    )
    if action.name == "book_trade":
        event.side = "buy" if detail["change"] > 0 else "sell"
        event.quantity, event.price = str(abs(detail["change"])), detail["price"]
    elif action.name in ("cancel_order", "write_off"):
        event.id, event.side, event.price = detail["id"], detail["side"], detail["price"]
        event.quantity = str(detail["quantity"])
    return event


class Trail:
    def __init__(self, day: JournalDay) -> None:
        self._day = day
        opening = day.opening_state()
        self._names = Names(opening.memos.get(memos.NAMES))
        self._owners_by_id, self._blocks = carried_in(opening, self._names)
        self._moved: dict[int, int] = {}  # the owners of each order that a replace has moved
        self._customers: dict[str | None, str | None] = {}  # by client
        self._listers: dict[Party, Party] = {}
        self._scopes: dict[tuple[str, int], object] = {}  # of each kill and override, by its id
        for key in memos.KILLS, memos.OVERRIDES:
            self._learn_scopes(key, opening.memos.get(key, b""))
        self._members: dict[str, str] = {}
        self._drop_copies: set[str] = set()
        self._online: set[int] = set()
        self._symbols: dict[str | None, str | None] = {}  # by SecurityID
        # What is known of the input whose effects are being read.
        self._received = b""
        self._trader: int | None = None
        self._owners: int | None = None
        self._is_fill = False
        self._refused_entries: dict[int, dict[int, str]] = {}
        self._skips_next_to: str | None = None  # a role

    def __iter__(self) -> Iterator[Event]:
        readers: dict[str, Callable[[Record], Event | None]] = {
            "MEMO": self._memo,
            "SESSION": self._session,
            "RECEIVED": self._note_received,
            "REFUSED_ENTRY": self._note_refused_entry,
            "VERDICT": self._request,
            "ID_ENTRY": self._note_id_entry,
            "ORDER": self._note_order,
            "FILL": self._note_fill,
            "PARTY": self._block,
            "BREAK": self._break,
            "HELD": self._held,
            "SENT": self._sent,
        }
        for record in read_records(self._day, readers):
            if not (event := readers[record.kind](record)):
                continue
            if record.kind == "VERDICT" and event.type == "mass_quote":
                yield from _entry_rows(event, self._received, self._refused_entries)
                self._refused_entries = {}
            else:
                yield event

    def _note_received(self, record: Record) -> None:
        self._received, self._trader, self._skips_next_to = record.text, None, None
        self._owners, self._is_fill = None, False

    def _note_refused_entry(self, record: Record) -> None:
        (number,) = _REFUSED_ENTRY.unpack(record.image)
        self._refused_entries[number] = read_fields(record.text)

    def _note_id_entry(self, record: Record) -> None:
        id_, trader, owners = _ID_ENTRY.unpack(record.image)
        if id_:
            self._trader, self._owners = trader, owners
            self._owners_by_id.add(id_, owners)

    def _note_order(self, record: Record) -> None:
        id_, self._trader = _ORDER.unpack(record.image)
        first = self._owners_by_id.get(id_)
        if record.text:  # its versions, each of which begins with its id
            owners = self._owners_by_id.get(int.from_bytes(record.text[:8], "little"))
            if owners != self._moved.get(id_, first):
                self._moved[id_] = owners
        else:
            owners = self._moved.pop(id_, first)
        self._owners = self._owners if self._is_fill else owners

    def _note_fill(self, record: Record) -> None:
        self._trader, self._owners = _FILL.unpack(record.image)
        self._is_fill = True

    def _block(self, record: Record) -> Event | None:
        index, blocks = _PARTY.unpack(record.image)
        if not (blocks or self._blocks) or index >= len(self._names.parties.names):
            return None  # a new party's record comes before its name
        party = self._names.parties[index]
        new, self._blocks[party] = blocks & ~self._blocks.get(party, 0), blocks
        if not (reason := next((code for code, bit in BLOCKS.items() if new & bit), None)):
            return None
        detail = {key: name for key, name in party.keys.items() if name} | {"reason": reason}
        event = self._action(record, memos.Action("block", "gateway", detail))
        event.reason = reason
        return event

    def _action(self, record: Record, action: memos.Action) -> Event:
        """It also names the customer of its account or client, and what it lifts."""
        event = _action(record, action)
        if (key := _LIFTS.get(action.name)) and isinstance(action.detail, dict):
            scope = self._scopes.get((key, action.detail.get("id", 0)))
            if any(getattr(scope, each, None) for each in (*OWNER_KINDS, "firm")):
                for each in *NAME_KEYS, "firm":
                    setattr(event, each, getattr(scope, each) or None)
        lister = self._listers.get(Party(event.member, account=event.account), FIRM)
        event.customer = event.customer or self._customers.get(event.session) or lister.customer
        return event

    def _held(self, record: Record) -> Event | None:
        return self._outgoing(record, *_HELD.unpack(record.image))

    def _sent(self, record: Record) -> Event | None:
        type_, was_held = _SENT.unpack(record.image)
        return None if was_held else self._outgoing(record, type_)

    def _memo(self, record: Record) -> Event | None:
        key, _, value = record.text.partition(b"\0")
        if key.decode() == memos.NAMES:
            self._names = Names(value)
        elif key.decode() == memos.PLAN:
            self._learn_plan(value)
        elif key.decode() == memos.ACTION:
            return self._action(record, msgspec.json.decode(value, type=memos.Action))
        elif key.decode() in _LIFTS.values():
            self._learn_scopes(key.decode(), value)
        return None

    def _learn_scopes(self, key: str, stored: bytes) -> None:
        kind: type[memos.Kills | memos.Overrides]
        kind = memos.Kills if key == memos.KILLS else memos.Overrides
        held = msgspec.json.decode(stored, type=kind) if stored else kind()
        self._scopes |= {(key, each.id): each for each in held.active}

    def _learn_plan(self, stored_plan: bytes) -> None:
        plan = decode_plan(stored_plan)
        clients, self._listers = plan.clients, plan.account_owners()
        self._customers = {client.comp_id: client.customer for client in clients}
        symbols: dict[str | None, str | None] = {}
        for row in plan.instruments:
            if row.security_id:  # one that several share names none
                symbols[row.security_id] = None if row.security_id in symbols else row.symbol
        self._symbols |= symbols
        self._members |= {client.comp_id: client.member for client in clients}
        self._drop_copies = {client.comp_id for client in clients if client.drop_copy}

    def _session(self, record: Record) -> Event | None:
        (is_online,) = _SESSION.unpack(record.image)
        if bool(is_online) == (record.session in self._online):
            return None
        self._online ^= {record.session}
        self._trader, self._owners = None, 0
        return self._event(record, "session", "logon" if is_online else "logoff", {})

    def _break(self, record: Record) -> Event | None:
        id_, count, member, instrument, kind = _BREAK.unpack(record.image)
        text = text_of(record.text)
        if not text and not count:
            return None  # the action that closed it says so, with its user
        is_withdrawn = text.endswith(": it adds up now")
        what = "withdrawn" if is_withdrawn else "opened" if count == 1 else "repeated"
        return Event(
            time=format_time(record.wall_ns),
            kind="break",
            type=text_of(kind.rstrip(b"\0")),
            session=self._names.sessions[record.session][1],
            member=self._names.parties[member][0] if member >= 0 else None,
            symbol=self._names.symbols[instrument] if instrument >= 0 else None,
            text=f"break {id_} {what}: {text}",
        )

    def _request(self, record: Record) -> Event:
        gateway_id, trader, outcome, self._owners, others = _VERDICT.unpack(record.image)
        self._trader = trader if trader >= 0 else None
        fields = read_fields(self._received)
        event = self._event(record, "request", _TYPES[fields[35]], fields)
        for kind, name in owner_names(self._names, others).items():
            setattr(event, f"other_{kind}", name)
        event.verdict = records.OUTCOMES[outcome]
        text = text_of(record.text).strip("\x01")
        event.text = text.replace("\x01", "; ") or None
        event.reason = text.partition(":")[0] or None
        if event.verdict == "refused":
            self._skips_next_to = "client"  # the refusal would only say it again
        elif gateway_id and fields[35] not in ("q", "Z"):
            self._skips_next_to = "venue"  # and so would the forwarded message
            event.gateway_id = None if fields[35] == "H" else records.id_text(gateway_id)
        return event

    def _outgoing(self, record: Record, type_code: int) -> Event | None:
        type_ = text_of(type_code.to_bytes(8, "little").rstrip(b"\0"))
        role, name = self._names.sessions[record.session]
        if (type_ not in _TYPES and type_ != "8") or name in self._drop_copies:
            return None
        if role == self._skips_next_to:
            self._skips_next_to = None
            return None
        fields = read_fields(record.text)
        if type_ in ("3", "j"):
            fields = read_fields(self._received) | {58: fields.get(58, "")}
        if role == "venue" and type_ != "3":
            self._owners = self._owners_by_id.named(fields.get(41), fields.get(11))
            event = self._event(record, "own_request", _TYPES[type_], fields)
            event.gateway_id, event.id = event.id, None
            event.member, event.operator = fields.get(115), fields.get(50)
            return event
        if self._owners is None:  # the venue's report changed nothing, so it left no record
            said = read_fields(self._received)
            self._owners = self._owners_by_id.named(said.get(11), said.get(41), said.get(117))
        exec_type = _EXEC_TRANS_TYPES.get(fields.get(20, "")) or fields.get(150, "")
        what = _EXEC_TYPES.get(exec_type, "execution") if type_ == "8" else _TYPES[type_]
        event = self._event(record, "report", what, fields)
        event.text = fields.get(58)
        return event

    def _symbol_in(self, fields: dict[int, str]) -> str | None:
        given = fields.get(55)
        return given if given not in (None, "[N/A]") else self._symbols.get(fields.get(48)) or given

    def _event(self, record: Record, kind: str, type_: str, fields: dict[int, str]) -> Event:
        name = self._names.sessions[record.session][1]
        party = (
            (self._members.get(name), None)
            if self._trader is None
            else self._names.parties[self._trader]
        )
        is_trade = type_ in ("fill", "trade_report", "trade_correct", "trade_cancel")
        owners = owner_names(self._names, self._owners) if self._owners else {}
        return Event(
            time=format_time(record.wall_ns),
            kind=kind,
            type=type_,
            session=name,
            member=party[0],
            operator=party[1],
            id=fields.get(548) if type_ == "cross" else _first(fields, 571, 11, 117),
            orig_id=fields.get(41),
            symbol=self._symbol_in(fields),
            side=_SIDES.get(fields.get(54, "")),
            quantity=fields.get(32 if is_trade else 38) or _pair(fields, 134, 135),
            price=fields.get(31 if is_trade else 44) or _pair(fields, 132, 133),
            exec_id=fields.get(17),
            order_id=fields.get(37),
            account=owners.get("account") or fields.get(1),
            customer=owners.get("customer") or self._customers.get(name),
            algorithm=owners.get("algorithm"),
        )
