# Replay: restore a journal record by record, and judge each request again where its verdict stands.
#
# Under other limits, a request that would now be refused is left out of the book from then on,
# with its fills. One that would now pass is not put in, since no one knows what the venue would
# have done with it. An order counts for the customer, account and algorithm that it would now have.

@cython.final
cdef class Replay:
    cdef Core core
    cdef CoreState* state
    cdef Buffer unpacked
    cdef bytes watched
    cdef set left_out  # gateway ids
    cdef bint is_leaving_out
    cdef dict bad_entries  # of the request at hand, as recorded: each one's text by its number
    cdef bint is_judged  # the records at hand follow from the request in `state`
    cdef dict new_owners  # by an order's id and the owners that it had
    cdef bint has_other_limits  # so a loss is found anew, and not taken from the journal
    cdef readonly uint64_t verdicts
    cdef public Peaks peaks

    def __cinit__(self, Core core, str watched=None, bint has_other_limits=False):
        self.has_other_limits = has_other_limits
        self.core, self.state, self.left_out = core, &core.state, set()
        self.new_owners, self.bad_entries = {}, {}
        self.watched = None if watched is None else watched.encode()

    def __dealloc__(self):
        free_buffer(&self.unpacked)

    def run(self, const uint8_t[::1] data, uint64_t position, size_t offset):
        cdef size_t stop = offset + SNAPSHOT_FRAME_BYTES
        cdef bytes received = None
        findings, memos = [], []
        while not memos and offset < stop:
            if (frame := frame_at(view_of(data), offset, position)) == NULL:
                break
            if self.peaks is not None:
                self.peaks.measure_touched()
            advance(self.state, frame.time)
            unstage(&self.state.journal)
            free_queue(&self.state.book.new_blocks)
            records, self.is_leaving_out = records_of(frame, &self.unpacked, False), False
            self.is_judged = False
            while (record := next_record(&records)) != NULL:
                at = records.position
                if record.kind == RECEIVED and record.size >= sizeof(int64_t):
                    received = bytes_of(payload_after(record, sizeof(int64_t)))
                    self.is_leaving_out = self.is_judged = False
                    self.bad_entries.clear()
                    if self.peaks is not None:
                        self.peaks.measure_touched()
                    revalue(&self.state.book, self.has_other_limits)
                    act_on_breaches(&self.state.book)
                if record.kind == MEMO:
                    memos.append(restore_memo(self.core.memos, record))
                elif record_type(record).current == VERDICT and received is not None:
                    self.judge_again(received, record, at, findings)
                elif record.kind == REFUSED_ENTRY and is_whole_record(record):
                    text = read_fields(bytes_of(record_text(record))).get(Text, "")
                    self.bad_entries[(<const int64_t*>(record + 1))[0]] = text
                elif not self.restore(record, at):
                    raise_senseless(at)
                elif self.peaks is not None:
                    self.peaks.note_record(record)
            if records.input.is_spoilt:
                raise_senseless(records.position)
            offset += frame.size
        return offset, findings, memos

    def restart(self):
        cdef size_t cursor = 0
        book = &self.state.book
        for index in range(book.parties.count):
            free_queue(&party_at(book, index).messages.amounts)
            party_at(book, index).messages.total = 0
        while (position := <Position*>next_value(&book.positions, &cursor)) != NULL:
            memset(position.repeats, 0, sizeof(position.repeats))

    cdef void recreate_obstacles(self, uint16_t obstacles):
        self.state.journal.space_is_low = obstacles & DISK_WAS_FULL
        for index in range(self.state.book.venues.count):
            venue = session_at(&self.state.wire, index)
            is_there = venue.sequence.is_online and not obstacles & VENUE_WAS_AWAY
            venue.state = ONLINE if is_there else OFFLINE
            venue.connection.is_congested = obstacles & VENUE_WAS_BEHIND
            venue.connection.gap_is_stuck = obstacles & GAP_WAS_STUCK

    cdef void judge_again(self, bytes received, const Record* record, uint64_t at, list findings):
        state, message = self.state, &self.state.from_client
        cdef VerdictImage recorded
        read_image(record, &recorded, sizeof(recorded))
        if not is_whole_record(record) or not received.endswith(b"\x01"):
            raise_senseless(at)
        scan_body(message, 0, slice_of(received))
        message.type = type_of(get(message, MsgType))
        session = session_at(&state.wire, record.session)
        if not id_tag_of(message.type):
            raise_senseless(at)
        id = get(message, id_tag_of(message.type))
        self.recreate_obstacles(recorded.obstacles)
        state.verdict.is_tracing = self.watched is not None and same(id, slice_of(self.watched))
        judge_request(state, session, message)
        if recorded.obstacles & (REPEAT_MET_THROTTLE | REPEAT_MET_LAG):
            answer_repeat(state, recorded.obstacles & REPEAT_MET_THROTTLE)
        count_request(state)
        self.verdicts += 1
        self.is_judged = True
        if self.peaks is not None:
            self.peaks.note_request(&state.request, recorded.outcome == WAS_ACCEPTED)

        was, now = record_text(record), contents(&state.verdict.text)
        outcome, named = outcome_of(state), state.request.named
        is_changed = outcome != recorded.outcome or (
            outcome == WAS_REFUSED
            and not starts_with(was, REASON_CODES[<int>state.verdict.reason])
        )
        self.is_leaving_out = recorded.outcome == WAS_ACCEPTED and outcome != WAS_ACCEPTED
        follows = is_changed and named != NULL and named.image.order_id in self.left_out
        if is_changed and not follows or state.verdict.is_tracing:
            findings.append(results.Finding(
                state.journal.now.wall_ns, record.session, text_of(get(message, MsgType)),
                text_of(id), text_of(was) if recorded.outcome == WAS_REFUSED else None,
                text_of(now) if outcome == WAS_REFUSED else None,
                text_of(contents(&state.verdict.trace)),
            ))
        elif message.type == MassQuote:
            findings += [
                results.Finding(
                    state.journal.now.wall_ns, record.session, "i", text_of(id), *texts, ""
                )
                for texts in self.changed_entries(outcome)
            ]

    cdef list changed_entries(self, Outcome outcome):
        """What each was, and is now. A refused message says nothing of those that it omits."""
        request, was, now, changed = &self.state.request, self.bad_entries, {}, []
        for index in range(bad_entry_count(request)):
            bad = bad_entry_at(request, index)
            now[bad.number] = text_of(bad_entry_text(request, bad))
        for number in sorted({*was, *now} if outcome == WAS_ACCEPTED else {*was} & {*now}):
            if was.get(number, "").partition(":")[0] != now.get(number, "").partition(":")[0]:
                changed.append((was.get(number), now.get(number)))
        return changed

    cdef bint is_refused_entry(self, const IdEntryImage* image) noexcept:
        request = &self.state.request
        for index in range(bad_entry_count(request) if self.is_judged and image.is_part else 0):
            symbol = get_in(request.message, bad_entry_at(request, index).fields, Symbol)
            instrument = find_instrument(&self.state.book, symbol)
            if instrument != NULL and instrument.prices.instrument == image.instrument:
                return True
        return False

    cdef bint restore(self, const Record* record, uint64_t at) except -1:
        cdef FillImage fill
        cdef Slice name, original
        cdef PartyImage party
        if not is_whole_record(record):
            return False
        kind = record_type(record).current
        if kind == PARTY:
            read_image(record, &party, sizeof(party))
            if party.blocks:
                return self.restore_block(&party)
        if kind == GUARD and self.has_other_limits:
            guard = <const GuardImage*>(record + 1)
            if guard.empties and guard.party < self.state.book.parties.count:
                guard_by_limits(&self.state.book, party_at(&self.state.book, guard.party), True)
            return True
        if kind == ID_ENTRY and (
            self.is_leaving_out or self.is_refused_entry(<const IdEntryImage*>(record + 1))
        ):
            self.left_out.add((<const IdEntryImage*>(record + 1)).id)
        if self.left_out and kind == FILL:
            if read_fill_record(record, &fill, &name, &original) and fill.order_id in self.left_out:
                if fill.flags & MOVES_LAST and is_known(&self.state.book, 0, fill.instrument, 0):
                    instrument = instrument_at(&self.state.book, fill.instrument)
                    note_trade(instrument, fill.price, now_of(&self.state.book))
                return True
        if self.left_out and kind == ORDER and record.kind != ORDER_END_V1:
            return self.restore_remaining_versions(record)
        if kind == ID_ENTRY and self.has_other_limits and self.is_judged:
            return restore_record(self.state, record, at) and self.give_new_owners(record)
        if kind == FILL and self.new_owners and read_fill_record(record, &fill, &name, &original):
            fill.owners = self.new_owners.get((fill.order_id, fill.owners), fill.owners)
            return restore_read_fill(&self.state.book, record, fill, name, original)
        return restore_record(self.state, record, at)

    cdef bint give_new_owners(self, const Record* record) except -1:
        cdef IdEntryImage image
        read_image(record, &image, sizeof(image))
        request = &self.state.request
        owners = request.owners
        for index in range(proposal_count(request) if proposal_count(request) <= 2 else 0):
            if proposal_at(request, index).side == image.side:  # a block's sides may differ
                owners = proposal_at(request, index).owners
        if image.id and owners != image.owners and not self.is_leaving_out:
            find_id_entry(&self.state.book.ids, image.id).image.owners = owners
            self.new_owners[image.order_id, image.owners] = owners
        return True

    cdef bint restore_block(self, const PartyImage* image) noexcept:
        """Judging has blocked the party again for its repeats, if its limit still says so."""
        if image.index >= self.state.book.parties.count:
            return False
        if not self.has_other_limits:
            party_at(&self.state.book, image.index).blocks |= image.blocks & ~BLOCKED_FOR_REPEATS
        return True

    cdef bint restore_remaining_versions(self, const Record* record) except -1:
        cdef OrderVersion[MAX_VERSIONS] kept
        cdef size_t count = 0
        cdef OrderImage image
        cdef Slice versions
        if not read_order_record(record, &image, &versions):
            return False
        for index in range(min(versions.size // sizeof(OrderVersion), <size_t>MAX_VERSIONS)):
            kept[count] = (<const OrderVersion*>versions.at)[index]
            count += kept[count].id not in self.left_out
        handle = handle_of(&self.state.book, &image)
        if not count and handle != NULL and handle[0] != NULL:  # the terms before them stand
            kept[0], count = handle[0].versions[0], 1
        return restore_order(&self.state.book, &image, kept, count)
