# The rules. They read the book and give a verdict.
#
# May use: base, fix, book

include "verdict.pxi"
#   begin_verdict venue_for refuse refuse_for refuse_unlisted refuse_number refuse_whole compare
#   count_at_most free_verdict
include "exchange.pxi"
#   is_waiting_stop
include "block_trades.pxi"
include "positions.pxi"
#   more_for
include "guards.pxi"
include "greeks.pxi"
include "firm.pxi"
#   check_throttle count_message can_repeat repeats_after
include "agreement.pxi"
#   cfi_agrees is_part_of names_a_party check_agreement
include "breaks.pxi"
#   check_breaks
include "proposal.pxi"
#   check_access check_terms
