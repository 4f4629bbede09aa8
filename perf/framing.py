"""FIX messages for the gateway, from literals such as `112=A|`."""

import itertools
from collections.abc import Callable


def framer(sender: str, clock: Callable[[], str]) -> Callable[[str, str], bytes]:
    """Takes a MsgType and its fields, and numbers the messages from 1."""
    numbers = itertools.count(1)

    def frame(type_: str, fields: str) -> bytes:
        body = f"35={type_}|34={next(numbers)}|49={sender}|56=GATEWAY|52={clock()}|{fields}|"
        message = f"8=FIX.4.4|9={len(body)}|{body}".replace("|", "\x01").encode()
        return message + b"10=%03d\x01" % (sum(message) % 256)

    return frame
