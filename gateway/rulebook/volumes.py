"""Each member's volume filter."""

from pathlib import Path

from gateway.config.document import subkey
from gateway.config.schema import Config, Member
from gateway.config.text import suggest
from gateway.config.walk import operators_by_member
from gateway.errors import ConfigError
from gateway.rulebook.editions import Filters
from gateway.rulebook.limits import FAMILIES


def member_volumes(
    path: Path, config: Config, filters: Filters | None
) -> dict[str, dict[str, int]]:
    """Lots per order, by member and family, for every member that a client names."""
    rows = filters.volume if filters else {}
    volumes, problems = {}, []
    for name in operators_by_member(config):
        chosen = config.member.get(name, Member()).volume
        own = chosen if isinstance(chosen, dict) else {}
        volumes[name] = {
            family: own.get(family, row.maximum if chosen == "maximum" else row.default)
            for family, row in rows.items()
        }
        for family, lots in own.items():
            place = f"{path}: " + subkey(subkey("member", name) + ".volume", family)
            if family not in FAMILIES:
                problems.append(f"{place}: unknown family{suggest(family, FAMILIES)}")
            elif filters and family in rows and lots > (maximum := rows[family].maximum):
                problems.append(
                    f"{place}: {lots} is above the maximum, {maximum} ({filters.number})"
                )
    if problems:
        raise ConfigError(*problems)
    return volumes
