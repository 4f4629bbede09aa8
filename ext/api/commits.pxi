# Part of Core: storing the staged frames in the journal's segment.

from cpython.buffer cimport PyBUF_READ
from cpython.memoryview cimport PyMemoryView_FromMemory


cdef enum:
    PAGE_BYTES = 4096
    PAGES_AHEAD = 2

TOUCHED_PAGES = PAGES_AHEAD


cdef class Commits(CoreBase):
    cdef uint8_t[::1] segment
    cdef size_t segment_used
    cdef uint64_t segment_date
    cdef bint is_in_bulk  # the last commit was written, not copied, and the next may well be
    cdef public bint has_journal_news

    def __cinit__(self):
        self.segment = bytearray()

    def clear(self):
        CoreBase.clear(self)
        self.segment, self.segment_used = bytearray(), 0

    @property
    def position(self):
        return self.state.journal.position

    @property
    def staged_bytes(self):
        return self.state.journal.staged.size

    def set_space(self, bint is_low, int64_t room_for_refusals):
        journal, book = &self.state.journal, &self.state.book
        if journal.space_is_low and not is_low:  # the feed was not journaled meanwhile
            for index in range(book.instruments.count):
                record_trades(journal, instrument_at(book, index), TAPE_TRADES)
                record_published(journal, instrument_at(book, index))
                record_prices(journal, instrument_at(book, index))
        journal.space_is_low, self.state.room_for_refusals = is_low, room_for_refusals

    def attach(self, uint8_t[::1] segment, uint64_t date=0):
        catch_bus_errors()
        self.segment, self.segment_used, self.segment_date = segment, 0, date

    def commit(self, write=None):
        journal = &self.state.journal
        if write is None:
            return self.copy_to_segment()
        if not self.seal_to_fit():
            return False
        write(PyMemoryView_FromMemory(journal.staged.at, journal.sealed, PyBUF_READ))
        self.note_stored(True)
        return True

    cdef inline bint copy_to_segment(self) noexcept nogil:
        journal = &self.state.journal
        if not self.seal_to_fit():
            return False
        if journal.sealed:
            to = &self.segment[self.segment_used]
            if not copy_to_mapped(to, journal.staged.at, journal.sealed):
                return False
            self.note_stored(False)
        return True

    def touch_segment(self):
        self.touch_pages()

    cdef inline void touch_pages(self) noexcept nogil:
        """Writes a zero over a zero in those that the next frames will fill, for their faults."""
        cdef size_t at = self.segment_used
        for _ in range(0 if self.is_in_bulk or self.state.journal.staged.size else PAGES_AHEAD):
            if at < <size_t>self.segment.shape[0]:
                copy_to_mapped(&self.segment[at], b"", 1)
                prefetch_bytes(&self.segment[at], WARM_BUFFER_BYTES)
            at += PAGE_BYTES

    cdef inline bint seal_to_fit(self) noexcept nogil:
        seal_frame(&self.state.journal)
        return self.state.journal.sealed <= <size_t>self.segment.shape[0] - self.segment_used

    cdef inline void note_stored(self, bint is_in_bulk) noexcept nogil:
        self.is_in_bulk = is_in_bulk
        self.segment_used += self.state.journal.sealed
        unstage(&self.state.journal)

    def stage_frames(self, const uint8_t[::1] data):
        journal, view = &self.state.journal, view_of(data)
        if journal.staged.size:
            raise RuntimeError("frames of its own are staged")
        size = intact_size(view, journal.position)
        put_slice(&journal.staged, Slice(view.at, size))
        journal.sealed = size
        return size
