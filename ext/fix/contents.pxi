# FIX messages: scanning, validation, dictionaries, encoding and translation between versions.
#
# May use: base

include "names.pxi"
include "traits.pxi"
#   traits_of
include "message.pxi"
#   value_at raw_fields raw_to_value has get as_char get_char is_set body_of index_in get_in
#   next_entry find_flaw is_admin is_market_data type_of free_message
include "versions.pxi"
#   version_has is_newer_than
include "unknown_data.pxi"
include "fields.pxi"
#   scan_body
include "scan.pxi"
#   describe_framing scan skip_to_message
include "validate.pxi"
#   require_tag id_tag_of validate describe_flaw put_flaw
include "dictionary.pxi"
#   validate_by_grammar
include "encode.pxi"
#   put_tag put_field put_char_field put_count_field put_decimal_field echo_field put_message
include "parties.pxi"
#   party_id_tag_of next_party party_with_role put_party
include "layouts.pxi"
include "values.pxi"
include "translate_requests.pxi"
#   translate_request
include "translate_reports.pxi"
#   exec_type_of quote_status_of_ack translate_report
