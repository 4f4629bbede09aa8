"""What driver.c runs first: it puts the instrumented core in the place of the built one."""

import importlib
import importlib.util
import os
import sys
from array import array
from pathlib import Path


def load_target():
    """A target is a module with `seeds()` and `run(data)`."""
    name, folder = os.environ["FUZZ_TARGET"], Path(os.environ["FUZZ_FOLDER"])
    spec = importlib.util.spec_from_file_location("gateway._core", folder.resolve() / "core.so")
    sys.modules[spec.name] = core = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(core)
    target = importlib.import_module(f"tests.fuzz.{name}")
    for number, seed in enumerate(target.seeds()):
        (folder / "corpus" / name / f"seed-{number}").write_bytes(seed)
    return target.run


def exact(data):
    """A copy with nothing after it. A bytes object ends in a zero, which hides an overread."""
    copy = array("B", b"\0") * len(data)
    memoryview(copy)[:] = data
    return copy
