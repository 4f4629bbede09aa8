"""Choosing among rows that are each one party's, and whose figures overlap."""

from collections.abc import Callable, Sequence
from typing import Annotated, Literal

from gateway.config.parties import FIRM, KINDS, NAME_KEYS, Party
from gateway.config.schema import AdminUser
from gateway.desk.declarations import about
from gateway.desk.paging import Filter
from gateway.engine.engine import Engine

Kind = Literal["all", "firm", "member", "operator", "customer", "account", "algorithm"]


class PartyFilter(Filter, frozen=True, kw_only=True):
    party: Annotated[Kind | None, about("Only this kind of party, or every kind.")] = None

    def chooser(
        self, engine: Engine, user: AdminUser, usual: tuple[str, ...] = ("member", "operator")
    ) -> Callable[[Party], bool]:
        """Other kinds come only when they are asked for, so that a sum of the usual stays right."""
        asked = [
            kind for kind in ("algorithm", "account", "customer", "firm") if getattr(self, kind)
        ]
        kinds: Sequence[str] = (
            KINDS if self.party == "all" else [self.party] if self.party else asked[:1]
        )
        kinds = kinds or (["customer"] if user.customer and usual != KINDS else usual)
        wanted = {key: name for key in NAME_KEYS if (name := getattr(self, key)) is not None}
        if "firm" in kinds and usual != KINDS and not user.member:
            engine.track_firm()

        def chooses(party: Party) -> bool:
            owned = (
                party._replace(customer=engine.owners[party].customer)
                if party in engine.owners
                else party
            )
            return (
                party.kind in kinds
                and (party == FIRM or not self.firm or bool(self.party))
                and all(getattr(owned, key) == name for key, name in wanted.items())
            )

        return chooses
