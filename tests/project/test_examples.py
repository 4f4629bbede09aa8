"""The manual's examples, run as a reader would paste them.

A page's `sh` blocks run in order in one shell. Each command must succeed, unless its comment is
`# exits with N`. A `text` block shows lines that the block before it prints; `...` is any text.
"""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.support.needs import need

ROOT = Path(__file__).parents[2]
PAGES = {page.name: page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
DEFAULT_PORTS = ("9464", "9878", "9879", "9880")
# By page and first words. They need a container engine, a cluster or minutes of compiling.
EXCUSED = {
    ("README.md", "make run"),
    ("first-order.md", "make build"),
    ("performance.md", "make bench"),
    ("deployment.md", "docker build"),
    ("deployment.md", "export RISK_TOKEN"),
    ("deployment.md", "export CLUSTER_TOKEN"),
    ("deployment.md", "kubectl create secret generic gateway "),
    ("deployment.md", "kubectl create secret generic gateway-a"),
}
# These use the tutorial's folder and its gateway, so they run before its last block stops that.
TUTORIAL, SEQUELS = "first-order.md", ("audit.md", "market-making.md", "desk.md")
NOT_RUN = ("", "text", "toml", "csv", "json", "yaml", "cython")


class Block(NamedTuple):
    page: str
    language: str
    text: str

    def is_excused_by(self, page, start):
        return self.page == page and self.text.startswith(start)


def blocks_of(page):
    fences = re.findall(r"^( *)```(\w*)\n(.*?)^\1```", PAGES[page].read_text(), re.M | re.S)
    return [
        Block(page, language, re.sub(f"(?m)^{indent}", "", text))
        for indent, language, text in fences
    ]


def shell_examples(page):
    """Each block to run, with the lines that it is shown to print."""
    blocks = blocks_of(page)
    return [
        (block, after.text.splitlines() if after and after.language == "text" else [])
        for block, after in zip(blocks, [*blocks[1:], None], strict=False)
        if block.language == "sh" and not any(block.is_excused_by(*excuse) for excuse in EXCUSED)
    ]


BLOCKS = [block for page in PAGES for block in blocks_of(page)]


class Scratch:
    """A copy of the package and the samples, in which even the default ports are our own."""

    def __init__(self, folder, ports):
        self.folder, self._ports = folder, ports
        self._copy("gateway", folder)

    def _with_own_ports(self, text):
        return re.sub(rf"\b({'|'.join(self._ports)})\b", lambda port: self._ports[port[0]], text)

    def _copy(self, name, folder):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("var", "*.pyc"))
        for path in (folder / name).rglob("*"):
            if path.suffix in (".py", ".toml"):
                path.write_text(self._with_own_ports(path.read_text()))

    def run(self, program, script, folder):
        """What it printed. Whatever it leaves running is killed."""
        self._copy("config", folder)
        (folder / ".venv").symlink_to(sys.prefix)
        (folder / "example").write_text(self._with_own_ports(script))
        path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        with (folder / "output").open("w") as output:
            process = subprocess.Popen(
                [*program, "example"],
                cwd=folder,
                env={"PATH": path, "PYTHONPATH": str(self.folder), "LANG": "C.UTF-8"},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        try:
            process.wait()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            print(printed := (folder / "output").read_text())
        assert process.returncode == 0
        assert "Traceback" not in printed
        return printed


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    with ExitStack() as stack:
        ports = {}
        for default in DEFAULT_PORTS:
            # Bound but not listening: the example can listen there, and port 0 never picks it.
            holder = stack.enter_context(socket.socket())
            holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            holder.bind(("127.0.0.1", 0))
            ports[default] = str(holder.getsockname()[1])
        yield Scratch(tmp_path_factory.mktemp("package"), ports)


@pytest.mark.parametrize("page", [p for p in PAGES if p not in SEQUELS and shell_examples(p)])
def test_shell_examples(page, scratch, tmp_path):
    need(shutil.which("curl"), "curl")
    examples = shell_examples(page)
    if page == TUTORIAL:
        examples[-1:-1] = [example for sequel in SEQUELS for example in shell_examples(sequel)]
    script = """trap 'echo "failed: $BASH_COMMAND"' ERR\n"""
    for block, _ in examples:
        script += "echo '<example>'\n"
        script += re.sub(
            r"(?m)^(.*)# exits with (\d+)$", r"s=0; \1|| s=$?; test $s = \2", block.text
        )
    printed = scratch.run(["bash", "-e", "-o", "pipefail"], script, tmp_path)
    for (block, shown), output in zip(examples, printed.split("<example>\n")[1:], strict=True):
        for line in shown:
            pattern = ".*".join(re.escape(part.strip()) for part in line.split("..."))
            assert re.search(pattern, output), f"{block.page} shows {line!r}"


@pytest.mark.parametrize(
    "block", [block for block in BLOCKS if block.language == "python"], ids=lambda block: block.page
)
def test_python_examples(block, scratch, tmp_path):
    scratch.run([sys.executable], block.text, tmp_path)


def test_no_example_escapes_under_another_label():
    for block in BLOCKS:
        if block.language not in ("sh", "python"):
            assert block.language in NOT_RUN, block
            assert not re.search(r"^(\$|gateway) ", block.text, re.M), block


def test_each_excuse_covers_one_example():
    for excuse in EXCUSED:
        assert sum(block.is_excused_by(*excuse) for block in BLOCKS) == 1, excuse


def test_examples_sleep_only_between_polls():
    for block in BLOCKS:
        assert not re.search(r"^(?!until ).*\bsleep\b", block.text, re.M), block
