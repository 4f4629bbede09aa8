"""The real engine on real journal files, and what a crash does to them."""

from gateway.config.parties import Party
from gateway.engine.engine import Engine
from gateway.journal.files import HEADER_BYTES, Kind, list_files
from gateway.journal.snapshots import take_snapshot
from tests.simulation.parties import FIRM, keys_of, party_in
from tests.simulation.setups import has_customers, limited_parties


def positions_in(engine):
    rows, _ = engine.positions(0, 10**6)
    return {(party_in(row), row.symbol): list(row[3:6]) for row in rows}


class Host:
    def __init__(self, data_dir, setup, clock, random, seen):
        self.data_dir, self.setup, self.clock = data_dir, setup, clock
        self.random, self.seen = random, seen
        self.limited = limited_parties(has_customers(setup))
        self.numbered_at_ns = []  # when each message to the venue first got its MsgSeqNum

    def start(self):
        self.engine = engine = Engine(self.data_dir, self.setup.config.journal)
        self.delivered_position = engine.position
        self.begin_frame()
        engine.start(self.setup)
        self.venue_index = engine.names.find_session("meff")
        del self.numbered_at_ns[self._last_to_venue() :]

    def begin_frame(self):
        self.engine.advance(self.clock(), self.clock())
        return self.engine

    def commit(self):
        assert self.engine.journal.commit()
        self.numbered_at_ns += [self.clock()] * (self._last_to_venue() - len(self.numbered_at_ns))

    def take_output(self):
        """Peers may act on it, so no crash can undo the journal up to here."""
        self.commit()
        self.delivered_position = self.engine.position
        return self.engine.take_output()

    def rotate(self):
        """As when a segment is full."""
        assert self.engine.journal.begin_segment(self.setup.trading_date)

    def snapshot(self):
        journal = self.engine.journal
        take_snapshot(journal.folder, journal.segment_position)

    def crash(self):
        """Keeps any number of the bytes that were written since output was last delivered."""
        self.commit()
        self.engine.close()
        files = list_files(self.engine.journal.folder)
        self.seen["restart from a snapshot"] += any(file.kind is Kind.SNAPSHOT for file in files)
        start, end = self.delivered_position, self.engine.position
        position = self.random.choice(
            (start, end, *self.random.choices(range(start, end + 1), k=3))
        )
        self.seen["cut inside a frame"] += position % 8 != 0
        self.seen["commit kept but not delivered"] += start < position == end
        for file in files:
            if file.kind is Kind.SEGMENT:
                self._cut(file, position)

    def usage(self):
        usage = {
            party_in(p): self.engine.party(index)[:3] for p, index in self.engine.names.parties
        }
        return {party: row for party, row in usage.items() if party != FIRM or FIRM in self.limited}

    def party(self, name):
        party = Party() if name == FIRM else Party(**keys_of(name))
        return self.engine.party(self.engine.names.parties.index(party))

    def blocked(self):
        return [party_in(row) for row in self.engine.blocked()]

    def positions(self):
        return positions_in(self.engine)

    def orders(self):
        return self.engine.orders(0, 10**6, None, None, None)[0]

    def ledger(self, gateway_id, side):
        """What has traded of an order, or of one side of a quote or block, and what works."""
        return self.engine.ledger(gateway_id, "buy" if side == "1" else "sell")

    def _cut(self, file, position):
        if file.position > position:
            file.path.unlink()
            return
        size, kept = file.path.stat().st_size, HEADER_BYTES + position - file.position
        if file.position == position:
            kept = self.random.randint(0, HEADER_BYTES)
            self.seen["cut inside a header"] += 0 < kept < HEADER_BYTES
        if kept < size:
            with file.path.open("r+b") as stream:
                stream.truncate(kept)
                # A segment's space is taken beforehand, so what was never written is mostly zeros.
                stream.truncate(self.random.choice((kept, size, size + 4096)))

    def _last_to_venue(self):
        return self.engine.session(self.venue_index).next_out - 1
