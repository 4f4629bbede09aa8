// What needs a person: the warnings, and the count that every page shows.

import { approvalTable } from "./approvals.js";
import { blockTable } from "./blocks.js";
import { breakTable } from "./breaks.js";
import { element, fill, find } from "./dom.js";
import { fleetWarnings, nodes } from "./fleet.js";
import { isHandBusy } from "./hand.js";
import { killTable } from "./kills.js";
import { nearTable } from "./limits.js";
import { sessions, venueWarnings } from "./sessions.js";
import { status } from "./status.js";

const SILENT_SECONDS = 60;
const TABLES = [approvalTable, breakTable, blockTable, killTable, nearTable];

function warnings() {
  const now = status.latest ?? {};
  return [
    ...venueWarnings(),
    ...fleetWarnings(),
    [sessions.error && !status.error, "warn", "The sessions cannot be read: a venue may be away."],
    [now.journal_space_low, "bad", "The journal is out of space: new orders are refused."],
    [now.reload_failed, "warn", "The last reload failed: the earlier configuration is in force."],
    [now.closes_are_stale, "warn", "The closes are the previous day's."],
    [now.feed_silence_seconds > SILENT_SECONDS, "warn", "No price has arrived for over a minute."],
  ].filter(([applies]) => applies);
}

export function showAttention() {
  const banners = warnings().map(([, tone, text]) => element("p", `banner ${tone}`, text));
  const total = TABLES.reduce((sum, table) => sum + table.total, banners.length);
  const isKnown =
    [status, sessions, nodes].every((source) => source.latest && !source.error) &&
    TABLES.every((table) => table.isCurrent);
  const badge = total > 99 ? "99+" : total || "";
  fill(find("#waiting"), badge, badge && element("span", "unseen", " need a person"));
  document.title = `${badge && `(${badge}) `}Order gateway`;
  if (isHandBusy()) return;
  fill(find("#warnings"), ...banners);
  find("#calm").hidden = total > 0 || !isKnown;
}
