# The core's inputs, and the one place that hands each to its folder.
#
# May use: base, fix, journal, session, book, state, requests, reports, feed, followups

include "slowing.pxi"
include "messages.pxi"
include "reads.pxi"
#   give_up_gap take_bytes end_session
include "time.pxi"
#   advance tick
