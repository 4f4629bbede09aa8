"""Random messages that are valid under a stock dictionary."""

from tests.support.dictionary import dictionary

SAMPLES = {
    "BOOLEAN": "Y N",
    "CHAR": "1 2",
    "COUNTRY": "ES",
    "CURRENCY": "EUR",
    "LOCALMKTDATE": "20250919",
    "MONTHYEAR": "202509",
    "STRING": "1 abc",
    "UTCTIMESTAMP": "20250901-08:00:00 20250901-08:00:00.123",
}
NEWEST_SAMPLES = SAMPLES | {
    "MONTHYEAR": "202509 20250919 202509w3",
    "STRING": "1 abc M3",
    "UTCTIMESTAMP": "20250901-08:00:00 20250901-08:00:00.123456789",
}


def layout(fix, node):
    """By tag: its definition, whether it is required, and the node of its group or None."""
    stock = dictionary(fix)
    if node not in stock.layouts:
        stock.layouts[node] = dict(stock.members(node))
    return {
        tag: (stock.fields[member.get("name")], needed, member if member.tag == "group" else None)
        for tag, (member, needed) in stock.layouts[node].items()
    }


def every_field(fix, type_):
    """Each field that the message can have, as (tag, definition, the groups that it is in)."""

    def walk(node, groups):
        for tag, (field, _, group) in layout(fix, node).items():
            yield tag, field, groups
            if group is not None:
                yield from walk(group, (*groups, tag))

    messages = dictionary(fix).messages
    return list(walk(messages[type_], ())) if type_ in messages else []


def random_value(rng, fix, field):
    choices = [choice.get("enum") for choice in field]
    if field.get("type").startswith("MULTIPLE") and choices:
        return " ".join(rng.sample(choices, 2))
    samples = NEWEST_SAMPLES if fix == "FIX.5.0SP2" else SAMPLES
    return rng.choice(choices or samples.get(field.get("type"), "1 2 3").split())


def random_fields(rng, fix, node, pinned, density):
    """`pinned` gives some tags their values, or with None leaves them out where it can."""
    members, fields = layout(fix, node), []
    for place, (tag, (field, needed, group)) in enumerate(members.items()):
        needed |= node.tag == "group" and place == 0
        # Most of FIX 5.0's thousands of fields would only be dropped.
        chance = density if tag < 1200 else density / 20
        is_chosen = pinned[tag] is not None if tag in pinned else rng.random() < chance
        if field.get("type") == "LENGTH" or not (needed or is_chosen):
            continue
        if group is not None:
            count = pinned.get(tag) or rng.randint(1, 2)
            fields.append((tag, str(count)))
            for _ in range(count):
                fields += random_fields(rng, fix, group, pinned, density)
        elif field.get("type") in ("DATA", "XMLDATA"):
            if members.get(tag - 1) and members[tag - 1][0].get("type") == "LENGTH":
                fields += [(tag - 1, "3"), (tag, "a=b")]
        else:
            fields.append((tag, pinned.get(tag) or random_value(rng, fix, field)))
    return fields


def literal(type_, fields):
    return "|".join(f"{tag}={value}" for tag, value in [(35, type_), *fields])
