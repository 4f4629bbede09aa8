# A venue's market data: prices and trading status.
#
# May use: base, fix, book

include "prices.pxi"
#   apply_refresh
include "status.pxi"
#   apply_status
