"""Sending market data to a rig, and reading what it made of it."""

from gateway.journal.files import Kind, list_files
from gateway.journal.snapshots import take_snapshot


def prices(rig, symbol="FIBX"):
    """Last, static, bid, ask, phase, fast market."""
    return rig.engine.prices(rig.engine.names.symbols.find(symbol))[:6]


def update(rig, *entries):
    """One incremental refresh. Each entry begins with the value of its MDUpdateAction."""
    rig.venue.send(f"35=X|268={len(entries)}" + "".join(f"|279={entry}" for entry in entries))


def restart_from_snapshot(rig):
    rig.restart(log_on=False)
    folder = rig.engine.journal.folder
    segments = [file for file in list_files(folder) if file.kind is Kind.SEGMENT]
    take_snapshot(folder, segments[-1].position)
    rig.restart()


RESTARTS = [lambda rig: None, lambda rig: rig.restart(), restart_from_snapshot]
