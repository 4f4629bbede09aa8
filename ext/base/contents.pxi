# Buffers, containers, the hash table, exact numbers and time.
#
# May use: nothing

include "native.pxi"
include "buffer.pxi"
#   checked literal same equals starts_with clipped padded contents reserve extend cleared put_slice
#   put put_char drop_front free_buffer slice_of bytes_of text_of assign or_else last_bytes after
#   write_slice
include "chunks.pxi"
#   chunk_count chunk_at provide clear_chunks
include "containers.pxi"
#   allocate free_arena item_at reach_item free_array queue_size queue_front push pop free_queue
include "table.pxi"
#   make_key digest_number digest_text key_text key_scope table_prefetch table_find table_guess
#   lookup entry_bytes table_append table_add find_or_add next_value clear_table reset_table
include "numbers.pxi"
#   is_digit parse_count parse_decimal parse_price parse_rounded parse_lots magnitude lots_above
#   times write_digits count_digits write_count put_count put_decimal
include "time.pxi"
#   parse_date parse_time_of_day parse_timestamp_ms stamp_text
include "steps.pxi"
#   slide add_to_steps uncount least_in add_to_least
include "window.pxi"
#   window_total window_add
