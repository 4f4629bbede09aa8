"""The rules of a configuration that span more than one key. Each yields (key, cause)."""

import ipaddress
import zoneinfo
from collections.abc import Hashable, Iterable

from gateway.config.cluster_rules import cluster_problems
from gateway.config.customer_rules import customer_problems
from gateway.config.decimals import MAX_PERCENT
from gateway.config.dialects import dialect_problems
from gateway.config.document import subkey
from gateway.config.limits import FIRM_LIMITS, LIMITS
from gateway.config.recovery_rules import recovery_problems
from gateway.config.schema import Acceptor, Address, Client, Config, Peer, Venue
from gateway.config.text import quote, suggest
from gateway.config.walk import Problems, firm_limits, numbered, operators_by_member

SHADOWABLE = (
    *("TICK_SIZE", "RESTRICTED"),
    *dict.fromkeys(limit.reason for limit in LIMITS.values() if limit.reason),
)


def inconsistencies(config: Config) -> Problems:
    for key, sessions in (("venue", config.venue), ("client", config.client)):
        if not sessions:
            yield key, f"at least one [[{key}]] is required"
    for key, venue in numbered("venue", config.venue):
        yield from _peer(key, venue)
        yield from _venue(key, venue)
        yield from recovery_problems(key, venue)
    for key, client in numbered("client", config.client):
        yield from _peer(key, client)
        yield from _client(key, client)
        yield from _access(key, client, config.acceptor)
    yield from _identities(config)
    yield from _admin(config)
    yield from _members(config)
    yield from customer_problems(config)
    if config.cluster:
        yield from cluster_problems(config.cluster)
    for code in config.shadow:
        if code not in SHADOWABLE:
            yield "shadow", f"{quote(code)} cannot be shadowed; use {', '.join(SHADOWABLE)}"


def _repeats(values: Iterable[tuple[str, Hashable]]) -> Problems:
    first: dict[Hashable, str] = {}
    for key, value in values:
        if first.setdefault(value, key) != key:
            yield key, f"is the same as {first[value]}"


def _session_id(venue: Venue) -> Hashable:
    """A venue with one session for each trader tells them apart by their sub ids."""
    return venue.sender, venue.target, venue.sender_sub_id, venue.target_sub_id


def _identities(config: Config) -> Problems:
    venues, clients = numbered("venue", config.venue), numbered("client", config.client)
    # Metrics and the admin API know a session by its venue's name or its client's comp_id.
    names = [(f"{key}.name", venue.name) for key, venue in venues]
    yield from _repeats(names + [(f"{key}.comp_id", client.comp_id) for key, client in clients])
    yield from _repeats((f"{key}.sender and target", _session_id(venue)) for key, venue in venues)
    listeners = {key: getattr(config, key) for key in ("acceptor", "metrics", "admin", "cluster")}
    addresses = {f"{key}.listen": table.listen for key, table in listeners.items() if table}
    yield from _repeats((key, address) for key, address in addresses.items() if address.port)


def _peer(key: str, peer: Peer) -> Problems:
    if peer.password_env and peer.password_file:
        yield f"{key}.password_file", "give password_env or password_file, not both"
    schedule = peer.schedule
    try:
        zoneinfo.ZoneInfo(schedule.time_zone)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        hint = suggest(schedule.time_zone, zoneinfo.available_timezones())
        yield f"{key}.schedule.time_zone", f"unknown time zone {quote(schedule.time_zone)}{hint}"
    if (schedule.start is None) != (schedule.end is None):
        missing = "start" if schedule.start is None else "end"
        yield f"{key}.schedule.{missing}", "start and end come together"
    if not schedule.days:
        yield f"{key}.schedule.days", "needs at least one day"


def _venue(key: str, venue: Venue) -> Problems:
    if not venue.connect or not all(address.port for address in venue.connect):
        yield f"{key}.connect", "needs at least one host:port, and no port 0"
    yield from dialect_problems(key, venue)
    if venue.tls and (venue.tls.certificate is None) != (venue.tls.key is None):
        missing = "key" if venue.tls.key is None else "certificate"
        yield f"{key}.tls.{missing}", "certificate and key come together"


def _client(key: str, client: Client) -> Problems:
    if not client.operators and not client.drop_copy:
        yield f"{key}.operators", "needs at least one operator, unless drop_copy is true"
    if client.fix == "FIX.5.0SP2" and len(client.dictionary) not in (0, 2):
        yield f"{key}.dictionary", "FIX.5.0SP2 takes two files: [transport, application]"
    if client.fix != "FIX.5.0SP2" and len(client.dictionary) > 1:
        yield f"{key}.dictionary", f"{client.fix} takes one file"
    for file_key, path in numbered(f"{key}.dictionary", client.dictionary):
        try:
            path.open("rb").close()
        except OSError as error:
            yield file_key, f"{path} cannot be read: {error.strerror}"


def _access(key: str, client: Client, acceptor: Acceptor) -> Problems:
    for network_key, network in numbered(f"{key}.allow_from", client.allow_from):
        try:
            ipaddress.ip_network(network)
        except ValueError:
            yield network_key, f"{quote(network)} is not an address or a network like 10.0.0.0/24"
    certified = acceptor.tls is not None and acceptor.tls.client_ca is not None
    if client.certificate_name and not certified:
        yield f"{key}.certificate_name", "has no effect without acceptor.tls.client_ca"
    protected = certified or client.password_env or client.password_file or client.allow_from
    if not protected and not _is_loopback(acceptor.listen):
        yield (
            key,
            f"the acceptor listens on {quote(acceptor.listen)}, so {client.comp_id} needs a "
            "password_env, a password_file, an allow_from list or acceptor.tls.client_ca",
        )


def _is_loopback(address: Address) -> bool:
    try:
        return ipaddress.ip_address(address.host).is_loopback
    except ValueError:
        return address.host.lower() == "localhost"


def _admin(config: Config) -> Problems:
    if config.admin is None:
        return
    users = numbered("admin.users", config.admin.users)
    if not users:
        yield "admin.users", "needs at least one user"
    for key, user in users:
        if (user.token_env is None) == (user.token_file is None):
            yield key, "needs either token_env or token_file"
    if config.admin.approval and sum(not (u.read_only or u.member) for _, u in users) < 2:
        yield "admin.approval", "needs at least two users who are not read_only, and have no member"
    yield from _repeats((f"{key}.name", user.name) for key, user in users)


def _members(config: Config) -> Problems:
    """A table under a misspelt name would silently leave the real one without its limits."""
    operators = operators_by_member(config)
    for name, member in config.member.items():
        key = subkey("member", name)
        if name not in operators:
            yield key, f"no client has this member{suggest(name, operators)}"
            continue
        for operator in sorted(member.operator.keys() - operators[name]):
            cause = f"no client of {name} has this operator{suggest(operator, operators[name])}"
            yield subkey(f"{key}.operator", operator), cause
    for key, limits in firm_limits(config):
        for name, limit in FIRM_LIMITS.items():
            if limit.unit == "percent" and (getattr(limits, name) or 0) > MAX_PERCENT:
                yield f"{key}.{name}", f"is above the maximum, {MAX_PERCENT}"
