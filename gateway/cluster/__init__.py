"""A shard's nodes. etcd decides which is the primary, and the primary ships its journal.

`Primary` and `Standby` have no sockets or clock. docs/cluster.md gives the rules that they keep.
"""
