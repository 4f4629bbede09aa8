"""A read whose messages are costly is worked off over several turns of the loop."""

import pytest

from gateway._core import Reader


class CountingReader(Reader):
    gave_way = False

    def give_way(self):
        self.gave_way = True


@pytest.mark.parametrize("costly", ["35=2|7=1|16=0", "35=q|11=m{}|530=1|55=FIBX"])
def test_the_rest_of_a_costly_read_waits_and_is_not_lost(make_rig, costly):
    rig = make_rig(tables="[timeouts]\nclock_skew_seconds = 1000000000")
    orders = (f"35=D|11={n}|55=FSAN|54=1|38=1|40=2|44=2" for n in range(2000))
    for literals in orders, ["35=1|112=x"] * 500:
        rig.client.write(b"".join(rig.client.encode(each, rig.wall_ns) for each in literals))
    data = b"".join(rig.client.encode(costly.format(n), rig.wall_ns) for n in range(100))
    reader = CountingReader(rig.pump())
    reader.session, reader.get_buffer(0)[: len(data)] = rig.client.index, data

    def unread():
        return rig.client.next_out - rig.engine.session(rig.client.index).next_in

    reader.buffer_updated(len(data))
    assert reader.gave_way and unread() > 80
    while reader.catch_up():
        pass
    assert unread() == 0


def test_a_flood_of_resend_requests_is_served_over_real_sockets(run_gateway, socket_venue):
    client = run_gateway(socket_venue.port).client()
    for literal in ["35=1|112=x"] * 600 + ["35=2|7=1|16=0"] * 50 + ["35=1|112=last"]:
        client.send(literal)
    awaited = {"35=0|112=last", "35=4|34=1|123=Y"}
    while awaited:
        message = client.receive()
        awaited = {fields for fields in awaited if not message.has(fields)}
    client.send("35=1|112=still here")
    while not client.receive().has("112=still here"):
        pass
