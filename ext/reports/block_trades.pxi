# A reported trade is one fill on each of the member's sides. It is done at the venue's first word
# of it, and then follows whatever the venue says.

cdef const char* REPORTED = b"\x01reported"  # in place of an ExecID


cdef void follow_reported_side(
    Book* book, Report* side, int64_t quantity, int64_t price, Slice name
) noexcept nogil:
    """NO_QUANTITY leaves it as it is."""
    order = side.order
    if order != NULL:
        terms = order.versions
        fill = value_fill(side, terms.lots * ONE if quantity else 0, terms.price)
        book_fill(book, side, &fill, literal(REPORTED), Slice(NULL, 0))
        order.version_count, side.order = 0, NULL
        settle(book, order)
    if (reported := find_execution(book, side.history, literal(REPORTED))) == NULL:
        # It was given up for lost, and the venue has it after all.
        last_terms = &side.history.last_terms
        fill = value_fill(side, last_terms.lots * ONE if quantity else 0, last_terms.price)
        book_fill(book, side, &fill, literal(REPORTED), Slice(NULL, 0))
        reported = find_execution(book, side.history, literal(REPORTED))
    if quantity == NO_QUANTITY:
        quantity = reported.quantity
    if name.size or quantity != reported.quantity or price != NO_PRICE:
        resize_fill(book, side, reported, quantity, price, name)


cdef int64_t part_that_stands(const Report* report) noexcept nogil:
    """After a cancel. A CumQty of the whole trade only repeats what is cancelled."""
    order, history = report.order, report.history
    cdef int64_t whole = history.progress.booked
    if effects_of(report) & ENDS:
        whole = (order.versions.lots if order != NULL else history.last_terms.lots) * ONE
    return report.cum_qty if 0 < report.cum_qty < whole else 0


cdef void take_reported_execution(Book* book, Report* report) noexcept nogil:
    """The same trade, told by an ExecutionReport."""
    effects, progress = effects_of(report), &report.history.progress
    if effects & ENDS or report.exec_type == c'H':
        follow_reported_side(book, report, part_that_stands(report), NO_PRICE, report.exec_id)
    elif effects & AMENDS:
        price = parse_rounded(get(report.message, LastPx))
        quantity = report.cum_qty if report.cum_qty > 0 else report.last_qty
        follow_reported_side(book, report, quantity, price, report.exec_id)
    elif effects & FILLS:
        quantity = report.last_qty if report.order != NULL else NO_QUANTITY
        if report.cum_qty > progress.booked > 0:  # it is filled in parts
            quantity = report.cum_qty
        progress.cum_qty = max(progress.cum_qty, report.cum_qty)  # which tells a repeat
        follow_reported_side(book, report, quantity, NO_PRICE, report.exec_id)
        if not progress.booked:
            flag(book, report, "mismatch", "it fills a trade that was refused or cancelled")


cdef inline bint is_refused(const Message* message) noexcept nogil:
    return get_char(message, TrdRptStatus) == c'1' or get_char(message, ExecType) == c'8'


cdef bint is_about_a_change(const Message* message) noexcept nogil:
    """So that a refusal, or a wait, is the change's and not the trade's."""
    return (
        get_char(message, TradeReportTransType) in b"1245"
        or get_char(message, TradeReportType) in b"567"
    )


cdef bint is_undone(const Message* message) noexcept nogil:
    """Refused, declined, cancelled, broken or backed out."""
    return (
        is_refused(message) or get_char(message, TrdRptStatus) == c'2'
        or get_char(message, ExecType) in b"4H"
        or get_char(message, TradeReportType) in b"367"
        or get_char(message, TradeReportTransType) in b"145"
    )


cdef bint is_corrected(const Message* message) noexcept nogil:
    return (
        get_char(message, ExecType) in b"5G" or get_char(message, TradeReportTransType) == c'2'
        or get_char(message, TradeReportType) == c'5'
    )


cdef bint take_trade_report(CoreState* core, Report* report) noexcept nogil:
    """TradeCaptureReportAck, or the venue's own TradeCaptureReport."""
    book, message = &core.book, report.message
    cdef const Ticket* whole = report.ticket
    if whole.image.order_kind != REPORTED_SIDE:  # a copy of what an ExecutionReport tells
        if (order := order_of(book, whole)) != NULL:
            doubt(book, order)
        elif is_undone(message) or is_corrected(message):
            report.instrument = instrument_at(book, whole.image.instrument)
            flag(book, report, "unknown_amendment", "only an ExecutionReport amends this fill")
        return True
    if is_about_a_change(message) and get_char(message, TradeReportType) != c'3':  # Decline
        if report.exec_type in b"6AE":
            return True
        if is_refused(message):
            report.instrument = instrument_at(book, whole.image.instrument)
            flag(book, report, "mismatch", "it refuses a change, so the trade is taken to stand")
            return True
    whole = whole_of(book, whole)
    undoes, corrects = is_undone(message), is_corrected(message)
    cdef bint is_accepted = get_char(message, TrdRptStatus) in (0, c'0', c'3')  # 3: with errors
    # The venue's own id for this message tells a repeat.
    name, told_as = get(message, TradeReportID), bit_of(c'H' if undoes else c'G')
    if ticket_named(core, report.venue, name) != NULL or is_placeholder(name):
        name = report.exec_id
    report.ticket, part = whole, first_part(book, whole)
    cdef Report side = report[0]
    cdef Slice unnamed = Slice(NULL, 0)
    while part != NULL:
        attach(book, &side, part, part.image.side)
        learn_names(book, &side)
        if undoes or corrects:
            told_before = how_told(book, side.history, name)
            if not told_before & told_as:
                price = NO_PRICE if undoes else parse_rounded(get(message, LastPx))
                follow_reported_side(book, &side, 0 if undoes else side.last_qty, price, unnamed)
                mark_told(book, &side, name, told_before | told_as)
        elif is_accepted and report.exec_type != c'A':
            quantity = side.last_qty if side.order != NULL and side.last_qty else NO_QUANTITY
            follow_reported_side(book, &side, quantity, NO_PRICE, unnamed)
        part = following_part(book, whole, part)
    return True
