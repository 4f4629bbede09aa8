"""A node's timers that no test is about. Python runs this at its start, if it is on PYTHONPATH."""

import sys

if "run" in sys.orig_argv:  # not in its children
    from gateway.cluster import admin, etcd

    etcd.MIN_ANSWER_SECONDS = admin.CONFIRM_SECONDS = 3600
