# The one struct that holds the sessions, the book, the verdict and the journal.
#
# May use: base, fix, journal, session, book, checks

include "request.pxi"
#   proposal_count proposal_at bad_entry_count bad_entry_at bad_entry_text list_request_parties
#   send_id_as
include "inquiry.pxi"
#   forget_inquiries found_count take_found add_found
include "core.pxi"
#   inquiries_of free_core
include "warmth.pxi"
#   keep_warm
