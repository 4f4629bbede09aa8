"""A connection between two nodes."""


class End:
    """What it writes waits in the other's `incoming`. A close arrives after that, as in TCP."""

    def __init__(self, other=None):
        self.incoming, self.is_closed = bytearray(), False
        self.other = other or End(self)

    @property
    def is_over(self):
        return self.is_closed or (self.other.is_closed and not self.incoming)

    def write(self, data):
        if not self.is_closed:
            self.other.incoming += data

    def close(self):
        self.is_closed = True

    def read(self, most=None):
        data = bytes(self.incoming[:most])
        del self.incoming[:most]
        return data

    def cut(self, random):
        """Each side still gets any number of the bytes that were on their way."""
        del self.incoming[random.randint(0, len(self.incoming)) :]
        del self.other.incoming[random.randint(0, len(self.other.incoming)) :]
        random.choice((self, self.other)).close()
