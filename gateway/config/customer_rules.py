"""What must hold of customers, and of the sessions and users that belong to one."""

from collections.abc import Iterator

from gateway.config.document import subkey
from gateway.config.limits import FirmLimits
from gateway.config.schema import Config, Member
from gateway.config.text import quote, suggest
from gateway.config.walk import Problems, numbered, operators_by_member


def customer_problems(config: Config) -> Problems:
    for name, member in config.member.items():
        yield from _customers(config, name, member)
    for key, client in numbered("client", config.client):
        if client.customer and not client.drop_copy:
            yield f"{key}.customer", "is for a drop copy: list a trading client under its customer"
        yield from _known_customer(config, key, client.member, client.customer)
    members = operators_by_member(config)
    for key, user in numbered("admin.users", config.admin.users if config.admin else ()):
        if user.member and user.member not in members:
            yield f"{key}.member", f"no client has this member{suggest(user.member, members)}"
        elif user.customer and not user.member:
            yield f"{key}.member", "is required with customer"
        elif user.member:
            yield from _known_customer(config, key, user.member, user.customer)


def customer_gaps(config: Config) -> Iterator[str]:
    for name, member in config.member.items():
        for each, customer in member.customer.items():
            key = subkey(f"{subkey('member', name)}.customer", each)
            if customer.limits == FirmLimits():
                yield f"{key}: the files give this customer no limit at all"
            if not (customer.clients or customer.accounts):
                yield f"{key}: it has no clients or accounts, so no order can be its own"
    if config.cluster and config.firm.limits != FirmLimits():
        yield "firm.limits: in a fleet they bind each shard alone"


def _known_customer(config: Config, key: str, member: str, customer: str | None) -> Problems:
    known = config.member.get(member, Member()).customer
    if customer and customer not in known:
        yield f"{key}.customer", f"{member} has no such customer{suggest(customer, known)}"


def _customers(config: Config, name: str, member: Member) -> Problems:
    """An order must be one customer's alone."""
    clients = {each.comp_id: each for each in config.client if each.member == name}
    owners: dict[tuple[str, str], str] = {}
    for each, customer in member.customer.items():
        key = subkey(f"{subkey('member', name)}.customer", each)
        for field, values in ("clients", customer.clients), ("accounts", customer.accounts or ()):
            for value in values:
                if (owner := owners.setdefault((field, value), each)) != each:
                    yield f"{key}.{field}", f"{quote(value)} is customer {owner}'s already"
        for comp_id in customer.clients:
            if comp_id not in clients:
                cause = f"{name} has no client {quote(comp_id)}{suggest(comp_id, clients)}"
                yield f"{key}.clients", cause
            elif clients[comp_id].customer not in (None, each):
                yield f"{key}.clients", f"{quote(comp_id)} is another customer's drop copy"
