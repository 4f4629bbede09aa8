"""A user who belongs to one member or customer sees and touches nothing else."""

from collections.abc import Callable
from types import SimpleNamespace

from gateway.config.parties import Party
from gateway.config.schema import AdminUser
from gateway.desk.declarations import Route
from gateway.engine.engine import Engine
from gateway.engine.memos import Approval
from gateway.errors import ForbiddenError


def belongs_to(
    engine: Engine, member: str | None, customer: str | None
) -> Callable[[object], bool]:
    """The test of whether a row or a request is about that party, or about a part of it alone."""
    own = {
        client.comp_id
        for client in engine.plan.clients
        if member in (None, client.member) and customer in (None, client.customer)
    }

    def test(row: object) -> bool:
        if isinstance(row, Approval):
            row = SimpleNamespace(**row.detail) if isinstance(row.detail, dict) else None
        of_member, of_customer = getattr(row, "member", None), getattr(row, "customer", None)
        if getattr(row, "firm", False) or (of_member and member not in (None, of_member)):
            return False
        if of_customer and customer:  # whoever its account or session belongs to now
            return bool(of_member) and of_customer == customer
        owner = engine.owners.get(Party(of_member, account=getattr(row, "account", None)))
        is_named = owner and owner.customer == customer if customer else of_member
        return bool(is_named) or getattr(row, "client", None) in own

    return test


def check_reach(engine: Engine, user: AdminUser, route: Route, request: object) -> None:
    """Before any other check, whose error could tell what others have."""
    party = Party(user.member, customer=user.customer)
    if not route.touches:
        raise ForbiddenError(f"{user.name} belongs to {party}, and may not do that")
    touched = list(route.touches(engine, request))
    if not (touched and all(map(belongs_to(engine, user.member, user.customer), touched))):
        raise ForbiddenError(f"{user.name} may only act on {party}, which the request must name")
