"""The decimals that the compiled core can hold exactly."""

import re
from decimal import Decimal

STEP = Decimal("1e-8")
MAX_PERCENT = 1000


def exact(number: Decimal, maximum: int) -> Decimal:
    """The number, without an exponent, or a ValueError that says why it cannot be held."""
    if not number.is_finite():
        raise ValueError("is not a finite number")
    if number.copy_abs() > maximum:
        raise ValueError(f"is larger than {maximum:,}")
    rounded = number.quantize(STEP)
    if rounded != number:
        raise ValueError("has more than 8 decimals")
    exponent = int(number.as_tuple().exponent)
    return number if -8 <= exponent <= 0 else Decimal(plain(rounded))


def plain(number: Decimal) -> str:
    """The number as people write it: no exponent and no trailing zeros."""
    text = f"{number:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def ambiguity(text: str) -> str | None:
    """In Spain 20.000 is twenty thousand."""
    if not re.fullmatch(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}", text.strip()):
        return None
    read, other = plain(Decimal(text)), text.strip().replace(".", "")
    return f"{text!r} is read as {read}; if you meant {other}, write that"
