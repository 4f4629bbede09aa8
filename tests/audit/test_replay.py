"""`gateway replay` and `gateway explain`."""

from gateway.journal.files import HEADER_BYTES
from tests.support.config_files import write_config
from tests.support.rig import INSTRUMENTS, SECOND_CLIENT


def other_config(rig, tmp_path, position, **parts):
    return write_config(tmp_path, instruments=INSTRUMENTS, tables=rig.limits(position), **parts)


def changes(rows):
    return [(row["id"], row["was"].partition(":")[0], row["now"].partition(":")[0]) for row in rows]


def test_a_mixed_day_gives_every_verdict_again(mixed_day, gateway):
    assert gateway("replay", mixed_day.path) == "2025-09-01: 0 of 21 verdicts differ\n"


def test_the_limits_come_from_the_journal_and_not_from_the_files(mixed_day, gateway):
    (mixed_day.folder / "instruments.csv").unlink()
    assert "0 of 21" in gateway("replay", mixed_day.folder / "var")


def test_a_tighter_limit_lists_the_orders_that_it_would_have_refused(mixed_day, gateway, tmp_path):
    rows = gateway(
        "replay",
        mixed_day.path,
        "--with",
        other_config(mixed_day, tmp_path, 8),
        "--format",
        "jsonl",
    )
    # 4 filled and 3 working: the replace to 5 makes 9, and without it 2 more still make 9.
    assert changes(rows) == [
        ("c2", "accepted", "POSITION_LIMIT"),
        ("e", "accepted", "POSITION_LIMIT"),
    ]
    assert "position 9 is above 8" in rows[1]["now"]


def test_an_order_that_would_have_been_refused_takes_its_fill_with_it(make_rig, gateway, tmp_path):
    rig = make_rig()
    for lots in (5, 3, 2):
        rig.venue.fill(rig.submit(f"11=of{lots}|55=FIBX|54=1|38={lots}|40=2|44=15000"))
    other = write_config(
        tmp_path, instruments=INSTRUMENTS, tables="[member.A001.limits]\nmax_position = 4"
    )
    rows = gateway("replay", rig.path, "--with", other, "--format", "jsonl")
    assert [row["id"] for row in rows] == ["of5", "of2"]


def test_other_limits_find_a_walk_and_a_runaway_anew(make_rig, gateway, tmp_path):
    rig = make_rig(tables="[member.A001.limits]\nmax_executions = 3\nmax_price_walk_percent = 1")
    for id_, price in zip("abcd", (15000, 15010, 15000, 15000), strict=True):
        rig.venue.fill(rig.submit(f"11={id_}|55=FIBX|54=1|38=1|40=2|44={price}"))
    assert rig.verdict("11=e|55=FIBX|54=1|38=1|40=2|44=15000") == "EXECUTION_THROTTLE"
    story = gateway("explain", rig.path, "c")
    assert "executions 2 in the window is not above 3" in story
    assert "PRICE_WALK: buy at 15000 is not beyond 15150" in story
    assert "FAILED  EXECUTION_THROTTLE" in gateway("explain", rig.path, "e")
    for limits, expected in {
        "max_executions = 4": [("e", "EXECUTION_THROTTLE", "accepted")],
        "max_executions = 1\nmax_price_walk_percent = 0.01": [
            ("b", "accepted", "PRICE_WALK"),
            ("d", "accepted", "EXECUTION_THROTTLE"),
        ],
    }.items():
        tables = f"[member.A001.limits]\n{limits}"
        other = write_config(tmp_path, instruments=INSTRUMENTS, tables=tables)
        rows = gateway("replay", rig.path, "--with", other, "--format", "jsonl")
        assert changes(rows) == expected


def test_a_looser_limit_lists_the_orders_that_would_have_passed(mixed_day, gateway, tmp_path):
    rows = gateway(
        "replay",
        mixed_day.path,
        "--with",
        other_config(mixed_day, tmp_path, 12),
        "--format",
        "jsonl",
    )
    assert changes(rows) == [("d", "POSITION_LIMIT", "accepted")]


