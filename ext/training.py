"""The trading from which the compiler learns which branches are usual. setup.py runs it.

It is given the path of the instrumented core. What it leaves out is still right, only less quick.
"""
# ruff: noqa: E402

import importlib.util
import sys
from decimal import Decimal
from pathlib import Path

ORDERS = 1500  # enough for the tables to split their pages


def load_core(path: str) -> None:
    spec = importlib.util.spec_from_file_location("gateway._core", path)
    assert spec and spec.loader
    sys.modules[spec.name] = core = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(core)


sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
load_core(sys.argv[1])

from msgspec.structs import replace

from gateway._core import Core
from gateway.config.limits import FirmLimits, Product
from gateway.engine.sandbox import CLIENT, NAME, PLENTY, PRICE, TIME, USUAL_LIMITS, VENUE, Sandbox

EVERY_LIMIT = replace(
    USUAL_LIMITS,
    max_order_lots=PLENTY,
    max_messages_per_second=PLENTY,
    max_repeated_orders=PLENTY,
    max_price_age_seconds=PLENTY,
    max_margin=Decimal(PLENTY),
    max_loss=Decimal(PLENTY),
    collar_percent=Decimal(1),
    max_executions=PLENTY,
    max_price_walk_percent=Decimal(50),
    prevent_self_trade=True,
    permitted=(NAME,),
    products=(
        Product(
            underlying=NAME, max_order_lots=PLENTY, max_position=PLENTY, max_delta=Decimal(PLENTY)
        ),
        Product(kind="future", max_order_value=Decimal(PLENTY), max_exposure=Decimal(10 * PLENTY)),
    ),
)
PARTIES = f"|1=ACCOUNT|59=0|453=1|448={NAME}|447=D|452=11"


def work_an_order(sandbox: Sandbox, number: int) -> None:
    side, story = 1 + number % 2, number // 2 % 10
    price = PRICE + (1 if side == 2 else -1)
    order = sandbox.order(number, side, price, PARTIES if story % 4 == 3 else "")
    assert order[35] == "D", order
    if story >= 5:
        sandbox.report(number, order, "0")
    if story == 7:
        terms = f"55={NAME}|54={side}|60={TIME}|38=1|40=2|44={price + price - PRICE}"
        order = sandbox.say(CLIENT, "G", f"11=NEW-{number}|41=ORDER-{number:06}|{terms}")
        sandbox.report(number, order, "5")
    if story < 8:
        sandbox.report(number, order, "F")
    else:
        sandbox.report(number, sandbox.cancel(number, side), "4")


def do_the_rest(sandbox: Sandbox, number: int) -> None:
    entries = (f"279=1|269={kind}|55={NAME}|270={PRICE + 2 * kind - 1}|271=5" for kind in (0, 1))
    sandbox.say(VENUE, "X", f"268=2|{'|'.join(entries)}")
    sandbox.say(VENUE, "X", f"268=1|279=0|269=2|55={NAME}|270={PRICE}|271=1")
    assert sandbox.order(ORDERS + number, 1, 2 * PRICE)[35] == "8"
    prices = f"132={PRICE - 5 - number % 3}|133={PRICE + 5}|134=1|135=1"
    quote = sandbox.say(CLIENT, "S", f"117=QUOTE-{number}|55={NAME}|{prices}")
    sandbox.say(VENUE, "AI", f"117={quote[117]}|55={NAME}|297=0")


for limits in FirmLimits(), USUAL_LIMITS, EVERY_LIMIT:
    sandbox = Sandbox(limits, journal_bytes=2**23)
    for number in range(ORDERS):
        if number % 10 == 0:
            do_the_rest(sandbox, number)
        work_an_order(sandbox, number)
    assert not sandbox.core.breaks_open
    assert Core().restore(sandbox.journal, 0, False) == sandbox.core.position
