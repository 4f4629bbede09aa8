"""The quick run. `python -m tests.crash` makes long ones."""

from tests.crash.rounds import run_rounds


def test_kill_9_under_load_loses_and_doubles_nothing(tmp_path):
    seen = run_rounds(tmp_path, rounds=3, seed=0)
    assert seen["fills"] and seen["restart from a snapshot"]
    assert seen["segments"] > 4, "only a start began a segment"
    assert any(what.startswith("resend") for what in seen), "no kill caught a message in flight"
