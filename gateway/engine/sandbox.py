"""A core of its own, with a client, a venue and a future, for orders that must reach no one."""

import datetime as dt
import itertools
from decimal import Decimal

from gateway._core import Core, Loader, read_fields
from gateway.config.limits import FirmLimits
from gateway.config.schema import Bounds, Member, Timeouts
from gateway.engine.installer import Installer
from gateway.engine.names import Names
from gateway.engine.plan import ClientPlan, Plan, VenuePlan
from gateway.instruments.model import Instrument
from gateway.rulebook.limits import Band, Limits

CLIENT, VENUE = "CLIENT", "VENUE"
NAME = "SANDBOX"  # of the member, the operator and the future
PRICE, PLENTY = Decimal(15000), 10**9
TIME, _WALL_NS = "20300101-10:00:00.000", 1_893_492_000 * 10**9
_EARLIER = "20300101-09:59:59.000"  # a real order is often the first of its second
USUAL_LIMITS = FirmLimits(
    max_order_value=Decimal(PLENTY),
    max_exposure=Decimal(10 * PLENTY),
    max_position=PLENTY,
    max_open_orders=PLENTY,
)

_CLIENT = ClientPlan(
    fix="FIX.4.4",
    reset_on_logon=False,
    comp_id=CLIENT,
    member=NAME,
    operators=(NAME,),
    cancel_on_disconnect=False,
    drop_copy=False,
)
_VENUE = VenuePlan(
    fix="FIX.4.4",
    reset_on_logon=False,
    name=VENUE,
    sender="GATEWAY",
    target=VENUE,
    sender_sub_id=None,
    target_sub_id=None,
    markets=("meff",),
    members=None,
    heartbeat_seconds=30,
    next_expected_seq_num=False,
    max_messages_per_second=None,
)
_FUTURE = Instrument(
    symbol=NAME,
    kind="future",
    underlying=NAME,
    multiplier=Decimal(10),
    close=PRICE,
    tick=Decimal(1),
    margin=PRICE,
)
_RULES = Limits(
    family="ibex_future",
    price_filter=Band(Decimal(1)),
    fluctuation=PRICE,
    max_nominal=Decimal(PLENTY),
    hft_lots=PLENTY,
)


def _plan(limits: FirmLimits) -> Plan:
    return Plan(
        trading_date=dt.date(2030, 1, 1),
        closed_at_ns=_WALL_NS,
        comp_id="GATEWAY",
        clients=(_CLIENT,),
        venues=(_VENUE,),
        members={NAME: Member(limits=limits)},
        volumes={NAME: {"ibex_future": 50}},
        instruments=(_FUTURE,),
        limits=(_RULES,),
        limits_of=(0,),
        bands_both_sides=False,
        shadow=(),
        bounds=Bounds(),
        timeouts=Timeouts(),
    )


def _frame(fields: str) -> bytes:
    message = f"8=FIX.4.4|9={len(fields)}|{fields}".replace("|", "\x01").encode("ascii")
    return message + b"10=%03d\x01" % (sum(message) % 256)


class Sandbox:
    """Its journal is a scrap of memory. Both peers are logged on."""

    def __init__(self, limits: FirmLimits = USUAL_LIMITS, journal_bytes: int = 2**14) -> None:
        self.core, self.journal = Core(), bytearray(journal_bytes)
        self.core.attach(self.journal)
        self.core.advance(_WALL_NS, _WALL_NS)
        installer = Installer(Loader(self.core), Names())
        installer.install(_plan(limits))
        self.core.resume()
        self._sessions = {name: index for (_, name), index in installer.names.sessions}
        self._numbers = {sender: itertools.count(1) for sender in self._sessions}
        self.lines: list[tuple[int, bytes]] = []  # what was said since the Logons, and by whom
        self.core.initiate(self._sessions[VENUE])
        self.core.accept(self._sessions[CLIENT])
        for sender in self._sessions:
            self.say(sender, "A", "98=0|108=30")
        self.lines.clear()

    def say(self, sender: str, type_: str, fields: str) -> dict[int, str]:
        """Returns what came out."""
        number = next(self._numbers[sender])
        header = f"35={type_}|34={number}|49={sender}|56=GATEWAY|52={TIME}"
        line = self._sessions[sender], _frame(f"{header}|{fields}|")
        self.lines.append(line)
        self.core.receive(*line)
        self.core.commit()
        return read_fields(b"".join(output.data for output in self.core.take_output()))

    def order(
        self, number: int, side: int, price: Decimal = PRICE, more: str = ""
    ) -> dict[int, str]:
        terms = f"55={NAME}|54={side}|60={TIME}|38=1|40=2|44={price}"
        return self.say(CLIENT, "D", f"11=ORDER-{number:06}|{terms}{more}")

    def cancel(self, number: int, side: int) -> dict[int, str]:
        ids = f"11=CANCEL-{number:06}|41=ORDER-{number:06}"
        return self.say(CLIENT, "F", f"{ids}|55={NAME}|54={side}|60={_EARLIER}|38=1")

    def report(self, number: int, request: dict[int, str], exec_type: str) -> None:
        """Says that the request was acknowledged (0), cancelled (4), replaced (5) or filled (F)."""
        price = request.get(44)
        state = {
            "4": "39=4|151=0|14=0|6=0",
            "F": f"39=2|151=0|14=1|32=1|851=1|31={price}|6={price}",
        }.get(exec_type, f"39=0|151=1|14=0|6=0|44={price}")
        ids = "|".join(f"{tag}={request[tag]}" for tag in (11, 41) if tag in request)
        ids = f"37={number + 1:08}|{ids}|17={len(self.lines)}"
        terms = f"55={NAME}|54={request[54]}|38=1"
        self.say(VENUE, "8", f"{ids}|150={exec_type}|{terms}|{state}|60={TIME}")
