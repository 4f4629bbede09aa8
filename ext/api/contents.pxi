# What Python calls. gateway/_core.pyi documents it. Core is one class, written in parts.
#
# May use: all above

include "convert.pxi"
include "messages.pxi"
include "mapped.pxi"
include "base.pxi"
include "commits.pxi"
include "recovery.pxi"
include "sessions.pxi"
include "views.pxi"
include "breaks.pxi"
include "controls.pxi"
#   Core
include "compactor.pxi"
include "drafts.pxi"
include "loader.pxi"
include "peaks.pxi"
include "replay.pxi"
include "records.pxi"
include "warm_up.pxi"
