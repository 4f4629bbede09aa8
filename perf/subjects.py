"""What stands between the driver's clients and its venue."""

from functools import partial

from perf.pair import pair
from perf.relays import bare_relay, quickfix_relay
from perf.rig import Subject
from perf.service import gateway

GATEWAY = Subject("Gateway", partial(gateway, busy_poll=False))
BUSY_GATEWAY = Subject("Gateway, busy", partial(gateway, busy_poll=True))
PAIR = Subject("Gateway with a standby", pair)
RELAY = Subject("C relay", partial(bare_relay, mode="wait"), is_bare=True)
BUSY_RELAY = Subject("C relay, busy", partial(bare_relay, mode="busy"), is_bare=True)
QUICKFIX = Subject("QuickFIX relay", quickfix_relay)
