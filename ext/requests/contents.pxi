# A client's messages: each is judged, then booked and forwarded, or refused.
#
# May use: base, fix, journal, session, book, checks, state, relay

include "refusals.pxi"
include "owners.pxi"
include "operator.pxi"
include "routes.pxi"
include "bounds.pxi"
include "identity.pxi"
include "proposals.pxi"
include "orders.pxi"
include "quotes.pxi"
include "block_trades.pxi"
include "mass_cancels.pxi"
include "passed.pxi"
include "handle.pxi"
#   judge_request count_request outcome_of handle_request
