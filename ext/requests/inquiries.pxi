# The requests that the gateway answers by itself, at any length. An answer is written a slice at a
# time, and only as fast as its client reads. It is not journaled: a resent one would be stale.

cdef enum:
    MAX_INQUIRIES = 16  # of one client, waiting
    MAX_INQUIRY_ID_BYTES = 128
    # Work is counted in orders or instruments looked at, each as much as writing BYTES_PER_WORK.
    BYTES_PER_WORK = 8
    INQUIRY_WORK_PER_TURN = 4096
    INQUIRY_WORK_PER_SECOND = 2000000  # for each client


cdef inline int32_t inquiry_id_tag(uint16_t type) noexcept nogil:
    if type == OrderMassStatusRequest:
        return MassStatusReqID
    return SecurityReqID if type == SecurityListRequest else 0


cdef void refuse_inquiry(
    CoreState* core, Session* session, const Message* request, int reason, const char* why
) noexcept nogil:
    draft = begin_reject(&core.wire, session, request)
    id = get(request, inquiry_id_tag(request.type))
    put_field(draft, BusinessRejectRefID, clipped(id, MAX_INQUIRY_ID_BYTES))
    put_count_field(draft, BusinessRejectReason, reason)
    put_field(draft, Text, literal(why))
    send_or_hold(&core.wire, session, BusinessMessageReject, contents(draft))


cdef bint can_answer(CoreState* core, const Session* session, Inquiries* inquiries) noexcept nogil:
    if not inquiries.count or not can_send(session) or has_backlog(session):
        return False
    if now_of(&core.book) - inquiries.second_began_ns >= SECOND:
        inquiries.second_began_ns, inquiries.work_this_second = now_of(&core.book), 0
    return inquiries.work_this_second < INQUIRY_WORK_PER_SECOND


cdef bint answer_in_part(
    CoreState* core, Session* session, Inquiries* inquiries, const Message* request, uint64_t until
) noexcept nogil:
    """Returns whether the answer is complete."""
    book = &core.book
    cdef bint is_of_orders = request.type == OrderMassStatusRequest
    if not inquiries.has_begun:
        inquiries.has_begun, inquiries.is_found, inquiries.cursor = True, False, 0
        inquiries.trading_date, inquiries.next_id = book.settings.trading_date, book.ids.next_id
        if not is_of_orders:
            list_operators(core, session, inquiries, request)
    if inquiries.trading_date != book.settings.trading_date:  # the book has been built anew
        refuse_inquiry(core, session, request, 4, "a new trading day has begun: ask again")
        return True
    if not inquiries.is_found:
        if is_of_orders:
            find_orders(core, session, inquiries, request, until)
        else:
            find_instruments(core, session, inquiries, request, until)
        if not inquiries.is_found:
            return False
        inquiries.cursor = 0
    first_seq_num = session.sequence.next_out
    cdef bint is_complete = False
    while not is_complete and book.orders_walked < until:
        draft = cleared(&core.wire.draft)
        put_field(draft, DeliverToCompID, get(request, OnBehalfOfCompID))
        if is_of_orders:
            draft_status_report(core, session, inquiries, request)
            send_unstored(&core.wire, session, ExecutionReport, contents(draft))
        else:
            draft_fragment(core, session, inquiries, request)
            send_unstored(&core.wire, session, SecurityList, contents(draft))
        book.orders_walked += draft.size // BYTES_PER_WORK
        is_complete = inquiries.cursor == found_count(inquiries)
    end_unstored(&core.wire, session, first_seq_num)
    return is_complete


cdef void answer_for_a_turn(CoreState* core, Session* session, Inquiries* inquiries) noexcept nogil:
    book, request, began = &core.book, &core.copy, core.book.orders_walked
    while can_answer(core, session, inquiries) and session.outbox.size <= BURST_BYTES:
        if book.orders_walked >= began + INQUIRY_WORK_PER_TURN:
            break
        text = Slice(inquiries.waiting.at + sizeof(uint32_t), load32(inquiries.waiting.at))
        scan_body(request, 0, text)
        request.type = type_of(get(request, MsgType))
        if answer_in_part(core, session, inquiries, request, began + INQUIRY_WORK_PER_TURN):
            drop_front(&inquiries.waiting, sizeof(uint32_t) + text.size)
            inquiries.count, inquiries.has_begun = inquiries.count - 1, False
            free_buffer(&inquiries.found)
            free_buffer(&inquiries.operators)
    inquiries.work_this_second += book.orders_walked - began


cdef bint answer_inquiries(CoreState* core) noexcept nogil:
    """One client has a turn, however many are waiting. Returns whether one had."""
    for _ in range(core.inquiries.count):
        core.last_inquirer = index = (core.last_inquirer + 1) % core.inquiries.count
        session, inquiries = session_at(&core.wire, index), inquiries_of(core, index)
        if can_answer(core, session, inquiries):
            answer_for_a_turn(core, session, inquiries)
            return True
    return False


cdef void take_inquiry(CoreState* core, Session* session, const Message* request) noexcept nogil:
    inquiries, id = inquiries_of(core, session.index), get(request, inquiry_id_tag(request.type))
    cdef const char* fault = NULL
    if request.type == OrderMassStatusRequest:
        fault = mass_status_fault(request)
    if not 0 < id.size <= MAX_INQUIRY_ID_BYTES:
        refuse_inquiry(core, session, request, 5, "its id (584 or 320) must have 1 to 128 bytes")
    elif fault != NULL:
        refuse_inquiry(core, session, request, 0, fault)
    elif inquiries.count == MAX_INQUIRIES:
        refuse_inquiry(core, session, request, 4, "16 earlier requests await their answers")
    else:
        text = raw_fields(request, 1, request.end)
        size = <uint32_t>text.size
        put_slice(&inquiries.waiting, Slice(<const char*>&size, sizeof(uint32_t)))
        put_slice(&inquiries.waiting, text)
        inquiries.count += 1
        if inquiries.count == 1:
            answer_for_a_turn(core, session, inquiries)
