# What the checks measure against: instruments, parties, ids, live orders and fills.
#
# May use: base, fix, journal

include "reasons.pxi"
include "md_entry_ids.pxi"
#   md_entry_id find_md_entry_id
include "ladder.pxi"
#   best_rank remove_rungs lost_named drop_lost lose_rung insert_rung clear_ladder rung_named
#   has_entry place_for hand_over
include "tape.pxi"
#   trades_kept trade_at append_trade find_trade
include "instrument.pxi"
#   mark_to_revalue family_of static_price phase_of is_possible_price band_around derive_bands
#   tape_of add_trade note_trade note_auction note_best tick_at outright_lot_value lot_value
#   known_lot_value
include "security_types.pxi"
#   has_security_type
include "feed.pxi"
include "id_entries.pxi"
#   client_id_of client_key key_id_space put_id put_id_field parse_id skip_ids find_id_entry
#   record_id_entry is_external identity_of record_identity
include "order.pxi"
#   move_to_front next_order stake_count stake_at stake_in latest_version is_block_trade
#   record_order side_of fix_side
include "versions.pxi"
#   is_better reaches reach_of reservation_of difference find_version drop_versions
#   drop_versions_before widen_best_bound
include "limits.pxi"
include "party.pxi"
#   add_traded attacks_of owner_in as_owner member_position is_restricted record_party
#   image_of_position product_count is_in_product own_quantity net_of working_of worst_of
include "legs.pxi"
#   outright_count leg_order
include "book.pxi"
#   now_of instrument_at reach_instrument find_instrument find_by_security_id party_at name_scope
#   find_party client_at venue_at order_at index_text position_number quote_sides order_of
#   add_id_entry issue_id record_prices drop_feed is_routed_to serves passes_type is_foreign_party
include "owners.pxi"
#   list_parties owners_of_version versions_without is_between can_merge_versions add_version
#   are_known_owners declared_owner algorithm_in owners_reported holder_of note_stopped block_party
include "guards.pxi"
#   underlying_key traded_lately apply_guard record_guard guard_by_limits see_if_overrun walked_from
#   has_paused_quotes pause_left_ns act_on_breaches
include "kills.pxi"
#   covers covers_order kill_count kill_at find_kill is_measured_by
include "greeks.pxi"
#   greek_limit limited_greeks counts_greek greek_of per_lot reach_with move_reach figure_of
#   record_greeks post_greek file_greek restore_greeks
include "positions.pxi"
#   position_of find_positions margin_for move_traded derive_party derive_all
include "losses.pxi"
#   profit_of block_if_losing revalue
include "breaks.pxi"
#   break_count break_at break_text find_break index_breaks blocking_break record_breaks
#   restore_break open_break close_break
include "trades.pxi"
#   record_trades index_trade restore_trades align_tape amend_trade_at amend_trade
include "halts.pxi"
#   derive_halt halt_markets record_halt
include "published.pxi"
#   derive_published record_published restore_published
include "prefetch.pxi"
#   prefetch_bytes look_ahead prefetch_next_order
include "ledger.pxi"
#   first_id_entry ledger_of run_at cum_qty_of unreported_in tally traded_by_legs traded_of
#   cum_qty_in can_be_asked do_legs_agree discrepancy has_ended has_current_version
#   current_version_id note_end last_status traded_lots note_digest record_ledger side_as_sent
include "names.pxi"
#   is_placeholder prefetch_name find_name order_id_in venue_id_of file_name record_name learn_name
include "reviews.pxi"
#   ask_soon ask_as_routine review_later begin_break_text open_break_on has_open_break
#   withdraw_break ask_about_unmentioned report_lost_messages
include "passed.pxi"
#   file_passed asker_of
include "exposure.pxi"
#   add_reservation undone image_for open_order wait_in account_for update_exposure want_cancel
#   await_status await_rest cancel_if_killed confirm release_resting report_unanswered write_off
include "firm.pxi"
#   track_firm
include "parts.pxi"
#   sides_of first_part following_part whole_of version_id part_on_side
include "cancels.pxi"
#   await_cancel list_unanswered_cancels
include "answers.pxi"
#   withdraw withdraw_request awaits awaits_quote is_awaited
include "fills.pxi"
#   name_of find_fill add_fill is_counted next_trade quantity_of set_quantity trade_key move_last
#   legs_of apply_fill count_usual_fill record_fill
include "reset.pxi"
#   reset_book forget_ended_orders provide_for_orders
