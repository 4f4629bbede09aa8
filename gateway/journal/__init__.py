"""The journal on disk: segments, snapshots, and recovery from them. See docs/journal.md."""
