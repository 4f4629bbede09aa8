# A venue's messages about orders: whose each is, and what it does to the book.
#
# May use: base, fix, journal, session, book, state, relay

include "report.pxi"
#   describe
include "owner.pxi"
include "subject.pxi"
include "bounds.pxi"
include "runs.pxi"
include "booking.pxi"
#   book_outside_trade
include "repeats.pxi"
include "fills.pxi"
#   take_fill
include "amendments.pxi"
include "terms.pxi"
include "versions.pxi"
include "showing.pxi"
include "order_states.pxi"
include "quote_states.pxi"
include "unmatched.pxi"
include "executions.pxi"
include "usual.pxi"
include "passed.pxi"
include "rejects.pxi"
#   handle_reject
include "quotes.pxi"
include "block_trades.pxi"
include "handle.pxi"
#   handle_report
include "below_mark.pxi"
#   handle_report_below_mark
