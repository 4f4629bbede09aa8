# A venue's messages about orders: whose each is, and what it does to the book.
#
# May use: base, fix, journal, session, book, state, relay

include "report.pxi"
#   attach
include "subject.pxi"
include "bounds.pxi"
include "fills.pxi"
#   value_fill book_fill
include "amendments.pxi"
include "terms.pxi"
include "order_states.pxi"
include "strangers.pxi"
include "passed.pxi"
include "rejects.pxi"
#   handle_reject
include "quotes.pxi"
include "block_trades.pxi"
include "executions.pxi"
include "handle.pxi"
#   handle_report
include "below_mark.pxi"
#   handle_report_below_mark
