"""Compiles a data dictionary in QuickFIX's format to the core's tables."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from gateway._core import Dictionary
from gateway.errors import ConfigError

_FORMATS = {
    type_: name
    for name, types in {
        "char": "CHAR",
        "boolean": "BOOLEAN",
        "integer": "INT",
        "count": "LENGTH NUMINGROUP SEQNUM TAGNUM DAYOFMONTH",
        "decimal": "AMT FLOAT PERCENTAGE PRICE PRICEOFFSET QTY",
        "timestamp": "UTCTIMESTAMP",
        "time": "UTCTIMEONLY",
        "date": "LOCALMKTDATE UTCDATE UTCDATEONLY",
        "words": "MULTIPLECHARVALUE MULTIPLESTRINGVALUE MULTIPLEVALUESTRING",
    }.items()
    for type_ in types.split()
}
_CHECKSUM, _MSG_TYPE = 10, 35


def load_dictionary(paths: Sequence[Path]) -> Dictionary:
    """One file, or for FIX 5.0 the transport's and then the application's."""
    compiler = _Compiler()
    for path in paths:
        try:
            compiler.add(ElementTree.fromstring(path.read_bytes()))
        except OSError as error:
            raise ConfigError(f"{path}: {error.strerror}") from error
        except (ParseError, DefusedXmlException, ValueError) as error:
            raise ConfigError(f"{path}: not a data dictionary: {error}") from error
        except KeyError as error:
            raise ConfigError(f"{path}: {error} is used but not defined") from error
        except RecursionError:
            raise ConfigError(f"{path}: a component contains itself") from None
    try:
        return compiler.finish()
    except (ValueError, OverflowError) as error:
        raise ConfigError(f"{paths[-1]}: not a data dictionary: {error}") from error


class _Compiler:
    def __init__(self) -> None:
        self._tags: dict[str, int] = {}
        self._fields: dict[int, tuple[str, list[bytes]]] = {}
        self._transport_tags: set[int] = set()  # those of the first file
        self._components: dict[str, Element] = {}
        self._envelope: list[Element] = []
        self._layouts: list[tuple[dict[int, int], list[int]]] = []
        self._groups: dict[Element, int] = {}
        self._messages: dict[bytes, int] = {}

    def add(self, root: Element) -> None:
        for field in root.iterfind("fields/field"):
            tag = self._tags[field.attrib["name"]] = int(field.attrib["number"])
            values = [value.attrib["enum"].encode() for value in field.iterfind("value")]
            format_ = _FORMATS.get(field.attrib["type"].upper(), "text")
            self._fields[tag] = (format_, [] if tag == _MSG_TYPE else values)
        self._transport_tags = self._transport_tags or set(self._fields)
        self._components |= {c.attrib["name"]: c for c in root.iterfind("components/component")}
        self._envelope += [*root.iterfind("header/*"), *root.iterfind("trailer/*")]
        for message in root.iterfind("messages/message"):
            layout = self._layout([*self._envelope, *message])
            self._messages[message.attrib["msgtype"].encode()] = layout

    def finish(self) -> Dictionary:
        if not self._messages or not self._envelope:
            raise ValueError("it has no messages, or no header")
        application_tags = self._fields.keys() - self._transport_tags
        return Dictionary(self._fields, self._layouts, self._messages, application_tags)

    def _layout(self, parts: Sequence[Element]) -> int:
        members: dict[int, int] = {}
        required: list[int] = []
        self._collect(parts, members, required, within_required=True)
        self._layouts.append((members, [tag for tag in required if tag != _CHECKSUM]))
        return len(self._layouts)

    def _collect(
        self,
        parts: Sequence[Element],
        members: dict[int, int],
        required: list[int],
        *,
        within_required: bool,
    ) -> None:
        for part in parts:
            name = part.attrib["name"]
            is_required = within_required and part.get("required", "N").upper() == "Y"
            if part.tag == "component":
                inner = list(self._components[name])
                self._collect(inner, members, required, within_required=is_required)
                continue
            if part.tag == "group" and part not in self._groups:
                self._groups[part] = self._layout(list(part))
            members[self._tags[name]] = self._groups.get(part, 0)
            if is_required:
                required.append(self._tags[name])
