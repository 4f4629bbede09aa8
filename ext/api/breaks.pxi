# Part of Core: its breaks.

cdef object describe_break(Book* book, const Break* each):
    image, member, symbol = &each.image, None, None
    if image.member != ANY:
        member = text_of(contents(&party_at(book, image.member).name))
    if image.instrument != ANY:
        symbol = text_of(instrument_at(book, image.instrument).symbol)
    return results.BreakRow(
        image.id, image.first_ns, image.venue, text_of(literal(image.kind)), member, symbol,
        text_of(break_text(each)), image.count, image.latest_ns,
    )


cdef class Breaks(Views):
    @property
    def breaks_open(self):
        return break_count(self.book)

    def breaks(self, int64_t after=0, size_t most=2**32):
        rows = []
        for index in range(break_count(self.book)):
            if break_at(self.book, index).image.id > after and <size_t>len(rows) < most:
                rows.append(describe_break(self.book, break_at(self.book, index)))
        return rows

    def take_unlogged_break(self):
        cdef Break* chosen = NULL
        for index in range(break_count(self.book)):
            each = break_at(self.book, index)
            # The rarest first, so that a flood of repeats cannot hide a new one.
            if not each.is_logged and (chosen == NULL or each.image.count < chosen.image.count):
                chosen = each
        if chosen == NULL:
            return None
        chosen.is_logged = True
        return describe_break(self.book, chosen)

    def open_break(self, str kind, uint16_t venue, member, instrument, bytes text):
        encoded = kind.encode()
        open_break(
            self.book, encoded, venue, NULL if member is None else party_at(self.book, member),
            NULL if instrument is None else reach_instrument(self.book, instrument), slice_of(text),
        )

    def close_break(self, int64_t id):
        if (found := find_break(self.book, id)) == NULL:
            raise KeyError(id)
        close_break(self.book, found)
