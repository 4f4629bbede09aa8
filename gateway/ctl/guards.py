"""What a shell's user must say twice, or in so many words. A program need not."""

from collections.abc import Callable
from typing import Any, NamedTuple

import click

from gateway.desk.routes.cluster import LOSES, ONLY_ONE
from gateway.engine.memos import KILL_KEYS

Values = dict[str, Any]


class Guard(NamedTuple):
    check: Callable[[Values, Values], None]  # of the request's fields, and of all the options
    options: tuple[click.Option, ...] = ()


def _scope_or_all(values: Values, options: Values) -> None:
    if options["all"] == bool(values.keys() & KILL_KEYS):
        raise click.UsageError("give either a scope or --all")


def _some_price(values: Values, options: Values) -> None:
    if len(values) == 1:
        raise click.UsageError("give a price, a phase or --fast-market")


def _confirmed(values: Values, options: Values) -> None:
    if not (options["yes"] or options["dry_run"]):
        click.confirm(f"{ONLY_ONE} {LOSES} Make it the primary?", abort=True, err=True)


def _flag(name: str, words: str) -> tuple[click.Option]:
    return (click.Option([name], is_flag=True, help=words),)


GUARDS = {
    "kill": Guard(_scope_or_all, _flag("--all", "Every member and every symbol.")),
    "market": Guard(_some_price),
    "force_primary": Guard(_confirmed, _flag("--yes", "Do not ask for confirmation.")),
}
