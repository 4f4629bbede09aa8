# A venue's report, as it is read: whose it is, and what it says.

cdef enum:
    NO_QUANTITY = -1  # it is absent, or cannot be read


cdef struct Report:
    const Message* message
    Wire* wire
    Session* venue
    const Ticket* ticket  # of the request that it is about
    Ticket* first  # of the order, or of the quote
    History* history
    Order* order  # NULL once it has ended
    Instrument* instrument
    int side
    bint is_of_leg
    bint is_first_word  # of a trade, although it comes as a release: its hold was never told
    bint has_our_id
    bint has_new_order_id
    bint has_old_order_id  # one that the order had before a replace
    char exec_type
    char status
    Slice exec_id  # empty for a placeholder
    # In 10^-8 of a lot.
    int64_t last_qty
    int64_t cum_qty
    int64_t leaves


cdef inline int64_t quantity_in(const Message* message, int32_t tag) noexcept nogil:
    return max(parse_rounded(get(message, tag)), <int64_t>NO_QUANTITY)


cdef inline void begin_report(
    Report* report, Wire* wire, Session* venue, const Message* message
) noexcept nogil:
    memset(report, 0, sizeof(Report))
    report.message, report.wire, report.venue = message, wire, venue


cdef inline void read_report(Report* report) noexcept nogil:
    message = report.message
    report.exec_type, report.status = exec_type_of(message), get_char(message, OrdStatus)
    report.exec_id = get(message, ExecID)
    if is_placeholder(report.exec_id):
        report.exec_id.size = 0
    report.last_qty, report.cum_qty = quantity_in(message, LastQty), quantity_in(message, CumQty)
    report.leaves = quantity_in(message, LeavesQty)


cdef inline void attach(Book* book, Report* report, const Ticket* ticket, int side) noexcept nogil:
    report.ticket, report.first, report.side = ticket, first_ticket(book, ticket), side
    report.instrument = instrument_at(book, ticket.image.instrument)
    report.history = history_of(book, report.first, side)
    if ticket.image.order_kind == QUOTE_SIDE:
        report.order = sides_of(book, ticket)[side]
    else:
        report.order = report.first.order


cdef inline bint is_sent_again(const Report* report) noexcept nogil:
    return is_set(report.message, PossDupFlag) or is_set(report.message, PossResend)


cdef void raise_break(
    Book* book, const Report* report, const char* kind, const Party* member,
    const Instrument* instrument, const char* cause,
) noexcept nogil:
    text, message = cleared(&book.scratch), report.message
    put(text, cause)
    put(text, ": ")
    put_slice(text, raw_fields(message, 3, 4))
    put_slice(text, raw_fields(message, message.body, message.end))
    open_break(book, kind, report.venue.index, member, instrument, contents(text))


cdef void flag(
    Book* book, const Report* report, const char* kind, const char* cause
) noexcept nogil:
    """A break on an order that is known."""
    member = party_at(book, report.ticket.image.trader).member
    raise_break(book, report, kind, member, report.instrument, cause)


cdef inline void mark_told(
    Book* book, const Report* report, Slice exec_id, uint32_t told_as
) noexcept nogil:
    """Journals the order's progress, and that this ExecID has been seen."""
    image = image_of_progress(report.first, report.history, report.side)
    # Its FILL record says so, unless it is only another name for a reported trade.
    if told_as == bit_of(c'F') and report.first.image.order_kind != REPORTED_SIDE:
        exec_id.size = 0
    if exec_id.size:
        reach_execution(book, report.history, exec_id).told_as = image.told_as = told_as
    record_progress(book.journal, image, exec_id)
