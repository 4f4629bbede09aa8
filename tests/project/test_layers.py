"""Dependencies run one way, in Python and in the core."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
# Each may import only those before it.
LAYERS = [
    *("errors", "_core", "background", "logs", "status", "tables", "config", "instruments"),
    *("rulebook", "setup", "peer", "venue", "journal", "engine", "market_making", "audit", "net"),
    *("web", "service", "demo", "ctl", "cli", "__main__", "__init__"),
]
_DEFINITION = re.compile(r"^(?:cdef [^(=\n]*?[ *]|def )(\w+)\(", re.MULTILINE)


def test_a_package_imports_only_those_below_it():
    upward = []
    for path in (ROOT / "gateway").rglob("*.py"):
        own = path.relative_to(ROOT / "gateway").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("gateway."):
                other = node.module.split(".")[1]
                if LAYERS.index(other) > LAYERS.index(own):
                    upward.append((path.name, node.module))
    assert upward == []


def core_files():
    names = re.findall(r'include "(.+)"', (ROOT / "ext/core.pyx").read_text())
    assert {ROOT / "ext" / name for name in names} == set((ROOT / "ext").rglob("*.pxi"))
    return {name: (ROOT / "ext" / name).read_text() for name in names}


def test_a_file_of_the_core_calls_only_itself_and_those_before_it():
    files = core_files()
    later = {function for text in files.values() for function in _DEFINITION.findall(text)}
    assert len(later) > 300
    upward = []
    for name, text in files.items():
        later -= set(_DEFINITION.findall(text))
        upward += [(name, call) for call in re.findall(r"(?<![.\w])(\w+)\(", text) if call in later]
    assert upward == []


def test_the_core_has_no_function_that_nothing_calls():
    text = "\n".join(core_files().values())
    private = re.findall(r"^cdef [^(=\n]*?[ *](\w+)\(", text, re.MULTILINE)
    assert [name for name in private if len(re.findall(rf"\b{name}\b", text)) < 2] == []
