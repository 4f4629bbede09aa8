"""The manual's links lead somewhere, and its reference tables have what the code has and no more.

tests/deploy/test_monitoring.py and tests/cluster/test_fleet.py compare the table of metrics with
what a running gateway serves.
"""

import csv
import datetime as dt
import pkgutil
import re
from pathlib import Path

import click
import msgspec.inspect

from gateway._core import REASONS
from gateway.cli import main
from gateway.config import schema

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
MANUAL = "\n".join(page.read_text() for page in PAGES)


def source(*patterns):
    return "\n".join(path.read_text() for pattern in patterns for path in ROOT.glob(pattern))


def quoted(text):
    return re.findall(r"`([^`]+)`", text)


def tables(name):
    """Each table of a page, as its header's cells and its rows of cells."""
    for table in re.findall(r"(?:^\|.*\n)+", (DOCS / name).read_text(), re.MULTILINE):
        header, _, *rows = (
            [cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        yield header, rows


def listed(name, heading):
    """The names in the first column of the page's tables that have this heading."""
    rows = [row for header, rows in tables(name) if header[0] == heading for row in rows]
    assert rows and all(row[-1] for row in rows), "each row needs a description"
    return [word for row in rows for word in quoted(row[0])]


def anchors(page):
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.+)", prose, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text()):
        name, _, anchor = link.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


def leads_somewhere(target, anchor):
    return target.exists() and (not anchor or anchor in anchors(target))


def test_every_link_has_its_target():
    found = [(page.name, *link) for page in PAGES for link in links(page)]
    assert [link for link in found if not leads_somewhere(*link[1:])] == []


def test_every_page_that_the_source_or_a_sample_names_exists():
    text = source("gateway/**/*.py", "ext/**/*.pxi", "config/**/*.y*ml", "config/**/*.toml")
    named = set(re.findall(r"(docs/[\w/-]+\.md)(?:#([\w-]+))?", text))
    assert named
    assert [link for link in named if not leads_somewhere(ROOT / link[0], link[1])] == []


def test_the_readme_leads_to_every_page():
    assert {page.resolve() for page in PAGES[1:]} <= {target for target, _ in links(PAGES[0])}


def table_in(kind):
    """The table that a key holds, alone or in a list or a mapping, and how a path enters it."""
    match kind:
        case msgspec.inspect.StructType():
            return kind, "."
        case msgspec.inspect.UnionType():
            return next(filter(None, map(table_in, kind.types)), None)
        case msgspec.inspect.VarTupleType():
            return table_in(kind.item_type)
        case msgspec.inspect.DictType() if found := table_in(kind.value_type):
            return found[0], ".NAME."
    return None


def settings(table, prefix=""):
    """Each key's path and field. A party's limits are one key, since they have their own page."""
    for field in table.fields:
        inner = table_in(field.type)
        if inner and inner[0].cls is not schema.FirmLimits:
            yield from settings(inner[0], prefix + field.name + inner[1])
        else:
            yield prefix + field.name, field


SETTINGS = dict(settings(msgspec.inspect.type_info(schema.Config)))


def described_settings():
    """Each key's path and the default shown. `{ a, b }` in a row describes the keys within."""
    for header, rows in tables("configuration.md"):
        prefixes = [f"{name.strip('[]')}." for name in quoted(header[0])] or [""]
        for names, default, meaning in rows:
            assert meaning, names
            inline = re.search(r"`\{ ([\w, ]+) \}`", meaning)
            for path in (prefix + name for prefix in prefixes for name in quoted(names)):
                if inline:
                    yield from ((f"{path}.{key}", None) for key in re.split(", | or ", inline[1]))
                else:
                    yield path, default


def test_the_configuration_page_describes_every_key_once_and_no_other():
    assert sorted(path for path, _ in described_settings()) == sorted(SETTINGS)


def test_the_configuration_page_gives_the_real_defaults():
    def spellings(value):
        yield str(value).lower()
        if isinstance(value, int):
            yield from (f"{value:,}", f"{value / 2**20:g} mib")

    for path, shown in described_settings():
        field = SETTINGS[path]
        if shown and field.required:
            assert shown == "required", path
        elif shown and isinstance(field.default, int | str | schema.Address):
            values = {value.strip('`"').lower() for value in shown.split(", ")}
            assert values & set(spellings(field.default)), path


def test_the_reason_codes_are_listed_in_the_order_in_which_they_are_reported():
    assert listed("rules.md", "Code") == list(REASONS)


def test_the_kinds_of_break_are_those_that_the_core_opens():
    core = source("ext/**/*.pxi")
    opened = re.findall(r'\b(?:flag|open_break)\w*\([^"\n]*"(\w+)"', core)
    unmatched = re.findall(r'return "(unknown_\w+)"', core)
    assert sorted(listed("breaks.md", "`kind`")) == sorted({*opened, *unmatched})


def test_no_page_names_a_metric_that_is_not_described():
    named = set(re.findall(r"`(gateway_(?!id\b)\w+)", MANUAL))
    assert named == set(listed("metrics.md", "Metric"))


def test_every_described_log_event_is_in_the_source():
    words = set(re.findall(r'"(\w+)"', source("gateway/**/*.py", "ext/**/*.pxi")))
    assert set(listed("metrics.md", "Event")) - words == set()


def test_the_runbook_gives_each_alerts_severity():
    rules = source("config/prometheus/alerts.yml")
    real = re.findall(r"alert: (\w+).*?severity: (\w+)", rules, re.DOTALL)
    told = re.findall(r"### (Gateway\w+)\n\n(\w+)\.", (DOCS / "runbook.md").read_text())
    assert sorted(real) == sorted((alert, severity.lower()) for alert, severity in told)


def test_every_command_is_described_and_no_other():
    commands = [f"gateway {name}" for name in main.list_commands(click.Context(main))]
    assert sorted(listed("commands.md", "Command")) == commands


def test_every_command_line_in_the_prose_has_a_real_command_and_real_options():
    context = click.Context(main)
    lines = re.findall(r"`gateway\s+([a-z][^`]*)`", MANUAL)
    assert lines
    for line in lines:
        command, words, options = main, line.split(), {"--help"}
        while isinstance(command, click.Group) and words and words[0][0].islower():
            command = command.get_command(context, words.pop(0))
            assert command, line
            options.update(name for param in command.params for name in param.opts)
        if not isinstance(command, click.Group):
            assert set(re.findall(r"--[a-z][\w-]*", line)) <= options, line


def test_the_public_python_names_are_those_that_the_venues_page_uses():
    promised, used = (
        (DOCS / name).read_text() for name in ("compatibility.md", "simulated-venue.md")
    )
    dotted = r"`(gateway\.[a-z][\w.]+)`"
    public = set(re.findall(dotted, promised))
    imported = map(".".join, re.findall(r"^from (gateway\S+) import (\w+)", used, re.MULTILINE))
    assert public == {*imported, *re.findall(dotted, used)}
    assert all(callable(pkgutil.resolve_name(name)) for name in public)


def test_sample_contracts_are_named_for_their_expiries():
    samples = [
        table
        for path in (*PAGES, *ROOT.glob("config/*.csv"), *ROOT.glob("config/*/*.yaml"))
        for table in re.findall(r"symbol,kind,.*\n(?:.*,.*\n)+", path.read_text())
    ]
    rows = [row for table in samples for row in csv.DictReader(table.splitlines()) if row["expiry"]]
    assert len(samples) >= 4 and rows
    for row in rows:
        expiry = dt.date.fromisoformat(row["expiry"])
        assert row["symbol"].endswith(f"{'FGHJKMNQUVXZ'[expiry.month - 1]}{expiry:%y}")
        assert expiry.year >= 2035
