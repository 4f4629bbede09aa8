"""No result may depend on the machine's speed or on the time of day.

A test waits for a condition, and gives up only on a hang. The timers of what it runs are set too
long to fire, unless one of them is its subject.
"""

import time
from functools import partialmethod

from gateway.peer import Client

PATIENCE_SECONDS = 120
NEVER_SECONDS = 3600  # longer than any test, and the longest heartbeat interval


def eventually(condition):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


class PatientClient(Client):
    connect = partialmethod(
        Client.connect, heartbeat_seconds=NEVER_SECONDS, timeout=PATIENCE_SECONDS
    )
    receive = partialmethod(Client.receive, timeout=PATIENCE_SECONDS)
    receive_pending = partialmethod(Client.receive_pending, timeout=PATIENCE_SECONDS)
    log_out = partialmethod(Client.log_out, timeout=PATIENCE_SECONDS)
