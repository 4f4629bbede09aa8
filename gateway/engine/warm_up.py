"""The script of the warm-up, which a busy-polling gateway plays between orders."""

from gateway._core import WarmUp
from gateway.engine.sandbox import Sandbox

_BUY, _SELL = 1, 2


def warm_up_on(sandbox: Sandbox) -> WarmUp:
    """A purchase, a sale and a cancelled order, which leave nothing behind."""
    warm_up = WarmUp(sandbox.core)
    sandbox.report(0, sandbox.order(0, _BUY), "F")
    sandbox.report(1, sandbox.order(1, _SELL), "F")
    sandbox.report(2, sandbox.order(2, _BUY), "0")
    sandbox.report(2, sandbox.cancel(2, _BUY), "4")
    for line in sandbox.lines:
        warm_up.add_line(*line)
    return warm_up
