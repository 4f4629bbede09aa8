# The one struct that holds all of the above, which the folders below are handed.
#
# May use: base, fix, journal, session, book, checks

include "request.pxi"
#   proposal_count proposal_at send_id_as
include "core.pxi"
#   free_core
