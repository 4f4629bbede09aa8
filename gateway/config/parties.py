"""Those whom an order counts for: up to one party of each kind."""

from typing import NamedTuple

KINDS = ("firm", "member", "operator", "customer", "account", "algorithm")  # widest first
NAME_KEYS = KINDS[1:]  # those that name a party. The firm's key is `firm: true`
WITHIN_MEMBER = KINDS[2:]
OWNER_KINDS = KINDS[3:]  # those that a request's account and algorithm name


class Party(NamedTuple):
    """The firm, a member, or a member and one other name. The journal stores it as a list."""

    member: str | None = None
    operator: str | None = None
    customer: str | None = None
    account: str | None = None
    algorithm: str | None = None

    @property
    def kind(self) -> str:
        place = len(self)
        while place and not self[place - 1]:
            place -= 1
        return KINDS[place]

    @property
    def name(self) -> str:
        return getattr(self, self.kind, "the firm")

    @property
    def keys(self) -> dict[str, str | bool | None]:
        """As a row of the admin API has them."""
        return {**self._asdict(), "firm": self == FIRM}

    def __str__(self) -> str:
        if self.kind in ("firm", "member"):
            return self.member or "firm"
        return (
            f"{self.member}/{self.name}"
            if self.operator
            else f"{self.member} {self.kind} {self.name}"
        )


FIRM = Party()


def within(member: str, kind: str, name: str) -> Party:
    return Party(member, **{kind: name})


def narrowest(holder: object) -> Party:
    """Of the parties that a row or a request names."""
    member = getattr(holder, "member", None)
    for kind in reversed(WITHIN_MEMBER):
        if name := getattr(holder, kind, None):
            return Party(member, **{kind: name})
    return Party(member)
