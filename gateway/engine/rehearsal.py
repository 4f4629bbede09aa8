"""The script and the stage of the dry run that keeps a busy-polling gateway warm."""

import datetime as dt
import itertools
from decimal import Decimal

from gateway._core import Core, Loader, Rehearsal, read_fields
from gateway.config.schema import Bounds, FirmLimits, Member, Timeouts
from gateway.engine.installer import Installer
from gateway.engine.names import Names
from gateway.engine.plan import ClientPlan, Plan, VenuePlan
from gateway.instruments.model import Instrument
from gateway.peer.framing import encode
from gateway.rulebook.limits import Band, Limits

_TIME, _WALL_NS = "20300101-10:00:00.000", 1_893_492_000 * 10**9
_NAME = "REHEARSAL"  # of its member, its operator and its instrument
_PRICE, _PLENTY = Decimal(15000), Decimal(10**9)
_PLAN = Plan(
    trading_date=dt.date(2030, 1, 1),
    closed_at_ns=_WALL_NS,
    comp_id="GATEWAY",
    clients=(
        ClientPlan(
            fix="FIX.4.4", reset_on_logon=False, comp_id="CLIENT", member=_NAME,
            operators=(_NAME,), cancel_on_disconnect=False, drop_copy=False,
        ),
    ),
    venues=(
        VenuePlan(
            fix="FIX.4.4", reset_on_logon=False, name="venue", sender="GATEWAY", target="VENUE",
            sender_sub_id=None, target_sub_id=None, markets=("meff",), members=None,
            heartbeat_seconds=30, next_expected_seq_num=False, max_messages_per_second=None,
        ),
    ),
    members={
        _NAME: Member(
            limits=FirmLimits(
                max_order_value=_PLENTY, max_exposure=_PLENTY, max_position=9, max_open_orders=9
            )
        )
    },
    volumes={_NAME: {"ibex_future": 9}},
    instruments=(
        Instrument(
            symbol=_NAME, kind="future", underlying=_NAME, multiplier=Decimal(10), close=_PRICE,
            tick=Decimal(1),
        ),
    ),
    limits=(
        Limits(
            family="ibex_future", price_filter=Band(Decimal(1)), fluctuation=_PRICE,
            max_nominal=_PLENTY, hft_lots=9,
        ),
    ),
    limits_of=(0,),
    bands_both_sides=False,
    shadow=(),
    bounds=Bounds(),
    timeouts=Timeouts(),
)  # fmt: skip


class _Stage:
    """A core with a client and a venue, and its journal in a scrap of memory."""

    def __init__(self) -> None:
        self.core, names = Core(), Names()
        self.core.attach(bytearray(2**14))
        self.core.advance(_WALL_NS, _WALL_NS)
        Installer(Loader(self.core), names).install(_PLAN)
        self.core.resume()
        self._sessions = {
            "CLIENT": names.sessions.index(("client", "CLIENT")),
            "VENUE": names.sessions.index(("venue", "venue")),
        }
        self._numbers = {sender: itertools.count(1) for sender in self._sessions}
        self.lines: list[tuple[int, bytes]] = []
        self.core.initiate(self._sessions["VENUE"])
        self.core.accept(self._sessions["CLIENT"])
        for sender in self._sessions:
            self.say(sender, "A", "98=0|108=30")
        self.lines.clear()

    def say(self, sender: str, type_: str, fields: str) -> dict[int, str]:
        """Returns what came out."""
        number = next(self._numbers[sender])
        text = f"8=FIX.4.4|35={type_}|34={number}|49={sender}|56=GATEWAY|52={_TIME}|{fields}"
        pairs = (field.split("=") for field in text.split("|"))
        line = self._sessions[sender], encode((int(tag), value) for tag, value in pairs)
        self.lines.append(line)
        self.core.receive(*line)
        self.core.commit()
        return read_fields(b"".join(output.data for output in self.core.take_output()))


def make_rehearsal() -> tuple[Rehearsal, Core]:
    """A purchase, a sale and a cancelled order, which leave nothing behind. Also their stage."""
    stage = _Stage()
    rehearsal = Rehearsal(stage.core)
    for number, side in enumerate("121"):
        terms = f"55={_NAME}|54={side}|60={_TIME}|38=1"
        order = stage.say("CLIENT", "D", f"11=ORDER-00{number}|{terms}|40=2|44={_PRICE}")
        report = f"37=VENUE-00{number}|11={{}}|17={{}}000{number}|150={{}}|{terms}|39={{}}"
        if number < 2:
            fill = f"2|151=0|14=1|32=1|851=1|31={_PRICE}|6={_PRICE}"
            stage.say("VENUE", "8", report.format(order[11], 1, "F", fill))
            continue
        stage.say("VENUE", "8", report.format(order[11], 2, 0, f"0|151=1|14=0|6=0|44={_PRICE}"))
        cancel = stage.say("CLIENT", "F", f"11=CANCEL-0{number}|41=ORDER-00{number}|{terms}")
        ids = f"{cancel[11]}|41={order[11]}"
        stage.say("VENUE", "8", report.format(ids, 3, 4, "4|151=0|14=0|6=0"))
    for line in stage.lines:
        rehearsal.add_line(*line)
    return rehearsal, stage.core
