# The clock and the sockets: from a read to its writes.
#
# May use: all above

include "watched.pxi"
include "stream.pxi"
include "outlet.pxi"
include "gate.pxi"
include "pump.pxi"
include "reader.pxi"
include "subscription_end.pxi"
include "idle_strategy.pxi"
include "poller.pxi"
