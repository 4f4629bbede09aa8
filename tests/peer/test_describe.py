from gateway.peer import Message
from gateway.peer.describe import describe_report


def test_a_partial_fill():
    report = Message("35=8|11=a|39=1|32=2|31=7.25|151=3|")
    assert describe_report(report) == "a partly filled: 2 at 7.25, 3 open"


def test_text_stays_text():
    assert describe_report(Message("35=3|58=\x1b[2Jno\nway|")) == r"refused: \x1b[2Jno\nway"


def test_a_duplicate_is_refused_whatever_the_first_orders_state():
    report = Message("35=8|11=a|150=8|39=2|58=DUPLICATE_ORDER|")
    assert describe_report(report) == "a refused: DUPLICATE_ORDER"
