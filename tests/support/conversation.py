"""What the tests of sessions, versions and the journal say to the gateway, and expect back."""

from tests.support.fix import timestamp

BUY = "55=FIBX|54=1|38=2|40=2|44=14990"
VERSIONS = ["FIX.4.2", "FIX.4.4", "FIX.5.0SP2"]
NEWER_THAN_4_2 = ("q", "AB", "AE", "s")
_TIME = "60=20250901-08:00:00"
_SIDES = "132=14990|133=15010|134=1|135=1"
_LEGS = "555=2|600=FIBX|623=1|624=1|600=FIBX2|623=1|624=2"
_REQUESTS = {
    "D": "11={id}|21=1|55={symbol}|54=1|38=3|40=2|44=14990|" + _TIME,
    "F": "11={id}|41={orig}|55={symbol}|54=1|38=3|" + _TIME,
    "G": "11={id}|41={orig}|21=1|55={symbol}|54=1|38=4|40=2|44=14995|" + _TIME,
    "H": "11={orig}|55={symbol}|54=1",
    "q": "11={id}|530=1|55={symbol}|" + _TIME,
    "S": "117={id}|55={symbol}|" + _SIDES,
    "i": "117={id}|296=1|302=1|311=IBX|304=1|295=1|299={id}e|55={symbol}|" + _SIDES,
    "Z": "117={id}|298={scope}|295=1|55={symbol}",
    "AB": "11={id}|54=1|55={symbol}|38=1|40=2|44=-20|" + f"{_LEGS}|{_TIME}",
    "AE": "571={id}|570=N|55={symbol}|32=50|31=15000|75=20250901|552=1|54=1|37=1|" + _TIME,
    "s": "548={id}|549=1|550=0|552=2|54=1|11={id}b|38=50|54=2|11={id}s|38=50|55={symbol}|40=2|"
    "44=15000|" + _TIME,
    "R": "131={id}|146=1|55={symbol}",
}


def request(type_, id_, orig=None, symbol="FIBX", scope=1):
    """One that is valid in every version that has its type."""
    return f"35={type_}|" + _REQUESTS[type_].format(id=id_, orig=orig, symbol=symbol, scope=scope)


def refusals(fix):
    """Each request that the version has, made so that it is refused: (literal, replies, code)."""
    is_old = fix == "FIX.4.2"
    quote = "35=b|297=5" if is_old else "35=AI|297=5"
    replies = {
        "D": (["35=8|11=noD|150=8|39=8|103=1"], "UNKNOWN_INSTRUMENT"),
        "F": (["35=9|11=noF|41=none|434=1|102=1"], "UNKNOWN_ORDER"),
        "G": (["35=9|11=noG|41=none|434=2|102=1"], "UNKNOWN_ORDER"),
        "H": ([f"35=8|11=none|39=8|103=5|{'20=3' if is_old else '150=I'}"], "UNKNOWN_ORDER"),
        "q": (["35=r|11=noq|531=0|532=1"], "UNKNOWN_INSTRUMENT"),
        "S": ([f"{quote}|117=noS"], "UNKNOWN_INSTRUMENT"),
        "i": (["35=b|117=noi|297=5|300=1"], "UNKNOWN_INSTRUMENT"),
        "Z": ([f"{quote}|117=noZ"], "INVALID_ORDER"),
        "AB": (["35=8|11=noAB|150=8|39=8"], "UNKNOWN_INSTRUMENT"),
        "AE": (["35=AR|571=noAE|939=1"], "UNKNOWN_INSTRUMENT"),
        "s": (["35=8|11=nosb|54=1|39=8", "35=8|11=noss|54=2|39=8"], "UNKNOWN_INSTRUMENT"),
        "R": (["35=j|372=R|380=3"], "Unsupported Message Type"),
    }
    return [
        (request(type_, f"no{type_}", "none", "NONE", scope=2), *outcome)
        for type_, outcome in replies.items()
        if not (is_old and type_ in NEWER_THAN_4_2)
    ]


def execution(fix, kind, status):
    """How the version writes the ExecType that FIX 4.4 calls `kind`, with its OrdStatus."""
    if fix != "FIX.4.2":
        return f"150={kind}|39={status}"
    transaction = {"H": 1, "G": 2, "I": 3}.get(kind, 0)
    return f"20={transaction}|150={status if kind in 'FGHI' else kind}|39={status}"


def expect(peer, *literals):
    """Exactly these have arrived at a peer of the rig, in this order."""
    messages = peer.take()
    assert len(messages) == len(literals), messages
    for message, literal in zip(messages, literals, strict=True):
        assert message.has(literal), f"{message} lacks {literal}"
    return messages


def duplicate(rig):
    """The header fields of a message that is sent again."""
    return f"43=Y|122={timestamp(rig.wall_ns)}"


def set_congested(peer, is_congested):
    with peer.rig as core:
        core.set_congested(peer.index, is_congested)
