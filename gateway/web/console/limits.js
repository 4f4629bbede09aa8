// How much of each limit is used.

import { list } from "./api.js";
import { euros, exact } from "./decimal.js";
import { bar, element } from "./dom.js";
import { party } from "./format.js";
import { inUnits, limitName, unitOf } from "./limit-kinds.js";
import { overrideLimit } from "./overrides.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

const MOST = 20_000;
const NEAR_PERCENT = 80;

const label = (row) =>
  [limitName(row.limit), row.symbol, row.underlying, row.kind].filter(Boolean).join(" ");
const tone = (row) => (row.percent >= 100 ? "bad" : row.percent >= NEAR_PERCENT ? "warn" : "");

/** Rounded down. It is -1 for a limit on each order, and one that cannot be read counts as full. */
function percentUsed(row) {
  try {
    if (row.used === null) return -1;
    const [used, maximum] = [exact(row.used), exact(row.maximum)];
    return maximum ? Number((100n * used) / maximum) : used ? 100 : 0;
  } catch {
    return 100;
  }
}

function used(row) {
  if (row.used === null) return "";
  return unitOf(row.limit) === "euros" ? euros(exact(row.used)) : inUnits(row.limit, row.used);
}

function override(row) {
  const [, family] = row.limit.match(/^hft_(.+)_(?:buy|sell)$/) ?? [];
  overrideLimit(family ? { limit: "hft_lots", family, maximum: row.maximum } : row);
}

async function read() {
  const { rows, hasMore } = await list("limits", MOST);
  const measured = rows.map((row) => ({ ...row, percent: percentUsed(row) }));
  return { rows: measured.sort((a, b) => b.percent - a.percent), hasMore };
}

function isSought(row) {
  const sought = limits.query.words?.toLowerCase().split(/\s+/) ?? [];
  return sought.every((word) =>
    `${party(row)} ${row.limit} ${label(row)}`.toLowerCase().includes(word),
  );
}

const layout = {
  key: (row) => [row.member, row.operator, row.limit, row.symbol, row.underlying, row.kind],
  name: (row) => `${label(row)} of ${party(row)}`,
  columns: [
    ["Member", party, "title"],
    ["Limit", label, "title"],
    [
      "Use",
      (row) =>
        row.percent < 0
          ? element("span", "quiet", "on each order")
          : bar(row.percent / 100, tone(row)),
      "gauge",
    ],
    [
      "Share",
      (row) => (row.percent < 0 ? "" : element("span", tone(row), `${row.percent}%`)),
      "number",
    ],
    ["Used", used, "number"],
    ["Maximum", (row) => inUnits(row.limit, row.maximum), "number"],
  ],
  actions: [["Override", override]],
};

const only = (test) => (found) => ({ ...found, rows: found.rows.filter(test) });

export const nearTable = new Table("#near", {
  ...layout,
  select: only((row) => row.percent >= NEAR_PERCENT),
});
export const limits = new Source(read)
  .searchedBy("#limit-filter")
  .feeds(
    nearTable,
    new Table("#usage", { ...layout, select: only(isSought), empty: "No limit matches." }),
  );
