# The low and high limits that a venue publishes for an instrument, for one trading day.

cdef void derive_published(Book* book, Instrument* instrument) noexcept nogil:
    """They count while their venue's key is on, and no override has taken their place."""
    published, rules = &instrument.published, instrument.rules
    instrument.published_sides = 0
    if published.feed and rules != NULL and not rules.static_is_overridden:
        if venue_at(book, published.feed - 1).feed.publishes_limits:
            for side in range(2):
                instrument.published_sides |= (published.limits[side] != NO_PRICE) << side
    derive_bands(instrument)


cdef void record_published(Journal* journal, const Instrument* instrument) noexcept nogil:
    if instrument.published.feed:
        add_image(journal, PUBLISHED_LIMITS, 0, &instrument.published, sizeof(Published))


cdef bint restore_published(Book* book, const Record* record) noexcept nogil:
    image = <const Published*>(record + 1)
    if image.instrument >= MAX_INSTRUMENTS or not 0 < image.feed <= 0xffff:
        return False
    instrument = reach_instrument(book, image.instrument)
    instrument.published = image[0]
    derive_published(book, instrument)
    return True
