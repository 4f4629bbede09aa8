"""What `gateway replay` must find in any journal: nothing."""

from gateway.audit.day import find_day
from gateway.audit.replay import Replayer
from gateway.journal.files import Kind, list_files


def check_replay(engine, data_dir):
    """Of every trading day. Returns how many verdicts there were."""
    assert engine.journal.commit()
    verdicts = 0
    for file in list_files(engine.journal.folder):
        if file.kind is Kind.OPENING:
            replayer = Replayer(find_day(data_dir, file.date))
            differing = [judgement for judgement, _ in replayer]
            assert not differing, f"replay differs: {differing[:3]}"
            verdicts += replayer.verdicts
    return verdicts
