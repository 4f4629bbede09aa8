"""Reads the configuration file."""

from pathlib import Path

from gateway.config.consistency import inconsistencies
from gateway.config.document import Document
from gateway.config.schema import Config
from gateway.config.text import read_text
from gateway.errors import ConfigError

MAX_AMOUNT = 10**15


def load_config(path: Path) -> Config:
    config, problems = read_config(path)
    if problems:
        raise ConfigError(*problems)
    return config


def read_config(path: Path) -> tuple[Config, list[str]]:
    """The problems, and as much of the configuration as lets the search for more go on.

    While there are problems, a required path may be None.
    """
    document = Document(path, read_text(path), MAX_AMOUNT)
    config = document.convert(Config)
    for key, cause in inconsistencies(config):
        document.report(key, cause)
    return config, document.problems
