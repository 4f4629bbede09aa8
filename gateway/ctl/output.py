"""Answers as tables or JSON. Neither can carry a control character to the terminal."""

import json
from collections.abc import Iterator
from typing import Any

import click
from tabulate import tabulate

from gateway.tables import printable

_AS_JSON = "gateway.ctl.json"


def _note_json(context: click.Context, option: click.Parameter, is_given: bool) -> None:
    if is_given:
        context.meta[_AS_JSON] = True


# It is taken both before and after the subcommand.
json_option = click.option(
    "--json", is_flag=True, expose_value=False, callback=_note_json, help="Print JSON."
)


def show(answer: Any, words: str | None = None) -> None:
    """`words` stand for the answer, unless JSON was asked for."""
    if click.get_current_context().meta.get(_AS_JSON):
        click.echo(json.dumps(answer, indent=2))
    elif words is not None:
        click.echo(words)
    elif isinstance(answer, dict):
        click.echo(tabulate(_flatten(answer), tablefmt="plain", disable_numparse=True))
    elif answer:
        filled = {key for row in answer for key, value in row.items() if _is_filled(key, value)}
        rows = [{key: _cell(row[key]) for key in row if key in filled} for row in answer]
        click.echo(tabulate(rows, "keys", disable_numparse=True))
    else:
        click.echo("none")


def show_change(answer: Any, words: str) -> None:
    fields = answer if isinstance(answer, dict) else {}
    _warn(fields)
    show(answer, printable(words) + _spread(fields))


def show_dry_run(answer: dict[str, Any]) -> None:
    _warn(answer)
    lines = [printable(effect["text"]) for effect in answer["effects"]]
    waits = ", and this would wait for a second person" * answer["waits"]
    show(answer, "\n".join([*lines, f"dry run: nothing has changed{waits}"]))


def show_effects(answer: dict[str, Any]) -> None:
    """A dry run's, before the change itself. They keep out of the way of its JSON."""
    _warn(answer)
    lines = (printable(effect["text"]) for effect in answer["effects"])
    click.echo("\n".join(lines), err=bool(click.get_current_context().meta.get(_AS_JSON)))


def _warn(answer: dict[str, Any]) -> None:
    for warning in (*answer.get("warnings", ()), *filter(None, [answer.get("warning")])):
        click.echo(f"warning: {printable(warning)}", err=True)


def _spread(answer: dict[str, Any]) -> str:
    """How far a fleet's kill, or its lifting, has got. Nothing for any other answer."""
    if "confirmed" not in answer:
        return ""
    lines = [f"confirmed by shards: {_cell(answer['confirmed'])}"]
    if answer["unconfirmed"]:
        lines.append(f"NOT confirmed by: {_cell(answer['unconfirmed'])}")
    if not answer["published"]:
        lines.append("etcd is out of reach: the other shards are told when it is back")
    return "".join(f"\n{line}" for line in lines)


def _is_filled(key: str, value: object) -> bool:
    """`firm` is one of a party's names, so there "no" stands for an empty cell."""
    return value not in (None, "", []) and (key != "firm" or value is not False)


def _flatten(fields: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in fields.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield printable(prefix + key), _cell(value)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):  # a request
        return " ".join(
            f"{printable(key)}={_cell(each)}" for key, each in value.items() if each is not None
        )
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "".join(f"\n{_cell(each)}" for each in value)  # a table drops the first break
    if isinstance(value, list) and value and isinstance(value[0], str):
        return printable(", ".join(value))
    return "-" if value is None else printable(str(value))
