"""A FIX message as an ordered list of fields."""

from collections.abc import Iterable
from decimal import Decimal

Field = tuple[int, str | int | Decimal | None]


def _text(value: str | int | Decimal) -> str:
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)


class Message:
    """Built from a literal such as `35=D|11=1|`, or from pairs. A pair of None is left out."""

    __slots__ = ("_first", "fields")

    def __init__(self, fields: str | Iterable[Field]) -> None:
        if isinstance(fields, str):
            pairs = (field.split("=", 1) for field in fields.split("|") if field)
            fields = [(int(tag), value) for tag, value in pairs]
        self.fields = [(tag, _text(value)) for tag, value in fields if value is not None]
        self._first = dict(reversed(self.fields))

    @property
    def type(self) -> str:
        return self[35]

    def __getitem__(self, tag: int) -> str:
        return self._first[tag]

    def __contains__(self, tag: int) -> bool:
        return tag in self._first

    def get(self, tag: int) -> str | None:
        return self._first.get(tag)

    def values(self, tag: int) -> list[str]:
        return [value for other, value in self.fields if other == tag]

    def group(self, delimiter: int) -> list["Message"]:
        """The entries of a repeating group. The last also holds whatever follows the group."""
        starts = [index for index, (tag, _) in enumerate(self.fields) if tag == delimiter]
        ends = [*starts[1:], len(self.fields)]
        return [Message(self.fields[start:end]) for start, end in zip(starts, ends, strict=False)]

    def matches(self, literal: str) -> bool:
        """Whether it has every field of the literal."""
        return set(Message(literal).fields) <= set(self.fields)

    def __repr__(self) -> str:
        return "".join(f"{tag}={value}|" for tag, value in self.fields)
