# cython: language_level=3, infer_types=True, cdivision=True, boundscheck=False, wraparound=False
# cython: initializedcheck=False, auto_pickle=False
"""Everything that runs for each message. Outside io/, it has no sockets, clock or files.

One module, so that the C compiler can inline across all of it. Each file uses only itself and
the files above it. Everything above api/ that an order touches is `nogil`, which has the compiler
prove that it makes no Python object.
"""

include "base/native.pxi"
include "base/buffer.pxi"
include "base/containers.pxi"
include "base/table.pxi"
include "base/numbers.pxi"
include "base/time.pxi"
include "base/window.pxi"

include "fix/names.pxi"
include "fix/traits.pxi"
include "fix/message.pxi"
include "fix/fields.pxi"
include "fix/scan.pxi"
include "fix/validate.pxi"
include "fix/dictionary.pxi"
include "fix/encode.pxi"
include "fix/versions.pxi"

include "journal/journal.pxi"
include "journal/frames.pxi"

include "session/state.pxi"
include "session/send.pxi"
include "session/resend.pxi"
include "session/gaps.pxi"
include "session/logon.pxi"
include "session/receive.pxi"
include "session/timers.pxi"

include "book/reasons.pxi"
include "book/instrument.pxi"
include "book/tickets.pxi"
include "book/order.pxi"
include "book/versions.pxi"
include "book/party.pxi"
include "book/book.pxi"
include "book/holdings.pxi"
include "book/fills.pxi"
include "book/reset.pxi"

include "checks/verdict.pxi"
include "checks/exchange.pxi"
include "checks/blocks.pxi"
include "checks/firm.pxi"
include "checks/agreement.pxi"
include "checks/proposal.pxi"

include "routing/engine.pxi"
include "routing/post.pxi"
include "routing/refusals.pxi"
include "routing/sender.pxi"
include "routing/proposals.pxi"
include "routing/orders.pxi"
include "routing/quotes.pxi"
include "routing/blocks.pxi"
include "routing/chores.pxi"
include "routing/mass_cancels.pxi"
include "routing/requests.pxi"
include "routing/answers.pxi"
include "routing/missed.pxi"
include "routing/execution.pxi"
include "routing/trades.pxi"
include "routing/progress.pxi"
include "routing/market_data.pxi"
include "routing/reports.pxi"
include "routing/flow.pxi"

include "recovery/memos.pxi"
include "recovery/restore.pxi"
include "recovery/snapshot.pxi"

include "api/convert.pxi"
include "api/messages.pxi"
include "api/core.pxi"
include "api/loader.pxi"
include "api/controls.pxi"
include "api/views.pxi"
include "api/replay.pxi"

include "io/pump.pxi"
