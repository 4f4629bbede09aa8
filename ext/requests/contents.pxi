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
include "throttles.pxi"
#   lowest_throttle_of_client lowest_throttle_of_request
include "repeated_cancels.pxi"
#   answer_repeat
include "orders.pxi"
include "security_ids.pxi"
include "quote_sets.pxi"
include "bad_entries.pxi"
include "quotes.pxi"
include "withdrawals.pxi"
include "block_trades.pxi"
include "short_codes.pxi"
include "mass_cancels.pxi"
include "passed.pxi"
include "mass_status.pxi"
include "security_list.pxi"
include "inquiries.pxi"
#   answer_inquiries
include "handle.pxi"
#   judge_request count_request outcome_of handle_request
