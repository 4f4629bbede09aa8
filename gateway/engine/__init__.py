"""The core with its journal and its configuration, still without sockets or a clock."""
