# Making a snapshot from a journal, without holding the state that it stands for.
#
# What the state keeps for each order is not restored but copied, in its order and under its frame's
# time, so restoring the copy does just what restoring the journal would. The rest does not grow
# with the orders, and reads nothing of theirs: it is restored here, and written at the end.
#
# Only ORDER records are ever left out or moved. No other kind reads a live order, and each gives
# its order whole, so one may wait in a table for the next to replace it.

cdef enum:
    WAITING_VERSIONS = 4


cdef struct WaitingOrder:
    Record record  # of size 0 in a free slot
    OrderImage image
    OrderVersion[WAITING_VERSIONS] versions


cdef inline size_t waiting_number(const OrderImage* image) noexcept nogil:
    """Consecutive for consecutive ids, and for one operator's quotes, so that few collide."""
    if image.kind != QUOTE_SIDE:
        return image.id
    cdef uint64_t quoter = <uint64_t>image.client << 16 | image.trader
    return fold(quoter + 1, HASH_FACTOR) + 2 * image.instrument + image.side


cdef inline bint supersedes(const OrderImage* later, size_t count, const OrderImage* earlier):
    """An order that ends keeps the terms of its record before; a quote's side keeps nothing."""
    if not is_same_image(later, earlier):
        return False
    return later.kind == QUOTE_SIDE or later.id == earlier.id and count > 0


cdef inline bint may_wait(const OrderImage* image, const OrderVersion* versions, size_t count):
    """Not an end, whose last terms a LEDGER record may change, nor what time will release."""
    if not count:
        return image.kind == QUOTE_SIDE
    cdef bint will_rest = versions.flags & CONFIRMED and versions.flags & ATTACKS_BOOK
    return count <= WAITING_VERSIONS and not will_rest


@cython.final
cdef class Compactor(Core):
    cdef SnapshotWriter writer
    cdef object stream
    cdef object start
    cdef WaitingOrder* waiting
    cdef size_t slots

    def __cinit__(self, stream, size_t slots):
        self.stream, self.start, self.slots = stream, stream.tell(), slots or 1
        self.begin()

    def __dealloc__(self):
        free(self.waiting)

    def clear(self):
        Core.clear(self)
        self.begin()

    def finish(self):
        for slot in range(self.slots):
            self.stop_waiting(self.waiting + slot)
            self.writer.flush()
        self.writer.write_all(self.memos)

    cdef void begin(self):
        free(self.waiting)
        self.waiting = <WaitingOrder*>checked(calloc(self.slots, sizeof(WaitingOrder)))
        self.writer = SnapshotWriter()
        self.writer.state, self.writer.write = &self.state, self.stream.write
        self.stream.seek(self.start)
        self.stream.truncate()

    cdef void begin_frame(self, Time time):
        advance(&self.state, time)
        seal_frame(&self.writer.out)
        self.writer.flush()
        self.writer.out.now = self.state.journal.now

    cdef bint take_record(self, const Record* record, uint64_t position) noexcept:
        policy = record_type(record).policy
        if policy == LATEST_OF_ORDER:
            return self.take_order(record)
        if policy == COPIED_BUT_FOR_PRICE:
            return self.take_fill(record)
        if policy == ANNOUNCED_AND_REWRITTEN:
            return self.take_party(record)
        if policy == COPIED:
            self.copy(record)
            return True
        return restore_record(&self.state, record, position)

    cdef void copy(self, const Record* record) noexcept:
        add_image(
            &self.writer.out, <RecordKind>record.kind, record.session, record + 1, record.size
        )

    cdef void stop_waiting(self, WaitingOrder* slot) noexcept:
        if slot.record.size:
            self.copy(&slot.record)
            slot.record.size = 0

    cdef bint take_order(self, const Record* record) noexcept:
        cdef OrderImage image
        cdef Slice versions
        if not read_order_record(record, &image, &versions):
            return False
        count = versions.size // sizeof(OrderVersion)
        slot = self.waiting + waiting_number(&image) % self.slots
        if slot.record.size and supersedes(&image, count, &slot.image):
            slot.record.size = 0
        self.stop_waiting(slot)
        # One of version 1 also names its order.
        if record.kind == ORDER and may_wait(&image, <const OrderVersion*>versions.at, count):
            memcpy(slot, record, sizeof(Record) + record.size)
        else:
            self.copy(record)
        return True

    cdef bint take_fill(self, const Record* record) noexcept:
        """Its trade takes its turn among the prices, which are restored here."""
        cdef FillImage fill
        cdef Slice name, original
        if not read_fill_record(record, &fill, &name, &original):
            return False
        if not is_known(self.book, fill.trader, fill.instrument, fill.side):
            return False
        move_last(self.book, &fill, name)
        fill.flags &= ~MOVES_LAST
        size = name.at - <const char*>(record + 1)
        add_record(
            &self.writer.out, <RecordKind>record.kind, 0, &fill, size, payload_after(record, size)
        )
        return True

    cdef bint take_party(self, const Record* record) noexcept:
        """The copies need only know who it is. Its totals and blocks come at the end."""
        known = self.book.parties.count
        if not restore_record(&self.state, record, 0):
            return False
        if self.book.parties.count > known:
            record_party(&self.writer.out, party_at(self.book, known), 0)
        return True
