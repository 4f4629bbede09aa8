"""Files that follow from the declarations. `make generate` writes them."""

from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).parents[1]
NOTICE = "`make generate` writes this file from {}. Change that instead."
Files = dict[str, Callable[[], Iterator[str]]]  # the lines of each, by its path


def stale(files: Files) -> dict[Path, str]:
    """What each should hold that does not."""
    texts = {ROOT / name: "\n".join(lines()).rstrip() + "\n" for name, lines in files.items()}
    return {p: text for p, text in texts.items() if not p.exists() or p.read_text() != text}


def write(files: Files) -> None:
    for path, text in stale(files).items():
        path.write_text(text)
