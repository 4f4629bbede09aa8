"""A mass quote's refused entries in `gateway audit`, `explain` and `replay`."""

from tests.requests.test_bad_quotes import BAD_FIBX, BAD_FSAN, FIBX, FMIX, FSAN, WITHDRAW, mass
from tests.support.config_files import write_config
from tests.support.rig import INSTRUMENTS


def requests(gateway, rig):
    rows = gateway("audit", rig.path, "--kind", "request", "--format", "jsonl")
    return [tuple(row[key] for key in ("type", "symbol", "quantity", "reason")) for row in rows]


def test_a_refusal_has_the_entry_that_failed_or_none(rig, gateway):
    rig.client.send(mass([FIBX, BAD_FSAN]))
    rig.client.send(mass([FIBX, FSAN]).replace("295=2", "295=3"))
    assert requests(gateway, rig) == [
        ("mass_quote", "FSAN", "101/", "VOLUME_FILTER"),
        ("mass_quote", None, None, "INVALID_ORDER"),
    ]
    assert "FAILED  VOLUME_FILTER: entry FSAN: " in gateway("explain", rig.path, "M")


def test_each_refused_entry_has_a_row(make_rig, gateway):
    rig = make_rig(client=WITHDRAW)
    rig.client.send(mass([BAD_FIBX, FMIX, BAD_FSAN]))
    rig.restart()
    rig.client.send(mass([BAD_FIBX, BAD_FSAN]))
    assert requests(gateway, rig) == [
        ("mass_quote", "FMIX", "2/", None),
        ("quote_entry", "FIBX", "1/", "PRICE_FILTER"),
        ("quote_entry", "FSAN", "101/", "VOLUME_FILTER"),
        ("mass_quote", "FIBX", "1/", "PRICE_FILTER"),
        ("quote_entry", "FSAN", "101/", "VOLUME_FILTER"),
    ]
    story = gateway("explain", rig.path, "M")
    assert story.count("FAILED  VOLUME_FILTER: entry FSAN: ") == 2
    assert "passed  PRICE_FILTER: entry FMIX: " in story
    assert "0 of 2 verdicts differ" in gateway("replay", rig.path)


def test_other_limits_change_single_entries(make_rig, gateway, tmp_path):
    limits = "[member.A001.limits]\n"
    rig = make_rig(client=WITHDRAW, tables=f'{limits}restricted = ["FIBX"]')
    rig.client.send(mass([FIBX, FMIX, FSAN]))
    # It fits only if the entry in FSAN is left out.
    rig.submit("55=FIBX2|54=1|38=1|40=2|44=15000")
    tables = f"{limits}max_order_lots = 2\nmax_open_orders = 2"
    other = write_config(tmp_path, instruments=INSTRUMENTS, client=WITHDRAW, tables=tables)
    rows = gateway("replay", rig.path, "--with", other, "--format", "jsonl")
    assert [(row["was"].split(": ")[:2], row["now"].split(": ")[:2]) for row in rows] == [
        (["RESTRICTED", "entry FIBX"], ["accepted"]),
        (["accepted"], ["ORDER_SIZE", "entry FSAN"]),
    ]
