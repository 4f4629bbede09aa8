# A venue's messages about orders: whose each is, and what it does to the book.
#
# May use: base, fix, journal, session, book, state, relay

include "subject.pxi"
include "fills.pxi"
include "amendments.pxi"
include "order_states.pxi"
include "quotes.pxi"
include "block_trades.pxi"
include "rejects.pxi"
#   handle_reject
include "handle.pxi"
#   handle_report
