# The FIX session protocol: logon, sequence numbers, gaps, resends and heartbeats.
#
# May use: base, fix, journal

include "state.pxi"
#   session_at must_wait timestamp note_flushed notify restore_sequence record_sequence set_sequence
#   reset_sequence free_wire
include "send.pxi"
#   note_sent send send_unstored end_unstored has_backlog can_send has_room_for_burst count_burst
#   send_or_hold begin_draft restamp log_out hang_up begin_reject
include "resend.pxi"
#   fetch_by_seq_num can_stream stream_backlog
include "gaps.pxi"
#   watch_gap place_early insert_early keep_only_reports record_all_early take_early
include "appl_marks.pxi"
#   appl_mark_count set_appl_mark record_appl_marks pass_appl_mark may_be_replayed
include "logon.pxi"
#   open_session record_refused_logons set_refused_logons has_stopped_calling initiate
include "receive.pxi"
#   receive_passed_over receive receive_garbled
include "timers.pxi"
#   tick_session
