"""FIX messages as literals, written and read with nothing from the product."""

import datetime as dt
import re

_FRAME = re.compile(rb"8=FIX[^\x01]*\x019=(\d+)\x01")


class Fix:
    """A message that was received. `message[tag]` is the first value of a tag."""

    def __init__(self, raw):
        self.raw = raw
        self.text = raw.decode("latin-1").replace("\x01", "|")
        pairs = (field.partition("=") for field in raw.decode("latin-1").split("\x01")[:-1])
        self.fields = [(int(tag), value) for tag, _, value in pairs if tag.isdigit()]

    def __getitem__(self, tag):
        return dict(reversed(self.fields))[tag]

    def __contains__(self, tag):
        return self.get(tag) is not None

    def __repr__(self):
        return self.text

    def get(self, tag):
        return next((value for found, value in self.fields if found == tag), None)

    def has(self, literal):
        """Whether it has each field of `35=8|150=F`."""
        return all(f"|{field}|" in f"|{self.text}" for field in literal.split("|"))

    @property
    def reason(self):
        return self[58].partition(":")[0]


def timestamp(wall_ns):
    time = dt.datetime.fromtimestamp(wall_ns // 10**9, dt.UTC)
    return f"{time:%Y%m%d-%H:%M:%S}.{wall_ns // 10**6 % 1000:03}"


def frame(fields, fix="FIX.4.4"):
    """Adds BeginString, BodyLength and CheckSum to `35=0|34=2|...`."""
    body = fields.removesuffix("|").replace("|", "\x01").encode("latin-1") + b"\x01"
    start = b"8=%b\x019=%d\x01%b" % (
        fix.replace("FIX.5.0SP2", "FIXT.1.1").encode(),
        len(body),
        body,
    )
    return start + b"10=%03d\x01" % (sum(start) % 256)


def unframe(data):
    """The whole messages in `data`, with their lengths and sums verified, and what is left."""
    messages, at = [], 0
    while (start := _FRAME.match(data, at)) and len(data) >= (
        end := start.end() + int(start[1])
    ) + 7:
        assert data[end : end + 7] == b"10=%03d\x01" % (sum(data[at:end]) % 256), data[at : end + 7]
        messages.append(Fix(bytes(data[at : end + 7])))
        at = end + 7
    return messages, data[at:]


class Sender:
    """The sending half of a session: it adds the header and counts."""

    def __init__(self, sender, target, fix):
        self.sender, self.target, self.fix, self.next_out = sender, target, fix, 1

    def encode(self, literal, wall_ns, seq=None):
        """With `seq`, the message has that number and is not counted."""
        if seq is None:
            seq, self.next_out = self.next_out, self.next_out + 1
        type_, _, rest = literal.replace("<NOW>", timestamp(wall_ns)).partition("|")
        header = f"34={seq}|49={self.sender}|56={self.target}|52={timestamp(wall_ns)}"
        return frame(f"{type_}|{header}|{rest}", self.fix)

    def logon(self, more=""):
        return "35=A|98=0|108=30" + "|1137=9" * (self.fix == "FIX.5.0SP2") + more
