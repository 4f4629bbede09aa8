"""What the configuration's tables are made of."""

from typing import Annotated

import msgspec
from msgspec import Meta

Count = Annotated[int, Meta(ge=1, le=10**9)]
Amount = Annotated[int, Meta(ge=0, le=10**15)]
_NAME, _LABEL = r"^[!-~]([ -~]{0,62}[!-~])?\Z", r"^[A-Za-z0-9][A-Za-z0-9._-]{0,63}\Z"
PATTERNS = {
    _NAME: "1 to 64 ASCII characters, unpadded",
    _LABEL: "a letter or digit, and up to 63 more of those, '.', '_' and '-'",
}
Name = Annotated[str, Meta(pattern=_NAME)]
Label = Annotated[str, Meta(pattern=_LABEL)]


class Table(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A table of the file."""