def test_each_day_replays_from_its_own_opening(rig, gateway):
    rig.venue.ack(rig.submit("11=1|55=FIBX2|54=1|38=1|40=2|44=15000|59=1"))
    rig.wait(86400)
    rig.reload()
    assert rig.verdict("41=1|55=FIBX2|54=1", type_="F") == "ACCEPTED"
    assert rig.verdict("55=FIBX|54=1|38=9|40=1") == "VOLUME_FILTER"
    assert gateway("replay", rig.path) == "2025-09-02: 0 of 2 verdicts differ\n"
    assert (
        gateway("replay", rig.path, "--date", "2025-09-01")
        == "2025-09-01: 0 of 1 verdicts differ\n"
    )
    assert "the latest are 2025-09-01, 2025-09-02" in gateway(
        "replay", rig.path, "--date", "2025-01-01", exit_code=2
    )


def test_explain_shows_each_check_as_it_stood(mixed_day, gateway):
    lines = gateway("explain", mixed_day.path, "c").splitlines()
    assert lines[0].startswith(
        "2025-09-01T08:00:03.000000000Z  CLIENT1: new, c, buy 3 FIBX at 15200"
    )
    assert (
        "    passed  PRICE_FILTER: buy at 15200 is not above 15251 "
        "(last 15100, 1.00%, I-EX-DF-04/2022)" in lines
    )
    assert (
        "    passed  POSITION_LIMIT: worst-case position 7 is not above 10 "
        "(max_position of member A001)" in lines
    )
    story = [line.split("  ")[1].partition(",")[0] for line in lines if not line.startswith(" ")]
    assert story == [
        *("CLIENT1: new", "to CLIENT1: accepted", "CLIENT1: replace", "to CLIENT1: replaced"),
        *("gateway: cancel", "to CLIENT1: cancelled"),
    ]


def test_explain_marks_the_check_that_failed_and_names_an_override(mixed_day, gateway):
    assert "    FAILED  PRICE_FILTER: buy at 2.2 is above 2.13" in gateway(
        "explain", mixed_day.path, "g"
    )
    assert "I-EX-DF-04/2022 with override 1" in gateway("explain", mixed_day.path, "h")
    assert "no order 'zz' on 2025-09-01" in gateway("explain", mixed_day.path, "zz", exit_code=1)


def test_damage_stops_a_reader_and_repair_cuts_there_keeping_a_copy(rig, gateway):
    rig.submit("11=1|55=FIBX|54=1|38=1|40=2|44=15000")
    damaged_at = rig.engine.position
    rig.submit("11=2|55=FIBX|54=1|38=2|40=2|44=15000")
    rig.submit("11=3|55=FIBX|54=1|38=3|40=2|44=15000")
    rig.stop()
    (segment,) = (rig.folder / "var/journal").glob("*.journal")
    content = bytearray(segment.read_bytes())
    content[HEADER_BYTES + damaged_at + 60] ^= 1
    segment.write_bytes(content)

    assert f"journal position {damaged_at}" in gateway("replay", rig.path, exit_code=1)
    gateway("repair", rig.path, exit_code=1)  # not confirmed
    assert segment.read_bytes() == content
    gateway("repair", rig.path, "--yes")
    assert [copy.read_bytes() for copy in (rig.folder / "var").glob("cut-*/*")] == [content]
    rig.start()
    assert rig.positions() == {"FIBX": (0, 1, 0)}


def test_repair_at_a_days_first_byte_keeps_its_opening(rig, gateway):
    rig.restart()
    rig.stop()
    folder = rig.folder / "var/journal"
    (opening,), (first, second) = folder.glob("*.opening"), sorted(folder.glob("*.journal"))
    content = bytearray(first.read_bytes())
    content[HEADER_BYTES] ^= 1
    first.write_bytes(content)
    cut = {first.name: content, second.name: second.read_bytes()}

    assert "cut at position 0;" in gateway("repair", rig.path, "--yes")
    assert {copy.name: copy.read_bytes() for copy in folder.parent.glob("cut-*/*")} == cut
    assert list(folder.glob("20*")) == [opening]
    assert "opens as it is" in gateway("repair", rig.path)


def test_a_client_that_the_other_configuration_lacks_would_be_refused(make_rig, gateway, tmp_path):
    rig = make_rig(tables=SECOND_CLIENT)
    rig.peers["CLIENT2"].send("35=AE|571=T|55=FIBX|32=40|31=15050|552=2|54=1|54=2")
    other = write_config(tmp_path, instruments=INSTRUMENTS)
    rows = gateway("replay", rig.path, "--with", other, "--format", "jsonl")
    assert changes(rows) == [("T", "accepted", "UNKNOWN_OPERATOR")]
