# The whole state of the core.

cdef enum:
    RECENT_REFUSALS = 1000


cdef struct RecentRefusal:
    uint64_t serial
    int64_t wall_ns
    uint16_t session
    uint16_t party  # its operator, or its member where that is not known
    Owners owners
    Buffer id
    Buffer symbol
    Buffer text


cdef struct CoreState:
    Journal journal
    Wire wire
    Book book
    Verdict verdict
    Request request
    Message from_client  # one for each side, since scanning is quicker after a similar message
    Message from_venue
    Message rescanned  # a body of ours, being translated or looked into
    Buffer translated
    Buffer failure_text
    Message trimmed  # a mass quote without its bad entries
    Buffer trimmed_text
    bint is_own_reply  # the draft is, so its TransactTime is ours to write
    bint is_output_held_up  # by the disk or a standby, so a venue's lag would show too late
    uint64_t verdicts
    uint64_t refusals
    int64_t room_for_refusals  # in bytes, while the journal's space is low
    uint64_t unknown_reports
    uint64_t duplicate_fills
    int64_t fed_at_ns
    RecentRefusal[RECENT_REFUSALS] recent_refusals
    Message copy  # of a client's request: with its symbols added, or kept to be answered later
    Buffer copy_text
    Array inquiries  # by session
    size_t last_inquirer


cdef inline Inquiries* inquiries_of(CoreState* core, uint16_t session) noexcept nogil:
    return <Inquiries*>reach_item(&core.inquiries, session, sizeof(Inquiries))


cdef void free_core(CoreState* core) noexcept nogil:
    reset_book(&core.book)
    free_wire(&core.wire)
    free_journal(&core.journal)
    free_verdict(&core.verdict)
    free_message(&core.from_client)
    free_message(&core.from_venue)
    free_message(&core.rescanned)
    for index in range(core.inquiries.count):
        forget_inquiries(inquiries_of(core, index))
    free_array(&core.inquiries)
    free_message(&core.copy)
    free_buffer(&core.copy_text)
    free_message(&core.trimmed)
    free_buffer(&core.trimmed_text)
    free_buffer(&core.request.bad_entries)
    free_buffer(&core.request.bad_texts)
    free_buffer(&core.request.proposals)
    free_buffer(&core.request.venue_ids)
    free_buffer(&core.translated)
    free_buffer(&core.failure_text)
    for index in range(<size_t>RECENT_REFUSALS):
        free_buffer(&core.recent_refusals[index].id)
        free_buffer(&core.recent_refusals[index].symbol)
        free_buffer(&core.recent_refusals[index].text)
