# Writing a request or a report to its peer, with the ids and the FIX version changed.
#
# May use: base, fix, journal, session, book, state

include "routing.pxi"
#   first_field tag_of put_passed_tags kept_fields
include "parties.pxi"
include "corrections.pxi"
#   correct_draft
include "short_codes.pxi"
#   find_codes put_with_codes
include "to_venue.pxi"
#   begin_for_venue begin_forwarding send_to_venue forward_request id_entry_named id_entry_of_sent
include "to_client.pxi"
#   send_to_client forward_report
include "replies.pxi"
#   ord_rej_reason standing_of draft_mass_cancel_report send_refusal reject_business
include "failures.pxi"
#   report_failure refuse_uncertain_cancels suspect_quotes
