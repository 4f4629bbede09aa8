# A cancel that only repeats one which the venue has yet to answer. The gateway answers it while the
# venue lags or the client is past its throttle. No record shows either, so the verdict says which.

cdef inline bint was_just_cancelled(const Book* book, const Order* order) noexcept nogil:
    return order.cancel_named_id >= order.image.id and (
        now_of(book) - order.cancel_sent_at_ns < book.settings.answer_ns
    )


cdef inline bint is_repeated_cancel(const CoreState* core) noexcept nogil:
    """Not if it names another version of the order, or the first may have been lost."""
    request, order = &core.request, core.request.order
    if not order.image.cancel_id or not was_just_cancelled(&core.book, order):
        return False
    connection = &request.venue.connection
    return order.cancel_named_id == request.named.image.id and (
        order.image.cancel_id >= max(connection.first_id, connection.first_sure_id)
    )


cdef void answer_repeat(CoreState* core, bint is_past_throttle) noexcept nogil:
    if core.verdict.reason != ACCEPTED:
        return
    core.request.novelty = ANSWERED_REPEAT
    if is_past_throttle:
        refuse(&core.verdict, THROTTLE, "a cancel of this order already awaits the venue's answer")
    else:
        refuse(
            &core.verdict, VENUE_UNAVAILABLE,
            "the venue is not keeping up, and a cancel of this order already awaits its answer",
        )


cdef inline void judge_repeat(CoreState* core) noexcept nogil:
    request = &core.request
    if core.verdict.reason != ACCEPTED or not is_repeated_cancel(core):
        return
    cdef bint is_flooding = now_of(&core.book) < request.session.pace.past_throttle_until_ns
    if is_flooding or has_used_up_throttle(core):
        answer_repeat(core, True)
    elif request.venue.connection.is_lagging:
        answer_repeat(core, False)


cdef inline void note_cancel(CoreState* core) noexcept nogil:
    request, order = &core.request, core.request.order
    if not was_just_cancelled(&core.book, order):
        request.novelty = REAL_CANCEL
    order.cancel_named_id, order.cancel_sent_at_ns = request.named.image.id, now_of(&core.book)
