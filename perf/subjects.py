"""What stands between the driver's clients and its venue."""

from functools import partial

from perf.relays import bare_relay, quickfix_relay
from perf.run import Subject
from perf.service import gateway

SAME_MODE = "the C relay in the same mode"
QUICKFIX = ("the QuickFIX relay", "quickfix")

SUBJECTS = (
    Subject(
        "gateway-busy",
        "Gateway, busy",
        partial(gateway, busy_poll=True),
        baselines=((SAME_MODE, "bare-busy"), QUICKFIX),
    ),
    Subject(
        "gateway",
        "Gateway",
        partial(gateway, busy_poll=False),
        baselines=((SAME_MODE, "bare"), QUICKFIX),
    ),
    Subject("bare-busy", "C relay, busy", partial(bare_relay, mode="busy"), program="bare_relay"),
    Subject("bare", "C relay", partial(bare_relay, mode="wait"), program="bare_relay"),
    Subject("quickfix", "QuickFIX relay", quickfix_relay, program="quickfix_relay"),
)
