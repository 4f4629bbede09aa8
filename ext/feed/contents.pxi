# A venue's market data: its book, trades, auctions, price limits and trading status.
#
# May use: base, fix, book

include "entry.pxi"
include "levels.pxi"
include "trades.pxi"
include "limits.pxi"
#   apply_definitions
include "status.pxi"
#   apply_status apply_session_status
include "refresh.pxi"
#   apply_refresh
