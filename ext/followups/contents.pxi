# What the gateway sends a venue by itself: cancels, status requests, and what the venue missed.
# Each is repeated until it is answered, and waits for a lost venue to return.
#
# May use: base, fix, journal, session, book, state, relay

include "cancels.pxi"
#   begin_kill_walk cancel_killed cancel_all_of
include "close_only.pxi"
#   watch_risk
include "status_requests.pxi"
#   review_ledgers chase_unanswered report_lost_trades report_lost_numbers reconcile
include "pacing.pxi"
#   has_allowance can_follow_up send_followups send_all_followups
include "resends.pxi"
#   may_resend
include "lost_requests.pxi"
#   ask_after_logon ask_after_reject refuse_overtaken_replaces cancel_in_question refuse_lost_cancel
