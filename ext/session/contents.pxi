# The FIX session protocol: logon, sequence numbers, gaps, resends and heartbeats.
#
# May use: base, fix, journal

include "state.pxi"
#   session_at timestamp notify restore_sequence record_sequence set_sequence reset_sequence
#   free_wire
include "send.pxi"
#   note_sent send has_backlog can_send send_or_hold begin_draft log_out hang_up begin_reject
include "resend.pxi"
#   fetch_by_seq_num can_stream stream_backlog
include "gaps.pxi"
#   take_early
include "logon.pxi"
#   open_session initiate
include "receive.pxi"
#   receive receive_garbled
include "timers.pxi"
#   tick_session
