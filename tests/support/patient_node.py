"""A node's timers that no test is about. Each node of the tests runs this at its start."""

from gateway.cluster import admin, etcd

etcd.MIN_ANSWER_SECONDS = admin.CONFIRM_SECONDS = 3600
