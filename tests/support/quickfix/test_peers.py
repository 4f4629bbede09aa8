"""The peers against each other: tests of the gateway rely on their seeing what they should."""

import pytest

from tests.support.quickfix_peers import QuickFixClient, QuickFixVenue

ORDER = "35=D|11=1|21=1|55=FIBX|54=1|60=20250710-09:00:00|38=1|40=2|44=15000|"
REPORT = "35=8|37=V1|11=1|17=E1|150=0|39=0|55=FIBX|54=1|151=1|14=0|6=0|"
ALLOCATIONS = "78=2|79=FIRST|80=1|79=SECOND|80=2|"


@pytest.mark.parametrize("version", ["FIX.4.2", "FIX.4.4", "FIX.5.0SP2"])
def test_peers_exchange_valid_messages_and_reject_invalid_ones(version, tmp_path, free_port):
    with (
        QuickFixVenue(version, free_port, "VENUE", "CLIENT", tmp_path) as venue,
        QuickFixClient(version, free_port, "CLIENT", "VENUE", tmp_path) as client,
    ):
        client.wait_logon()
        venue.wait_logon()
        client.send(ORDER + ALLOCATIONS + "50=OP1|")
        assert venue.receive().items() >= {35: "D", 50: "OP1", 44: "15000"}.items()
        assert ALLOCATIONS in venue.transcript
        venue.send(REPORT + ("20=0|" if version == "FIX.4.2" else ""))
        assert client.receive()[17] == "E1"
        assert client.rejects == venue.rejects == []

        client.send(ORDER.replace("54=1", "54=?"))
        assert [reject[371] for reject in client.rejects] == ["54"]
        assert [reject[371] for reject in venue.rejects] == ["54"]
        client.send(ORDER.replace("11=1", "11=2"))
        assert venue.receive()[11] == "2"

        client.logout()
        venue.wait_logout()
