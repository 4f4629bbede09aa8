# Sending to a client and its drop copies, under its own ids and in its FIX version.

cdef void send_translated(
    CoreState* core, Session* session, uint16_t type, Version version, Slice prefix
) noexcept nogil:
    body = cleared(&core.translated)
    put_field(body, OnBehalfOfCompID, prefix)
    if session.version == version:
        put_slice(body, contents(&core.wire.draft))
    else:
        scan_body(&core.rescanned, type, contents(&core.wire.draft))
        if type == QuoteAck:  # which only the newest version has
            type = core.rescanned.type = QuoteStatusReport
        translate_report(body, &core.rescanned, session.version)
        if type == QuoteStatusReport and session.version == FIX42:
            type = MassQuoteAcknowledgement
    if core.is_own_reply:
        restamp(&core.wire, session, body)
    if version_has(session.version, type):
        send_or_hold(&core.wire, session, type, contents(body))


cdef void send_to_drop_copies(
    CoreState* core, const Party* holder, uint16_t type, Version version, Slice client
) noexcept nogil:
    member = holder.member
    for index in range(member.drop_copies.size // sizeof(uint16_t)):
        copy = session_at(&core.wire, (<uint16_t*>member.drop_copies.at)[index])
        if client_at(&core.book, copy.index).customer not in (NULL, holder):
            continue
        if <int64_t>queue_size(&copy.mailbox) < core.book.settings.max_ids:
            send_translated(core, copy, type, version, client)
        else:
            notify(&core.wire, copy, "report_lost", literal("too many copies wait for it"))


cdef inline void send_to_client(
    CoreState* core, Session* session, const Party* holder, uint16_t type, Version version
) noexcept nogil:
    """The holder's drop copies get it too, with the client named in OnBehalfOfCompID."""
    if session.version == version:
        send_or_hold(&core.wire, session, type, contents(&core.wire.draft))
    else:
        send_translated(core, session, type, version, Slice(NULL, 0))
    if holder != NULL and holder.member.drop_copies.size:
        send_to_drop_copies(core, holder, type, version, contents(&session.peer_id))


cdef inline const IdEntry* own_id_entry_in(
    CoreState* core, const Session* venue, Slice id, const IdEntry* owner
) noexcept nogil:
    id_entry = id_entry_named(core, venue, id)
    return id_entry if id_entry != NULL and id_entry.image.client == owner.image.client else NULL


cdef inline int32_t tag_to_name(
    CoreState* core, const Session* venue, const Message* report, const IdEntry* owner
) noexcept nogil:
    """The tag by which the client knows its request, if the venue has not filled it in. Else 0."""
    cdef int32_t tag = ClOrdID, instead = ClOrdID
    if report.type in (QuoteStatusReport, MassQuoteAcknowledgement, QuoteAck):
        tag = instead = QuoteID
    elif report.type in (TradeCaptureReportAck, TradeCaptureReport):
        tag = TradeReportID if report.type == TradeCaptureReportAck else TradeReportRefID
        instead = TradeReportID
    elif owner.image.order_kind in (QUOTE_SIDE, REPORTED_SIDE) and not has(report, ClOrdID):
        # Translation drops these, which no version's stock ExecutionReport has.
        if session_at(&core.wire, owner.image.client).version == venue.version:
            instead = QuoteID if owner.image.order_kind == QUOTE_SIDE else TradeReportID
    if own_id_entry_in(core, venue, get(report, tag), owner) != NULL:
        return 0
    return tag if own_id_entry_in(core, venue, get(report, instead), owner) == NULL else 0


cdef inline void forward_report(
    CoreState* core, const Session* venue, const Message* report, const IdEntry* owner,
    bint is_trade=False,
) noexcept nogil:
    """The body goes byte for byte, with the client's ids put back. `is_trade` sets ExecType F."""
    draft = cleared(&core.wire.draft)
    if owner.image.order_kind == REPORTED_SIDE and not client_id_of(owner).size:
        owner = whole_of(&core.book, owner)
    if owner.identity != NULL or owner.image.order_id != owner.image.id:
        put_field(draft, DeliverToCompID, kept_fields(&core.book, owner).on_behalf_of)
    if has(report, PossResend) or has(report, MessageEncoding):
        echo_field(draft, report, PossResend)
        echo_field(draft, report, MessageEncoding)
    cdef int32_t unnamed = 0 if is_external(owner) else tag_to_name(core, venue, report, owner)
    if unnamed:
        put_field(draft, unnamed, client_id_of(owner))
    cdef size_t index, copied = report.body
    fields = report.fields
    for index in range(report.body, report.end):
        field = fields + index
        if likely(not field.traits & (IDENTIFIER | HEADER | TRAILER | EMPTY)):
            if field.tag != SecondaryClOrdID:
                continue
        value = Slice(NULL, 0)
        if not field.traits & (HEADER | TRAILER | EMPTY) and field.tag != unnamed:
            id_entry = own_id_entry_in(core, venue, value_at(report, index), owner)
            if id_entry == NULL or field.tag == SecondaryClOrdID and owner.image.kind != FOR_QUOTE:
                continue  # the venue's own, or the client's
            value = client_id_of(id_entry)
        if value.size:
            put_slice(draft, raw_to_value(report, copied, index))
            put_slice(draft, value)
            put_char(draft, SOH)
        else:
            put_slice(draft, raw_fields(report, copied, index))
        copied = index + 1
    put_slice(draft, raw_fields(report, copied, report.end))
    if is_trade and (found := <char*>memmem(draft.at, draft.size, b"150=K\x01", 6)) != NULL:
        found[4] = c'F'
    holder = holder_of(&core.book, party_at(&core.book, owner.image.trader), owner.image.owners)
    if is_external(owner):
        send_to_drop_copies(core, holder, report.type, venue.version, Slice(NULL, 0))
    else:
        client = session_at(&core.wire, owner.image.client)
        send_to_client(core, client, holder, report.type, venue.version)
