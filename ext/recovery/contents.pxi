# From records to state, and back for a snapshot.
#
# May use: base, journal, session, book, state

include "memos.pxi"
#   record_memo keep_memo restore_memo
include "restore.pxi"
#   is_sequence_number is_known handle_of restore_order restore_position restore_record
include "snapshot.pxi"
#   doubt_day_orders
