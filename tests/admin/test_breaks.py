"""Breaks in the admin API, `gateway ctl`, the metrics and the log of a real gateway."""

import pytest
from click.testing import CliRunner

from gateway.cli import main
from tests.support.desk import MARKUP, leave_breaks
from tests.support.patience import eventually
from tests.support.process import READER_TOKEN, TOKEN


@pytest.fixture
def floor(tmp_path, make_floor):
    others = [(f"kind{number}", "A002", "FMIX") for number in range(20)]
    leave_breaks(tmp_path, ("unknown_fill", "A001", "FIBX", MARKUP.encode()), *others)
    return make_floor(venue='on_break = "block"')


def test_they_are_listed_counted_and_logged(floor):
    rows = floor.get("breaks")
    assert [row["id"] for row in rows] == list(range(1, 22))
    assert rows[0] == {
        "id": 1,
        "time": "2025-09-01T08:00:00Z",
        "venue": "meff",
        "kind": "unknown_fill",
        "member": "A001",
        "symbol": "FIBX",
        "count": 1,
        "latest_time": "2025-09-01T08:00:00Z",
        "blocks": True,
        "text": MARKUP,
    }
    assert floor.get("breaks?limit=17&cursor=2") == rows[2:19]
    assert "\ngateway_breaks_open 21.0\n" in floor.gateway.get("/metrics")[1]
    eventually(lambda: len(floor.gateway.events("break")) == 21)
    line = floor.gateway.events("break")[0]
    assert (line["level"], line["session"]) == ("warning", "meff")
    assert line["detail"] == f"1, unknown_fill A001 FIBX, count 1: {MARKUP}"


def test_a_user_closes_one(floor):
    def ctl(*words, token=TOKEN):
        url = f"http://127.0.0.1:{floor.gateway.admin_port}"
        return CliRunner().invoke(main, ["ctl", "--url", url, *words], env={"GATEWAY_TOKEN": token})

    listed = ctl("breaks").stdout
    assert "unknown_fill" in listed and "\x1b" not in listed
    assert "read-only" in ctl("close-break", "1", token=READER_TOKEN).stderr
    assert floor.refusal().reason == "OPEN_BREAK"
    assert ctl("close-break", "1").stdout == "break 1 is closed\n"
    floor.rest()
    assert floor.gateway.admin("DELETE", "/v1/breaks/1") == (404, {"error": "no break 1 is open"})
    assert floor.gateway.admin("DELETE", "/v1/breaks/x")[0] == 400
    assert floor.get("status")["breaks_open"] == 20
    eventually(lambda: [line["user"] for line in floor.gateway.events("close_break")] == ["risk"])
