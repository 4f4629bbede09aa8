# A feed's halt of whole markets. It lies over each instrument's own phase, which it leaves alone.

cdef void derive_halt(const Book* book, Instrument* instrument) noexcept nogil:
    market = SIBE_MARKET if instrument.product == CASH else MEFF_MARKET
    instrument.is_market_halted = book.halted_markets & market != 0


cdef void halt_markets(Book* book, uint16_t session, uint64_t markets) noexcept nogil:
    """These, and no others, are now halted by that session."""
    before = book.halted_markets
    venue_at(book, session).feed.halted_markets, book.halted_markets = markets, 0
    for index in range(book.venues.count):
        book.halted_markets |= venue_at(book, index).feed.halted_markets
    for index in range(book.instruments.count if book.halted_markets != before else 0):
        instrument_at(book, index).prices.is_exempt = False
        derive_halt(book, instrument_at(book, index))


cdef void record_halt(Journal* journal, Book* book, uint16_t session) noexcept nogil:
    feed = &venue_at(book, session).feed
    add_image(journal, HALT, session, &feed.halted_markets, sizeof(uint64_t))
