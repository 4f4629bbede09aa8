"""The public names of whichever release runs this. `python -m tests.project.public` prints them."""

import json
import re
from pathlib import Path

import click
from msgspec import inspect as types

import gateway
from gateway._core import REASONS
from gateway.cli import main
from gateway.config.schema import Config


def _commands(command, words="gateway"):
    context = click.Context(command)
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    for count in range(sum(each.required for each in arguments), len(arguments) + 1):
        yield f"{words} with {count} arguments"
    for option in command.params:
        if isinstance(option, click.Option):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"{words} {flag}{'' if option.is_flag else ' VALUE'}"
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from _commands(command.get_command(context, name), f"{words} {name}")


def _keys(kind, path=""):
    for field in getattr(kind, "fields", ()):
        yield f"key {path}{field.name}"
        yield from _keys(field.type, f"{path}{field.name}.")
    inner = [getattr(kind, name, None) for name in ("item_type", "value_type", "type")]
    for each in filter(None, (*inner, *getattr(kind, "types", ()))):
        yield from _keys(each, path)


def public_names(routes):
    source = Path(gateway.__file__).with_name("web").joinpath("metrics.py").read_text()
    metrics = re.findall(r'(?:^    |_metric\(\s*|Family\(\s*)"([a-z_]+)"[:,]', source, re.M)
    return {
        *_commands(main),
        *_keys(types.type_info(Config)),
        *(f"reason {code}" for code in REASONS),
        *(f"metric {name}" for name in metrics),
        *routes,
    }


if __name__ == "__main__":
    from gateway.desk.declarations import ROUTES

    print(json.dumps(sorted(public_names(ROUTES)), indent=0))
