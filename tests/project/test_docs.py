"""The manual's links lead somewhere, and its names agree with the code and the samples."""

import csv
import datetime as dt
import pkgutil
import re
from pathlib import Path

import msgspec

from gateway.config import schema

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_has_its_target():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text()):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, link))
    assert broken == []


def test_every_configuration_key_is_in_the_manual():
    text = "".join(
        (ROOT / "docs" / name).read_text()
        for name in ("configuration.md", "rules.md", "cluster.md")
    )
    tables = (value for value in vars(schema).values() if isinstance(value, type(schema.Table)))
    keys = {field.name for table in tables for field in msgspec.structs.fields(table)}
    assert len(keys) > 80
    assert {key for key in keys if not re.search(rf"\b{key}\b", text)} == set()


def test_the_public_python_names_are_those_that_the_venues_page_uses():
    promised, used = (
        (ROOT / "docs" / name).read_text() for name in ("compatibility.md", "simulated-venue.md")
    )
    dotted = r"`(gateway\.[a-z][\w.]+)`"
    public = set(re.findall(dotted, promised))
    imported = map(".".join, re.findall(r"^from (gateway\S+) import (\w+)", used, re.MULTILINE))
    assert public == {*imported, *re.findall(dotted, used)}
    assert all(callable(pkgutil.resolve_name(name)) for name in public)


def test_sample_contracts_are_named_for_their_expiries():
    tables = [
        table
        for path in (*PAGES, *ROOT.glob("config/*.csv"), *ROOT.glob("config/*/*.yaml"))
        for table in re.findall(r"symbol,kind,.*\n(?:.*,.*\n)+", path.read_text())
    ]
    rows = [row for table in tables for row in csv.DictReader(table.splitlines()) if row["expiry"]]
    assert len(tables) >= 4 and rows
    for row in rows:
        expiry = dt.date.fromisoformat(row["expiry"])
        assert row["symbol"].endswith(f"{'FGHJKMNQUVXZ'[expiry.month - 1]}{expiry:%y}")
        assert expiry.year >= 2035
