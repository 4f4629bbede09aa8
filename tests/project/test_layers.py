"""Dependencies run one way, in Python and in the core."""

import ast
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from tests.project.core_source import EXT, read_core, trespasses

ROOT = Path(__file__).parents[2]
# Each may import only those before it.
LAYERS = [
    *(
        "VERSION",
        "errors",
        "results",
        "_core",
        "background",
        "aside",
        "logs",
        "status",
        "tables",
        "config",
        "instruments",
        "contracts",
    ),
    *("rulebook", "loading", "journal", "engine", "market_making", "audit", "net"),
    *("report", "web", "desk", "service", "cluster", "process", "ctl"),
    *("peer", "venue", "demo", "cli", "__main__", "__init__"),
]
LEAVES = {"peer", "venue", "demo"}


def imported_by(path):
    """The packages and modules directly under gateway/, however the import is spelt."""
    names = []
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return {name.split(".")[1] for name in names if name.startswith("gateway.")}


def test_a_package_imports_only_those_below_it():
    upward = []
    for path in (ROOT / "gateway").rglob("*.py"):
        own = path.relative_to(ROOT / "gateway").parts[0].removesuffix(".py")
        above = set(LAYERS[LAYERS.index(own) + 1 :])
        upward += [(path.name, other) for other in imported_by(path) & above]
    assert upward == []


def test_only_their_own_commands_import_the_simulator_the_test_client_and_the_demo():
    paths = [ROOT / "setup.py", *EXT.glob("*.py"), *(ROOT / "gateway").rglob("*.py")]
    importers = {
        str(path.relative_to(ROOT))
        for path in paths
        if path.parent.name not in LEAVES and imported_by(path) & LEAVES
    }
    assert importers == {f"gateway/cli/{name}.py" for name in ("demo", "init", "order", "venue")}


def test_starting_the_service_loads_none_of_them():
    script = "import sys, gateway.cli.run, gateway.process; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"simplefix", *(f"gateway.{leaf}" for leaf in LEAVES)} & set(loaded)


def test_only_the_engine_and_the_journals_readers_hold_a_core_of_their_own():
    holders = {
        path.relative_to(ROOT / "gateway").parts[0]
        for path in (ROOT / "gateway").rglob("*.py")
        if re.search(
            r"^from gateway._core import .*\b(Core|Loader|Replay)\b", path.read_text(), re.M
        )
    }
    assert holders <= {"engine", "journal", "audit"}


def test_the_contents_list_every_file_of_the_core():
    listed = {EXT / str(file) for file in read_core()[0]}
    assert listed == set(EXT.rglob("*.pxi")) - set(EXT.glob("*/contents.pxi"))


def test_a_folder_of_the_core_uses_only_what_the_contents_allow():
    assert list(trespasses(*read_core())) == []


@pytest.mark.parametrize(
    ("path", "line", "complaint"),
    [
        ("checks/firm.pxi", "hang_up(wire, session, why)", "may not use session/"),
        ("book/order.pxi", "cdef Session* session", "may not use session/"),
        ("reports/handle.pxi", "return MAX_NOTICE_BYTES + refuse(a, b)", "may not use checks/"),
        ("reports/handle.pxi", "handle_request(core, a, b)", "may not use requests/"),
        ("relay/to_venue.pxi", "split_page(table, 0)", "does not offer"),
        ("base/buffer.pxi", "split_page(table, 0)", "comes later"),
    ],
)
def test_a_planted_trespass_is_found(path, line, complaint):
    files, may_use = read_core()
    next(file for file in files if str(file) == path).text += f"    {line}\n"
    (found,) = trespasses(files, may_use)
    assert found.startswith(path) and complaint in found


def test_the_contents_offer_only_what_another_folder_calls():
    files, _ = read_core()
    functions = {name for file in files for name in file.functions}
    uses = [(file.folder, file.uses(functions)) for file in files]
    for file in files:
        called = set().union(*(names for folder, names in uses if folder != file.folder))
        assert file.offers <= called & file.functions, file


def test_the_core_has_no_function_that_nothing_calls():
    text = "\n".join(file.code for file in read_core()[0])
    private = re.findall(r"^cdef (?!class )[^(=\n]*?[ *](\w+)\(", text, re.MULTILINE)
    words = Counter(re.findall(r"\w+", text))
    assert len(private) > 300
    assert [name for name in private if words[name] < 2] == []
