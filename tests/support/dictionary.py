"""Checks a message against QuickFIX's stock dictionaries."""

import re
from functools import cache
from xml.etree import ElementTree

from tests.support.needs import acceptance_dir

FILES = {"FIX.4.2": ["FIX42"], "FIX.4.4": ["FIX44"], "FIX.5.0SP2": ["FIXT11", "FIX50SP2"]}
DECIMAL = r"-?\d+(\.\d+)?"
FORMATS = {
    "CHAR": ".",
    "INT": r"-?\d+",
    "SEQNUM": r"\d+",
    "PRICE": DECIMAL,
    "QTY": DECIMAL,
    "UTCTIMESTAMP": r"\d{8}-\d\d:\d\d:\d\d(\.\d{3})?",
}


class Dictionary:
    def __init__(self, names):
        folder = acceptance_dir() / "dictionaries"
        roots = [ElementTree.parse(folder / f"{name}.xml").getroot() for name in names]

        def index(path, key):
            return {node.get(key): node for root in roots for node in root.iterfind(path)}

        self.fields = index("fields/field", "name")
        self.components = index("components/component", "name")
        self.messages = index("messages/message", "msgtype")
        self.header, self.trailer = roots[0].find("header"), roots[0].find("trailer")
        self.layouts = {}

    def members(self, node, required=True):
        for child in node:
            needed = required and child.get("required") == "Y"
            if child.tag == "component":
                yield from self.members(self.components[child.get("name")], needed)
            else:
                yield int(self.fields[child.get("name")].get("number")), (child, needed)

    def consume(self, node, fields):
        """Takes from the front of `fields` those that belong to `node`."""
        if node not in self.layouts:
            self.layouts[node] = dict(self.members(node))
        members, seen = self.layouts[node], []
        while fields and fields[0][0] in members and fields[0][0] not in seen:
            tag, value = fields.pop(0)
            seen.append(tag)
            member = members[tag][0]
            field = self.fields[member.get("name")]
            allowed = [choice.get("enum") for choice in field]
            words = value.split() if field.get("type").startswith("MULTIPLE") else [value]
            assert tag == 35 or not allowed or {*words} <= {*allowed}, f"{tag}={value} is unknown"
            assert re.fullmatch(FORMATS.get(field.get("type"), ".+"), value), f"bad {tag}={value}"
            for _ in range(int(value) if member.tag == "group" else 0):
                self.consume(member, fields)
        missing = [tag for tag, (_, needed) in members.items() if needed and tag not in seen]
        assert not missing, f"{missing} missing"
        if node.tag == "group":
            assert seen == [tag for tag in members if tag in seen], "group out of order"
            assert seen[:1] == list(members)[:1], "group lacks its delimiter"


@cache
def dictionary(fix):
    return Dictionary(FILES[fix])


def assert_valid(fix, message):
    stock, fields = dictionary(fix), list(message.fields)
    try:
        for part in (stock.header, stock.messages[message.type], stock.trailer):
            stock.consume(part, fields)
        assert not fields, f"{fields[0]} does not belong"
    except AssertionError as error:
        raise AssertionError(f"{error} in {message}") from None
