"""Whose each order is, by the venue's own record.

A party is its member and the rest of its name: None for the member itself, an operator, or a kind
and a name. Only seeds that have customers also have accounts, algorithms and a firm's limit.
"""

from tests.simulation.market import ORIGIN

FIRM = None, None
ACCOUNT, ALGORITHM = 1, 7001  # the second is each client's algorithm_tag
CUSTOMERS = {
    ("A001", "customer PENA"): {"clients": ["CLIENT2"], "accounts": ["011", "012"]},
    ("A001", "customer ROCA"): {"accounts": ["021"]},
    ("A002", "customer SOLA"): {"clients": ["CLIENT3"]},
}
OTHERS = ("A001", "algorithm 4711"), ("A002", "account 011"), ("A002", "algorithm 4711")
ACCOUNTS = {  # that each client may use
    "CLIENT1": ("011", "012", "021", "021", "UNDECLARED", None),
    "CLIENT2": ("011", "012"),
    "CLIENT3": ("011", "UNDECLARED", None),
}


def client_of(request):
    return request.get(ORIGIN, "").partition("-")[0]


def claim_in(request, before=None):
    """What a replace leaves out stays as it was."""
    return (before or {}) | {tag: request[tag] for tag in (ACCOUNT, ALGORITHM) if tag in request}


def parties_of(request, claim, has_customers):
    member, account = request[115], claim.get(ACCOUNT)
    parties = [(member, None), (member, request.get(50))][: 1 + (50 in request)]
    if not has_customers:
        return parties
    for customer, keys in CUSTOMERS.items():
        if customer[0] == member and account in keys.get("accounts", ()):
            parties += [customer, (member, f"account {account}")]
        elif client_of(request) in keys.get("clients", ()):
            parties.append(customer)
    named = (member, f"account {account}"), (member, f"algorithm {claim.get(ALGORITHM)}")
    return [*parties, *(party for party in named if party in OTHERS), FIRM]


def kind_of(party):
    member, name = party
    if name is None:
        return "member" if member else "firm"
    return name.split()[0] if " " in name else "operator"


def is_owner(party):
    return kind_of(party) in ("customer", "account", "algorithm")


def keys_of(party):
    """As the admin API takes them."""
    if party == FIRM:
        return {"firm": True}
    return {"member": party[0], kind_of(party): (party[1] or party[0]).split()[-1]}


def party_in(row):
    """Of the gateway's listings."""
    for kind in "customer", "account", "algorithm":
        if name := getattr(row, kind):
            return row.member, f"{kind} {name}"
    return row.member, row.operator
