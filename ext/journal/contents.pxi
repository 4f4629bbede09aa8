# The journal's frames and records.
#
# May use: base

include "journal.pxi"
#   next_position add_record add_image seal_frame unstage payload_after fetch free_journal
include "frames.pxi"
#   frame_at next_record view_of
