"""The script of the dry run that keeps a busy-polling gateway warm."""

from gateway._core import Rehearsal
from gateway.engine.stage import Stage

_BUY, _SELL = 1, 2


def rehearse_on(stage: Stage) -> Rehearsal:
    """A purchase, a sale and a cancelled order, which leave nothing behind."""
    rehearsal = Rehearsal(stage.core)
    stage.report(0, stage.order(0, _BUY), "F")
    stage.report(1, stage.order(1, _SELL), "F")
    stage.report(2, stage.order(2, _BUY), "0")
    stage.report(2, stage.cancel(2, _BUY), "4")
    for line in stage.lines:
        rehearsal.add_line(*line)
    return rehearsal
