"""The manual's links lead somewhere, and it names every configuration key."""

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
    text = "".join((ROOT / "docs" / name).read_text() for name in ("configuration.md", "rules.md"))
    tables = (value for value in vars(schema).values() if isinstance(value, type(schema.Table)))
    keys = {field.name for table in tables for field in msgspec.structs.fields(table)}
    assert len(keys) > 80
    assert {key for key in keys if not re.search(rf"\b{key}\b", text)} == set()
