# The journal's frames and records.
#
# May use: base, fix

include "format.pxi"
#   is_of_session payload_after
include "packing.pxi"
include "differences.pxi"
include "journal.pxi"
#   next_position add_record add_image add_received add_outgoing seal_frame unstage last_commit
#   free_journal
include "records.pxi"
#   records_of next_record fetch
include "frames.pxi"
#   frame_at intact_size view_of
