"""Reading a journal: the audit trail, one order's story, and replay. Nothing here writes to it."""
