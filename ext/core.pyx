# cython: language_level=3, infer_types=True, cdivision=True, boundscheck=False, wraparound=False
# cython: initializedcheck=False, auto_pickle=False
"""Everything that runs for each message. Outside io/, it has no sockets, clock or files.

One module, so that the C compiler can inline across all of it. So that it is not one namespace too,
each folder's contents.pxi says which folders it may use and, under each include, which of that
file's functions other folders may call. tests/project/test_layers.py holds the code to that.

Everything above api/ that an order touches is `nogil`, which has the compiler prove that it makes
no Python object.
"""

include "base/contents.pxi"
include "fix/contents.pxi"
include "journal/contents.pxi"
include "session/contents.pxi"
include "book/contents.pxi"
include "checks/contents.pxi"
include "state/contents.pxi"
include "relay/contents.pxi"
include "requests/contents.pxi"
include "reports/contents.pxi"
include "feed/contents.pxi"
include "followups/contents.pxi"
include "dispatch/contents.pxi"
include "recovery/contents.pxi"
include "api/contents.pxi"
include "io/contents.pxi"
