"""The keys of a venue's dialect that cannot work, or not together. Each yields (key, cause)."""

import re

from gateway._core import is_header_tag
from gateway.config.schema import Venue
from gateway.config.text import quote
from gateway.config.walk import Problems

SESSION_TAGS = frozenset({8, 9, 10, 34, 35, 43, 52, 97, 98, 122})
TAGS_WITH_A_KEY = {
    49: "sender",
    50: "sender_sub_id",
    56: "target",
    57: "target_sub_id",
    108: "heartbeat_seconds",
    141: "reset_on_logon",
    553: "username",
    554: "password_env",
    789: "next_expected_seq_num",
    1137: "fix",
}
ROUTING_TAGS = (57, 116, 128, 129, 142, 143, 144, 145)
# Header tags that are data, a group, or a request's own.
UNFIXABLE_TAGS = frozenset({90, 91, 212, 213, 347, 369, 627, 628, 629, 630})
FIRST_USER_TAG = 5000
# Orders, lists, crosses, quotes, bids, trade reports, allocations, exercises and transfers.
TRADING_TYPES = {*"DEFGJKLRSZiklqstu", "AB", "AC", "AE", "AJ", "AL", "AS", "CA", "CM", "DJ", "DL"}
# The session's own, status requests, reports and market data.
KNOWN_TYPES = {*"01234589ABHVWXYbefhjr", "AI", "AR"}


def dialect_problems(key: str, venue: Venue) -> Problems:
    yield from _added_fields(key, venue)
    yield from _passed(key, venue)
    yield from _feed(key, venue)
    if venue.identity == "parties" and venue.fix == "FIX.4.2":
        yield f"{key}.identity", 'FIX.4.2 has no Parties; use "header" or "session"'
    if venue.operators == ():
        yield f"{key}.operators", "needs at least one; for prices alone, set orders = false"
    if not venue.orders:
        if not venue.market_data:
            yield f"{key}.orders", "a session without orders needs market_data = true"
        for name in ("operators", "pass_header_tags", "pass_message_types"):
            if getattr(venue, name):
                yield f"{key}.{name}", "has no effect with orders = false"


def _feed(key: str, venue: Venue) -> Problems:
    keys = {
        "subscribe": venue.subscribe == "all",
        "updates": venue.updates == "snapshot",
        "published_limits": venue.published_limits,
    }
    for name, is_set in keys.items():
        if is_set and not venue.market_data:
            yield f"{key}.{name}", "has no effect without market_data = true"


def _added_fields(key: str, venue: Venue) -> Problems:
    for name, where in ("logon_fields", "a Logon"), ("header_fields", "every header"):
        for tag in getattr(venue, name):
            if tag in TAGS_WITH_A_KEY:
                yield f"{key}.{name}.{tag}", f"is set with the key {TAGS_WITH_A_KEY[tag]}"
            elif tag in SESSION_TAGS or tag == 0:
                yield f"{key}.{name}.{tag}", f"is not a tag that can be added to {where}"
    for tag in venue.header_fields:
        place = f"{key}.header_fields.{tag}"
        if tag in UNFIXABLE_TAGS or (tag < FIRST_USER_TAG and not is_header_tag(tag)):
            yield place, "is not a tag that can be added to every header"
        elif tag == 115 and venue.identity == "header":
            yield place, 'names the member; to fix it, set identity to "parties" or "session"'
        elif tag in venue.logon_fields:
            yield place, "is in logon_fields too, so a Logon would have it twice"


def _passed(key: str, venue: Venue) -> Problems:
    for tag in venue.pass_header_tags:
        if tag not in ROUTING_TAGS:
            routing = ", ".join(map(str, ROUTING_TAGS))
            yield f"{key}.pass_header_tags", f"{tag} is not a routing tag: use {routing}"
    for type_ in venue.pass_message_types:
        place = f"{key}.pass_message_types"
        if type_ in TRADING_TYPES:
            yield place, f"{quote(type_)} can trade, so it cannot pass unchecked"
        elif type_ in KNOWN_TYPES:
            yield place, f"{quote(type_)} is a type that the gateway deals with itself"
        elif not re.fullmatch("[A-Za-z0-9]{1,2}", type_):
            yield place, f"{quote(type_)} is not a MsgType of one or two letters or digits"
