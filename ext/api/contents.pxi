# What Python calls. gateway/_core.pyi documents it.
#
# May use: all above

include "convert.pxi"
include "messages.pxi"
include "core.pxi"
include "loader.pxi"
include "controls.pxi"
include "views.pxi"
include "replay.pxi"
