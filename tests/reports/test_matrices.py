"""The FIX 4.4 order state change matrices, with quantities of their own.

tests/support/steps.py says how to read a row, and docs/architecture.md which matrices are left out.
"""

import pytest

from tests.support.steps import carry_on, restart_from_a_snapshot

NEW = """
    D X 10                   |  0 10
    8 X 0 0 10 0 10          |  0 10
"""
ONE_FILLED = """
    D X 10                   |  0 10
    8 X 0 0 10 0 10          |  0 10
    8 X F 1 10 1 9 32=1      |  1  9
"""
OVERNIGHT = """
    D X 10 59=1              |  0 10
    8 X 0 0 10 0 10          |  0 10
    8 X F 1 10 2 8 32=2 17=B |  2  8
    8 X 3 3 10 2 8           |  2  8
    night                    |  2  8
"""
MATRICES = {
    "A.1.a filled": f"""{NEW}
        8 X F 1 10 2 8 32=2      |  2  8
        8 X F 1 10 3 7 32=1      |  3  7
        8 X F 2 10 10 0 32=7     | 10  0
    """,
    "A.1.a rejected": """
        D X 10                   |  0 10
        8 X 8 8 10 0 0           |  0  0
    """,
    "A.1.a rejected after its acknowledgement": f"""{NEW}
        8 X 8 8 10 0 0           |  0  0
    """,
    "A.1.b done for day": f"""{ONE_FILLED}
        8 X 3 3 10 1 0           |  1  0
    """,
    "B.1.a cancelled": f"""{NEW}
        F Y,X                    |  0 10
        8 Y,X 6 6 10 0 10        |  0 10
        8 Y,X 4 4 10 0 0         |  0  0
    """,
    "B.1.a cancel rejected": f"""{NEW}
        F Y,X                    |  0 10
        8 Y,X 6 6 10 0 10        |  0 10
        9 Y,X 0                  |  0 10
    """,
    "B.1.b fills during a cancel": f"""{ONE_FILLED}
        F Y,X                    |  1  9
        8 X F 1 10 5 5 32=4      |  5  5
        8 Y,X 6 6 10 5 5         |  5  5
        8 X F 6 10 6 4 32=1      |  6  4
        8 Y,X 4 4 10 6 0         |  6  0
    """,
    "B.1.c too late to cancel": f"""{ONE_FILLED}
        F Y,X                    |  1  9
        8 X F 1 10 5 5 32=4      |  5  5
        8 Y,X 6 6 10 5 5         |  5  5
        8 X F 6 10 10 0 32=5     | 10  0
        9 Y,X 2 102=0            | 10  0
        F Z,X                    | 10  0 | 35=9 11=Z 37=V1 39=2 102=0
    """,
    "B.1.d cancel before the acknowledgement": """
        D X 10                   |  0 10
        F Y,X                    |  0 10
        8 Y,X 6 6 10 0 10        |  0 10
        8 X 0 6 10 0 10          |  0 10
        8 Y,X 4 4 10 0 0         |  0  0
    """,
    "B.1.e cancel crosses the acknowledgement": """
        D X 10                   |  0 10
        F Y,X                    |  0 10
        8 X 0 0 10 0 10          |  0 10
        8 Y,X 6 6 10 0 10        |  0 10
        8 Y,X 4 4 10 0 0         |  0  0
    """,
    "B.1.f cancel of an unknown order": """
        F Y,X                    |  0  0 | 35=9 11=Y 41=X 37=NONE 39=8 102=1
    """,
    "C.1.a increased": f"""{NEW}
        G Y,X 11                 |  0 11
        8 Y,X E E 10 0 10        |  0 11
        8 Y,X 5 0 11 0 11        |  0 11
        8 Y F 1 11 1 10 32=1     |  1 10
    """,
    "C.1.a increase rejected": f"""{NEW}
        G Y,X 11                 |  0 11
        8 Y,X E E 10 0 10        |  0 11
        9 Y,X 0                  |  0 10
    """,
    "C.1.b fill during an increase": f"""{ONE_FILLED}
        G Y,X 12                 |  1 11
        8 Y,X E E 10 1 9         |  1 11
        8 X F E 10 2 8 32=1      |  2 10
        8 Y,X 5 1 12 2 10        |  2 10
        8 Y F 2 12 12 0 32=10    | 12  0
    """,
    "C.1.c increase crosses the last fill": f"""{NEW}
        G Y,X 12                 |  0 12
        8 X F 2 10 10 0 32=10    | 10  2
        8 Y,X E E 10 10 0        | 10  2
        8 Y,X 5 1 12 10 2        | 10  2
        8 Y F 2 12 12 0 32=2     | 12  0
    """,
    "C.1.c increase crosses the last fill and is rejected": f"""{NEW}
        G Y,X 12                 |  0 12
        8 X F 2 10 10 0 32=10    | 10  2
        9 Y,X 2                  | 10  0
    """,
    "C.1.c increase after the last fill": f"""{NEW}
        8 X F 2 10 10 0 32=10    | 10  0
        G Y,X 12                 | 10  0 | 35=9 11=Y 37=V1 39=2 102=0
    """,
    "C.2.a too late for a new price": f"""{ONE_FILLED}
        G Y,X 10 44=15001        |  1  9
        8 X F 2 10 10 0 32=9     | 10  0
        9 Y,X 2 102=0            | 10  0
    """,
    "C.3.a decreased to above CumQty": f"""{ONE_FILLED}
        G Y,X 8                  |  1  9
        8 X F 1 10 2 8 32=1      |  2  8
        8 Y,X E E 10 2 8         |  2  8
        8 X F E 10 3 7 32=1      |  3  7
        8 Y,X 5 1 8 3 5          |  3  5
        8 Y F 2 8 8 0 32=5       |  8  0
    """,
    "C.3.b decreased to CumQty": f"""{NEW}
        G Y,X 7                  |  0 10
        8 X F 1 10 7 3 32=7      |  7  3
        8 Y,X 5 2 7 7 0          |  7  0
    """,
    "C.3.c decreased to below CumQty": f"""{NEW}
        G Y,X 7                  |  0 10
        8 X F 1 10 8 2 32=8      |  8  2
        8 Y,X 5 2 8 8 0          |  8  0
    """,
    "D.1.a two replaces in turn": f"""{ONE_FILLED}
        G Y,X 8                  |  1  9
        8 Y,X E E 10 1 9         |  1  9
        8 X F E 10 2 8 32=1      |  2  8
        8 Y,X 5 1 8 2 6          |  2  6
        8 Y F 1 8 3 5 32=1       |  3  5
        G Z,Y 6                  |  3  5
        8 Z,Y E E 8 3 5          |  3  5
        8 Y F E 8 4 4 32=1       |  4  4
        8 Z,Y 5 1 6 4 2          |  4  2
        8 Z F 2 6 6 0 32=2       |  6  0
    """,
    "D.1.b the first is rejected at once": f"""{ONE_FILLED}
        G Y,X 8                  |  1  9
        9 Y,X 1                  |  1  9
        8 X F 1 10 3 7 32=2      |  3  7
        G Z,X 6                  |  3  7
        8 Z,X E E 10 3 7         |  3  7
        8 Z,X 5 1 6 3 3          |  3  3
        8 Z F 1 6 5 1 32=2       |  5  1
    """,
    "D.1.c the first is rejected while pending": f"""{ONE_FILLED}
        G Y,X 8                  |  1  9
        8 Y,X E E 10 1 9         |  1  9
        8 X F E 10 2 8 32=1      |  2  8
        9 Y,X 1                  |  2  8
        G Z,X 6                  |  2  8
        8 Z,X E E 10 2 8         |  2  8
        8 Z,X 5 1 6 2 4          |  2  4
        8 Z F 1 6 5 1 32=3       |  5  1
    """,
    "D.2.a a chain taken in order": f"""{ONE_FILLED}
        G Y,X 8                  |  1  9
        G Z,Y 7                  |  1  9
        8 Y,X E E 10 1 9         |  1  9
        8 Y,X 5 1 8 1 7          |  1  7
        8 Z,Y E E 8 1 7          |  1  7
        8 Z,Y 5 1 7 1 6          |  1  6
        8 Z F 2 7 7 0 32=6       |  7  0
    """,
    "D.2.b a chain pending together": f"""{ONE_FILLED}
        G Y,X 8                  |  1  9
        G Z,Y 7                  |  1  9
        8 Y,X E E 10 1 9         |  1  9
        8 Z,X E E 10 1 9         |  1  9
        8 Y,X 5 E 8 1 7          |  1  7
        8 Z,Y 5 1 7 1 6          |  1  6
        8 Z F 2 7 7 0 32=6       |  7  0
    """,
    "D.2.c a chain rejected": f"""{ONE_FILLED}
        G Y,X 12                 |  1 11
        G Z,Y 14                 |  1 13
        8 Y,X E E 10 1 9         |  1 13
        9 Y,X 1                  |  1 13
        8 Z,X E E 10 1 9         |  1 13
        9 Z,X 1                  |  1  9
        8 X F 1 10 7 3 32=6      |  7  3
    """,
    "D.2.d the second is rejected as one is pending": f"""{ONE_FILLED}
        G Y,X 8                  |  1  9
        G Z,Y 7                  |  1  9
        8 Y,X E E 10 1 9         |  1  9
        9 Z,X E 102=3            |  1  9
        8 Y,X 5 1 8 1 7          |  1  7
        8 Y F 1 8 3 5 32=2       |  3  5
    """,
    "E.1.b cancelled unasked": f"""{ONE_FILLED}
        8 X 4 4 10 1 0           |  1  0
    """,
    "E.1.c replaced unasked": f"""{NEW}
        8 X D 0 11 0 11 378=2    |  0 11
        8 X F 1 11 1 10 32=1     |  1 10
        8 X D 1 12 1 11 378=2    |  1 11
    """,
    "E.1.d reduced unasked": f"""{NEW}
        8 X D 0 9 0 9 378=5      |  0  9
        8 X F 2 9 9 0 32=9       |  9  0
    """,
    "E.1.e cancelled as not the best": """
        D X 10 18=Z              |  0 10
        8 X 0 0 10 0 10          |  0 10
        8 X 4 4 10 0 0 378=9     |  0  0
    """,
    "E.1.f held, then activated": """
        D X 10 40=4 99=15000     |  0 10
        8 X 0 0 10 0 10 636=N    |  0 10
        8 X D 0 10 0 10 636=Y    |  0 10
        8 X F 1 10 2 8 32=2      |  2  8
    """,
    "F.1.a duplicate ClOrdID": f"""{ONE_FILLED}
        D X 10                   |  1  9 | 11=X 37=V1 150=8 39=1 14=1 151=9 103=6
        8 X F 2 10 10 0 32=9     | 10  0
    """,
    "F.1.b PossResend": f"""{NEW}
        D X 10 97=Y              |  0 10 | nothing
        D X 10                   |  0 10 | 11=X 150=8 39=0 14=0 151=10 103=6
        D Y 5 97=Y               |  0 15
        8 Y 0 0 5 0 5 37=V2      |  0 15
    """,
    "G.1.a status of an unknown order": f"""{ONE_FILLED}
        H Y                      |  1  9 | 11=Y 150=I 39=8 14=0 151=0 103=5
    """,
    "G.1.b nothing done": f"""{NEW}
        H X                                 |  0 10
        8 X I 0 10 0 10 17=0 58=NothingDone |  0 10
    """,
    "G.1.c status throughout": """
        D X 10                   |  0 10
        H X                      |  0 10
        8 X I A 10 0 10 17=0     |  0 10
        8 X 0 0 10 0 10          |  0 10
        8 X F 1 10 2 8 32=2      |  2  8
        H X                      |  2  8
        8 X I 1 10 2 8 17=0      |  2  8
        G Y,X 12                 |  2 10
        8 Y,X E E 10 2 8         |  2 10
        H X                      |  2 10
        8 Y,X I E 10 2 8 17=0    |  2 10
        8 Y,X 5 1 12 2 10        |  2 10
        H X                      |  2 10
        8 Y,X I 1 12 2 10 17=0   |  2 10
        8 Y F 2 12 12 0 32=10    | 12  0
        H Y                      | 12  0
        8 Y I 2 12 12 0 17=0     | 12  0
    """,
    "H.1.a renewed, then filled": f"""{OVERNIGHT}
        8 X D 1 10 2 8 378=1     |  2  8
        8 X F 1 10 3 7 32=1      |  3  7
    """,
    "H.1.b restated after a split": f"""{OVERNIGHT}
        8 X D 1 20 4 16 378=0    |  2 16
        8 X F 1 20 9 11 32=5     |  7 11
        8 X F 2 20 20 0 32=11    | 18  0
    """,
    "H.1.c renewed, then cancelled": f"""{OVERNIGHT}
        8 X D 1 10 2 8 378=1     |  2  8
        F Y,X                    |  2  8
        8 Y,X 6 6 10 2 8         |  2  8
        8 Y,X 4 4 10 2 0         |  2  0
    """,
    "H.1.d renewed, then increased": f"""{OVERNIGHT}
        8 X D 1 10 2 8 378=1     |  2  8
        G Y,X 15                 |  2 13
        8 Y,X E E 10 2 8         |  2 13
        8 X F E 10 3 7 32=1      |  3 12
        8 Y,X 5 1 15 3 12        |  3 12
    """,
    "I.1.a fill or kill": """
        D X 10 59=4              |  0 10
        8 X 0 0 10 0 10          |  0 10
        8 X 4 4 10 0 0           |  0  0
    """,
    "I.1.b immediate or cancel": """
        D X 10 59=3              |  0 10
        8 X 0 0 10 0 10          |  0 10
        8 X F 1 10 1 9 32=1      |  1  9
        8 X 4 4 10 1 0           |  1  0
    """,
    "J.1.a filled, then amended": f"""{NEW}
        8 X F 1 10 1 9 32=1 17=C               |  1  9
        8 X F 2 10 10 0 32=9 17=D              | 10  0
        8 X H 1 10 9 1 19=C                    |  9  1
        8 X G 1 10 9 1 32=9 31=15001 19=D 17=F |  9  1
        8 X F 2 10 10 0 32=1                   | 10  0
        G Y,X 12                               | 10  0 | 35=9 11=Y 39=2 102=0
        8 X G 2 10 10 0 32=9 31=15002 19=F     | 10  0
    """,
    "J.1.b cancelled, then a bust and a new fill": f"""{NEW}
        8 X F 1 10 5 5 32=5 17=B |  5  5
        F Y,X                    |  5  5
        8 Y,X 6 6 10 5 5         |  5  5
        8 Y,X 4 4 10 5 0         |  5  0
        8 X H 4 10 0 0 19=B      |  0  0
        8 X F 4 10 4 0 32=4      |  4  0
    """,
    "J.1.c both days' fills corrected": f"""{OVERNIGHT}
        8 X D 1 10 2 8 378=1     |  2  8
        8 X F 1 10 5 5 32=3 17=D |  5  5
        8 X G 1 10 4 6 32=1 19=B |  4  6
        8 X G 1 10 3 7 32=2 19=D |  3  7
    """,
    "J.1.d done for day, then amended": f"""{NEW}
        8 X F 1 10 5 5 32=5 17=B      |  5  5
        8 X 3 3 10 5 0                |  5  0
        8 X G 3 10 4 0 32=4 19=B 17=D |  4  0
        8 X H 3 10 0 0 19=D           |  0  0
    """,
    "K.1.a outlasts a halt": """
        D X 10 18=H              |  0 10
        8 X 0 0 10 0 10          |  0 10
        phase halted             |  0 10
        phase continuous         |  0 10
        8 X F 2 10 10 0 32=10    | 10  0
    """,
    "K.1.b cancelled by a halt": """
        D X 10 18=K              |  0 10
        8 X 0 0 10 0 10          |  0 10
        phase halted             |  0 10
        8 X 4 4 10 0 0 378=6     |  0  0
    """,
    "L.1.a guaranteed, then filled": f"""{NEW}
        8 X 7 7 10 0 10 32=1     |  0 10
        8 X F 7 10 1 9 32=1      |  1  9
    """,
    "L.1.b CashOrderQty is refused": """
        D X - 152=150000         |  0  0 | 11=X 150=8 39=8
    """,
}


@pytest.mark.parametrize("after_each", [carry_on, restart_from_a_snapshot])
@pytest.mark.parametrize("name", MATRICES)
def test_the_book_and_the_client_follow_each_step(make_player, name, after_each):
    player = make_player("", "")
    player.play(MATRICES[name], after_each)
    # Each logon asks again about what is pending, and these venues do not answer that.
    assert set(player.breaks()) <= (set() if after_each is carry_on else {"unanswered"})
