# Every kind of record: its struct, whether text follows, what restores it, and how it reaches a
# snapshot. Recovery, compaction, replay and Python's layouts all go by these rows.

cdef dict NO_IMAGE = {}
cdef dict ONE_WORD = {"word": (<int64_t*>RULER)[0]}

declare(MEMO, NO_IMAGE, WITH_TEXT)  # memos are Python's, so each reader restores them itself
declare(VERDICT, (<VerdictImage*>RULER)[0], WITH_TEXT)  # only for the audit and replay
declare(REFUSED_ENTRY, ONE_WORD, WITH_TEXT)  # likewise

of_session(RECEIVED, ONE_WORD, WITH_TEXT, restore_received)
of_session(SENT, (<Sent*>RULER)[0], WITH_TEXT, restore_sent)
of_session(HELD, (<Held*>RULER)[0], WITH_TEXT, restore_held)
of_session(SESSION, (<Sequence*>RULER)[0], ALONE, restore_session)
of_session(SENT_MARKS, NO_IMAGE, WITH_TEXT, restore_queue)
of_session(MAILBOX, NO_IMAGE, WITH_TEXT, restore_queue)
of_session(APPL_MARK, ONE_WORD, WITH_TEXT, restore_appl_mark)
of_session(LOGONS, ONE_WORD, ALONE, restore_logons)
of_session(EARLY, ONE_WORD, WITH_TEXT, restore_early)

of_book(NEXT_ID, ONE_WORD, ALONE, restore_next_id, REWRITTEN)
of_book(PARTY, (<PartyImage*>RULER)[0], ALONE, restore_party, ANNOUNCED_AND_REWRITTEN)
of_book(POSITION, (<PositionImage*>RULER)[0], ALONE, restore_position_record, COPIED)
of_book(ATTACKS, (<AttacksImage*>RULER)[0], WITH_TEXT, restore_attacks, COPIED)
of_book(GUARD, (<GuardImage*>RULER)[0], ALONE, restore_guard, COPIED)
of_book(ID_ENTRY, (<IdEntryImage*>RULER)[0], WITH_TEXT, restore_id_entry, COPIED)
of_book(IDENTITY, ONE_WORD, WITH_TEXT, restore_identity, COPIED)
of_book(VENUE_NAME, (<NameImage*>RULER)[0], WITH_TEXT, restore_name, COPIED)
of_book(ORDER, (<OrderImage*>RULER)[0], WITH_TEXT, restore_order_record, LATEST_OF_ORDER)
of_book(FILL, (<FillImage*>RULER)[0], WITH_TEXT, restore_fill, COPIED_BUT_FOR_PRICE)
of_book(LEDGER, (<LedgerImage*>RULER)[0], WITH_TEXT, restore_ledger, COPIED)
of_book(BREAK, (<BreakImage*>RULER)[0], WITH_TEXT, restore_break, REWRITTEN)
of_book(PRICES, (<Prices*>RULER)[0], ALONE, restore_prices, REWRITTEN)
of_book(TRADES, (<TapeImage*>RULER)[0], WITH_TEXT, restore_trades, REWRITTEN)
of_book(PUBLISHED_LIMITS, (<Published*>RULER)[0], ALONE, restore_published, REWRITTEN)
of_book(GREEKS, (<PostedGreeks*>RULER)[0], ALONE, restore_greeks, REWRITTEN)
of_book(HALT, ONE_WORD, ALONE, restore_halt, REWRITTEN)

# Only read. The sizes are stored, so they stay when a struct grows.
of_book(PROGRESS_V3, (<ProgressImage*>RULER)[0], WITH_TEXT, restore_progress, COPIED)
formerly(VERDICT, VERDICT_V3, 16)
formerly(POSITION, POSITION, 24)
formerly(ID_ENTRY, ID_ENTRY_V3, 32)
formerly(ORDER, ORDER_V1, 48)
formerly(ORDER, ORDER_END_V1, 48)
formerly(FILL, FILL_V3, 56)


cdef bint restore_record(CoreState* core, const Record* record, int64_t position) noexcept nogil:
    type = record_type(record)
    if not is_whole_record(record):
        return False
    if type.to_session != NULL:
        return type.to_session(core, session_at(&core.wire, record.session), record, position)
    return type.to_book == NULL or type.to_book(&core.book, record)
