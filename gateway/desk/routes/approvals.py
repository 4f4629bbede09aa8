"""Approving or declining a request that waits for a second person."""

from gateway.config.schema import AdminUser
from gateway.desk.approvals import Approvals
from gateway.desk.declarations import ACTIONS, NEVER, ById, Change, Effect, action, reading
from gateway.desk.desk import Desk
from gateway.desk.paging import Page, Paging, page_of
from gateway.engine.memos import Approval
from gateway.errors import ForbiddenError


@reading("/v1/approvals")
def approvals(desk: Desk, request: Paging) -> Page[Approval]:
    """List the requests that wait for a second person."""
    return page_of(Approvals(desk.engine).waiting, request)


@action("POST", "/v1/approvals/{id}", loosens=NEVER, done="request {id} is approved and applied")
async def approve(desk: Desk, request: ById, user: AdminUser) -> Change[object]:
    """Approve another user's request, which is checked again and answers as it would have."""
    waiting, admin = Approvals(desk.engine), desk.engine.setup.config.admin
    approval = waiting.find(request.id)
    if approval.user == user.name:
        raise ForbiddenError(f"{user.name} asked for this, so another user must approve it")
    users = admin.users if admin else ()
    author = next((u for u in users if u.name == approval.user and not u.read_only), None)
    if not author:  # or a new name would make one person two
        raise ForbiddenError(f"{approval.user} asked for this, and may no longer make changes")
    route = ACTIONS[approval.action]
    asked = waiting.request_of(approval)
    change = await desk.plan(route, asked, author)  # one that fails stays, to be tried again
    waiting.find(request.id)  # it may have been settled meanwhile

    def apply() -> object:
        result = desk.commit(route, asked, change, author.name, approver=user.name)
        waiting.remove(approval, "approve", user.name, request.reason)
        return result

    return Change(effects=change.effects, audit=[], apply=apply, finish=change.finish)


@action("DELETE", "/v1/approvals/{id}", loosens=NEVER, done="request {id} is dropped")
def decline(desk: Desk, request: ById, user: AdminUser) -> Change[None]:
    """Decline a request that waits for approval, or withdraw your own."""
    waiting = Approvals(desk.engine)
    approval = waiting.find(request.id)
    outcome = "withdraw" if user.name == approval.user else "decline"
    return Change(
        effects=[
            Effect(f"{approval.user}'s request {approval.id} is dropped, and changes nothing")
        ],
        audit=[],
        apply=lambda: waiting.remove(approval, outcome, user.name, request.reason),
    )
