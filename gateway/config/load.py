"""Reads the configuration file."""

from pathlib import Path
from typing import Any

from msgspec.structs import replace

from gateway.config.consistency import inconsistencies
from gateway.config.document import Document
from gateway.config.schema import Config, Member
from gateway.config.text import read_text
from gateway.errors import ConfigError

MAX_AMOUNT = 10**15


def load_config(path: Path) -> Config:
    config, problems = read_config(path)
    if problems:
        raise ConfigError(*problems)
    return config


def read_config(path: Path, warnings: list[str] | None = None) -> tuple[Config, list[str]]:
    """The problems, and as much of the configuration as lets the search for more go on.

    While there are problems, a required path may be None.
    """
    document = Document(path, read_text(path), MAX_AMOUNT)
    config = document.convert(Config)
    for key, cause in inconsistencies(config):
        document.report(key, cause)
    if warnings is not None:
        warnings += document.warnings
    if document.problems:
        return config, document.problems
    tables = document.values.get("member", {})
    members = {name: _with_defaults(each, tables[name]) for name, each in config.member.items()}
    return replace(config, member=members), []


def _with_defaults(member: Member, table: dict[str, Any]) -> Member:
    """Only the file tells a key that a customer leaves out from one that it sets to its default."""
    customers = {}
    for name, customer in member.customer.items():
        own = table["customer"][name].get("limits", {})
        limits = replace(member.customer_limits, **{k: getattr(customer.limits, k) for k in own})
        customers[name] = replace(customer, limits=limits)
    return replace(member, customer=customers)
