# Part of Core: what goes into its sessions, and what comes out.

cdef class Sessions(Recovery):
    cdef inline Session* peer(self, uint16_t index) except NULL:
        if index >= self.state.wire.sessions.count:
            raise IndexError(f"no session {index}")
        return session_at(&self.state.wire, index)

    def tick(self):
        return tick(&self.state)

    def accept(self, uint16_t session):
        open_session(&self.state.wire, self.peer(session))

    def initiate(self, uint16_t session):
        initiate(&self.state.wire, self.peer(session))

    def receive(self, uint16_t session, const uint8_t[::1] data, bint whole=True):
        peer = self.peer(session)
        take_bytes(&self.state, peer, view_of(data))
        while whole and peer.connection.has_unread and peer.state != CLOSING:
            take_bytes(&self.state, peer, Slice(NULL, 0))

    def set_congested(self, uint16_t session, bint is_congested, bint is_lagging=False):
        connection = &self.peer(session).connection
        connection.is_lagging = is_lagging or is_congested
        connection.lagging_bytes = connection.lagging_burst_bytes = 0
        connection.is_congested, connection.congested_bytes = is_congested, 0

    def set_output_held_up(self, bint is_held_up):
        self.state.is_output_held_up = is_held_up

    def log_out(self, uint16_t session, str why):
        text = why.encode()
        log_out(&self.state.wire, self.peer(session), slice_of(text))

    def hang_up(self, uint16_t session, str why):
        text = why.encode()
        hang_up(&self.state.wire, self.peer(session), slice_of(text))

    def disconnected(self, uint16_t session):
        end_session(&self.state, self.peer(session))

    def send(self, uint16_t session, bytes type, bytes body):
        venue = self.peer(session)
        if not can_send(venue) or has_backlog(venue) or not has_room_for_burst(venue):
            return False
        if not has_allowance(venue_at(&self.state.book, session), now_of(&self.state.book)):
            return False
        put_slice(begin_draft(&self.state.wire, venue), slice_of(body))
        before = venue.connection.lagging_bytes
        send_to_venue(&self.state, venue, type_of(slice_of(type)), venue.version, NULL)
        count_burst(venue, before)
        return True

    def set_sequence(self, uint16_t session, int64_t next_in, int64_t next_out):
        if not (is_sequence_number(next_in) and is_sequence_number(next_out)):
            raise ValueError("a sequence number is from 1 to 10^18")
        peer = self.peer(session)
        if next_in != peer.sequence.next_in:
            give_up_gap(&self.state, peer)
            peer.sequence.skip = PLANNED_SKIP
        set_sequence(&self.state.wire, peer, next_in, next_out)

    def reset_sequence(self, uint16_t session):
        give_up_gap(&self.state, self.peer(session))
        reset_sequence(&self.state.wire, self.peer(session), PLANNED_SKIP)

    def forget_refused_logons(self, uint16_t session):
        set_refused_logons(&self.state.wire, self.peer(session), 0)

    def resume(self):
        state = &self.state
        skip_ids(&state.book.ids, state.journal.now.wall_ns)
        add_image(&state.journal, NEXT_ID, 0, &state.book.ids.next_id, sizeof(uint64_t))
        if kill_count(&state.book):  # the last process may not have got through them
            begin_kill_walk(&state.book)
            cancel_killed(&state.book, state.book.orders.count)
        for index in range(state.wire.sessions.count):
            session = session_at(&state.wire, index)
            if session.state == OFFLINE:
                end_session(state, session)

    def take_output(self):
        wire = &self.state.wire
        if self.state.journal.staged.size:
            raise RuntimeError("nothing is sent before it is journaled")
        output = []
        for index in range(wire.to_flush.size // sizeof(Session*)):
            session = (<Session**>wire.to_flush.at)[index]
            data = bytes_of(contents(&session.outbox))
            output.append(results.Output(session.index, data, session.state == CLOSING))
            session.outbox.size = session.needs_flush = 0
        wire.to_flush.size = 0
        return output

    def take_notices(self):
        data, notices, at = bytes_of(contents(&self.state.wire.notices)), [], 0
        self.state.wire.notices.size = 0
        while at < len(data):
            end = data.index(0, at + 2)
            text = data[end + 2:end + 2 + data[end + 1]]
            notices.append(results.Notice(
                int.from_bytes(data[at:at + 2], "little"), data[at + 2:end].decode(),
                text.replace(b"\x01", b"|").decode(errors="backslashreplace"),
            ))
            at = end + 2 + len(text)
        return notices
