"""Every reader goes by the core's table of records."""

import struct
from pathlib import Path

import pytest

from gateway._core import RECORD_LAYOUTS, Core, RecordKind, read_records
from gateway.audit import records
from gateway.audit.day import find_day


def crc32c(data):
    crc = 0xFFFFFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0x82F63B78 * (crc & 1)
    return crc ^ 0xFFFFFFFF


def frame_of(kind, payload):
    record = struct.pack("<IHH", len(payload), kind, 0) + payload + bytes(-len(payload) % 8)
    summed = struct.pack("<IQqq", 32 + len(record), 0, 1, 1) + record
    return struct.pack("<I", crc32c(summed)) + summed


def test_every_kind_has_a_row():
    assert RECORD_LAYOUTS.keys() == RecordKind.__members__.keys()


@pytest.mark.parametrize("name", [name for name, row in RECORD_LAYOUTS.items() if row.size])
def test_a_record_that_is_shorter_than_its_struct_is_refused(name):
    kind, size, _ = RECORD_LAYOUTS[name]
    frame = frame_of(kind, b"\1" + bytes(size - 2))
    with pytest.raises(ValueError, match="position 32 makes no sense"):
        Core().restore(frame, 0, False)
    with pytest.raises(ValueError, match="position 32 makes no sense"):
        read_records({row.kind: name for name, row in RECORD_LAYOUTS.items()}, frame, 0, 0)


@pytest.mark.parametrize("kind", [0, len(RECORD_LAYOUTS) + 1, 0xFFFF])
def test_an_unknown_kind_is_refused(kind):
    with pytest.raises(ValueError, match="makes no sense"):
        Core().restore(frame_of(kind, bytes(8)), 0, False)


def test_python_reads_a_field_by_its_name(make_rig):
    rig = make_rig()
    order = rig.submit("11=mine|55=FIBX|54=2|38=3|40=2|44=15000")
    rig.venue.fill(order)
    id_entry, fill = records.read_records(find_day(rig.folder / "var", None), ("ID_ENTRY", "FILL"))
    order_id, lots, price = records.layout("FILL", "order_id", "lots", "price").unpack(fill.image)
    assert (records.id_text(order_id), lots, price) == (order[11], 3, 15000 * 10**8)
    assert id_entry.text == b"mine"


def test_an_older_record_reads_as_the_present_one_with_zeros():
    day = find_day(Path(__file__).parent / "version2", None)
    id_entry = next(records.read_records(day, ["ID_ENTRY"]))
    id_, other_terms = records.layout("ID_ENTRY", "id", "other_terms").unpack(id_entry.image)
    assert (id_entry.stored_as, id_entry.text, other_terms) == ("ID_ENTRY_V3", b"part", 0)
    assert records.id_text(id_) == "0A0PK00000"
