"""The files that `gateway init` writes."""

import datetime as dt
import os
import secrets
from contextlib import ExitStack
from functools import partial
from importlib.resources import files
from pathlib import Path

from gateway.errors import ConfigError
from gateway.venue.contracts import demo_instruments_csv

_PUBLIC, _PRIVATE = 0o666, 0o600  # before the umask


def write_starter(folder: Path, today: dt.date) -> list[str]:
    """All the files or none. Returns their names."""
    contents = {
        "gateway.toml": (files("gateway.demo").joinpath("starter.toml").read_text(), _PUBLIC),
        "instruments.csv": (demo_instruments_csv(today), _PUBLIC),
        "risk.token": (f"{secrets.token_hex()}\n", _PRIVATE),
        "chief.token": (f"{secrets.token_hex()}\n", _PRIVATE),
    }
    if taken := [folder / name for name in contents if os.path.lexists(folder / name)]:
        raise ConfigError(*(f"{path} already exists, so nothing was written" for path in taken))
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as undo:
        for name, (text, mode) in contents.items():
            with open(folder / name, "x", opener=partial(os.open, mode=mode)) as file:
                undo.callback((folder / name).unlink)
                file.write(text)
        undo.pop_all()
    return list(contents)
