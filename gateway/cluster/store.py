"""`node.json`: which journal a folder holds, and whether a power cut may have shortened it."""

import os
import secrets
from pathlib import Path

import msgspec
from msgspec.structs import replace

from gateway.cluster.record import Store
from gateway.errors import JournalError
from gateway.journal.files import sync_path

NAME = "node.json"


class _Stored(msgspec.Struct):
    store: Store
    boot: str | None  # the one in which it was last written to, or None once all was flushed


def boot_id() -> str:
    return Path("/proc/sys/kernel/random/boot_id").read_text().strip()


def load_store(folder: Path, boot: str) -> Store:
    try:
        stored = msgspec.json.decode((folder / NAME).read_bytes(), type=_Stored)
    except FileNotFoundError:
        return new_store()
    except (OSError, msgspec.MsgspecError) as error:
        raise JournalError(f"{folder / NAME}: {error}") from error
    is_unclean = stored.boot not in (None, boot)
    return replace(stored.store, may_lack_tail=stored.store.may_lack_tail or is_unclean)


def new_store() -> Store:
    return Store(id=secrets.token_hex(12))


def save_store(folder: Path, store: Store, boot: str | None) -> None:
    draft = folder / f"{NAME}.new"
    try:
        with draft.open("wb") as stream:
            stream.write(msgspec.json.encode(_Stored(store, boot)))
            stream.flush()
            os.fsync(stream.fileno())
        draft.rename(folder / NAME)
        sync_path(folder)
    except OSError as error:
        raise JournalError(f"{folder / NAME}: {error.strerror}") from error


def doubt_tail(folder: Path) -> None:
    """Before the journal is cut by hand."""
    if (folder / NAME).exists():
        save_store(folder, replace(load_store(folder, boot_id()), may_lack_tail=True), None)
