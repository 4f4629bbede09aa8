# The clock and the sockets: from a read to its writes.
#
# May use: all above

include "pump.pxi"
include "reader.pxi"
include "idle_strategy.pxi"
include "poller.pxi"
