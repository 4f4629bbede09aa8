"""What some tests need beyond the Python packages. CI has all of it, so nothing skips there."""

import os
from pathlib import Path

import pytest


def need(condition, what):
    if condition:
        return
    if os.environ.get("CI"):
        pytest.fail(f"CI must provide {what}")
    pytest.skip(f"needs {what}")


def acceptance_dir():
    """QuickFIX's acceptance scripts and stock dictionaries."""
    folder = os.environ.get("FIX_ACCEPTANCE_DIR")
    need(folder, "FIX_ACCEPTANCE_DIR, the folder of QuickFIX's scripts and dictionaries")
    return Path(folder).resolve()


def meff_files_dir():
    """A day of MEFF's files, with the instruments that they should become."""
    folder = os.environ.get("MEFF_FILES_DIR")
    need(folder, "MEFF_FILES_DIR, the folder of sample daily files and their expected.csv")
    return Path(folder).resolve()


def scenarios_dir():
    """Scenario files, with their player."""
    folder = os.environ.get("GATEWAY_SCENARIOS_DIR")
    need(folder, "GATEWAY_SCENARIOS_DIR, the folder of the scenarios and their play.py")
    return Path(folder).resolve()
