# From records to state, and back for a snapshot.
#
# May use: base, fix, journal, session, book, state

include "types.pxi"
#   record_type is_whole_record record_text read_image
include "memos.pxi"
#   record_memo keep_memo restore_memo
include "sessions.pxi"
#   is_sequence_number
include "ledgers.pxi"
#   is_known read_fill_record restore_read_fill
include "restore.pxi"
#   handle_of is_same_image restore_order read_order_record restore_position
include "declarations.pxi"
include "table.pxi"
#   restore_record
include "new_day.pxi"
#   is_kept_tomorrow await_day_order_statuses
include "snapshot.pxi"
