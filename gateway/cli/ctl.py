"""`gateway ctl`"""

from pathlib import Path

import click

from gateway.ctl.api import Api, WaitingError
from gateway.ctl.commands import commands
from gateway.ctl.limits import export_limits, import_limits
from gateway.ctl.output import json_option, show
from gateway.tables import printable

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


class _Group(click.Group):
    def invoke(self, context: click.Context) -> None:
        try:
            super().invoke(context)
        except WaitingError as waiting:
            id_, expires = waiting.approval["id"], waiting.approval["expires"]
            words = (
                f"not in force: request {id_} waits until {expires} "
                f"for another user to run `gateway ctl approve {id_}`"
            )
            show(waiting.approval, printable(words))


@click.group(cls=_Group, commands=[*commands(), import_limits, export_limits])
@click.option(
    "--url",
    envvar="GATEWAY_URL",
    show_envvar=True,
    default="http://127.0.0.1:9879",
    show_default=True,
    help="The admin listener.",
)
@click.option("--token-file", type=_FILE, help="Holds the token, instead of GATEWAY_TOKEN.")
@click.option("--ca", type=_FILE, help="The authority to trust for https, in PEM.")
@click.option("--cert", type=_FILE, help="A client certificate and its key, in one PEM file.")
@json_option
@click.pass_context
def command(
    context: click.Context, /, url: str, token_file: Path | None, ca: Path | None, cert: Path | None
) -> None:
    """See and control a running gateway.

    The token comes from GATEWAY_TOKEN or --token-file. Exits with 2 if the request is wrong and
    has changed nothing, and with 1 on any other failure.
    """
    context.obj = Api(url, token_file, ca, cert)
