// Positions, and the day's profit and loss.

import { list } from "./api.js";
import { bookTrade } from "./booking.js";
import { compare, euros, exact, magnitude } from "./decimal.js";
import { element } from "./dom.js";
import { count, party } from "./format.js";
import { makeCloseOnly } from "./kills.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

const MOST = 50_000;

const profit = (row) => element("span", row.value < 0n ? "bad" : "", euros(row.value));
const partyOf = ({ member, operator }) => ({ member, operator });

function valueOf(row) {
  try {
    return exact(row.profit);
  } catch {
    return null;
  }
}

async function read(query) {
  const { rows, hasMore } = await list("positions", MOST, { ...query, closed: true });
  return { rows: rows.map((row) => ({ ...row, value: valueOf(row) })), hasMore, query };
}

/** A strategy's row counts: its profit, unlike its lots, is not in its legs'. */
function totals({ rows, hasMore, query }) {
  if (hasMore) throw new Error(`over ${count(MOST)} positions match. Search for one member`);
  const parties = Map.groupBy(rows, (row) => JSON.stringify(partyOf(row)));
  const summed = [...parties.values()].map((own) => ({
    ...partyOf(own[0]),
    open: own.filter((row) => row.position && !row.is_strategy).length,
    value: own.some((row) => row.value === null)
      ? null
      : own.reduce((sum, row) => sum + row.value, 0n),
  }));
  const ofMember = new Map(
    summed.filter((row) => !row.operator).map((row) => [row.member, row.value]),
  );
  summed.sort(
    (a, b) =>
      compare(ofMember.get(a.member), ofMember.get(b.member)) ||
      compare(a.member, b.member) ||
      compare(Boolean(a.operator), Boolean(b.operator)) ||
      compare(a.value, b.value),
  );
  return { rows: summed, remark: query.symbol && `In ${query.symbol} only.` };
}

/** An operator's rows repeat its member's, so they are shown once either is searched for. */
function holdings({ rows, hasMore, query }) {
  const shown = rows.filter((row) => !row.operator || query.member || query.operator);
  const size = (row) => magnitude(row.value ?? 0n);
  return { rows: shown.sort((a, b) => compare(size(b), size(a))), hasMore };
}

function symbol(row) {
  return element(
    "span",
    "",
    row.symbol,
    row.is_strategy ? element("span", "quiet", " (counted in its legs)") : "",
  );
}

new Source(read, "positions").searchedBy("#position-filter").feeds(
  new Table("#profits", {
    select: totals,
    key: partyOf,
    name: party,
    columns: [
      ["Member", party, "title"],
      ["Profit", profit, "title number"],
      ["Open positions", (row) => count(row.open), "number"],
    ],
    actions: [["Close-only", (row) => makeCloseOnly(partyOf(row))]],
    empty: "No position matches.",
  }),
  new Table("#holdings", {
    select: holdings,
    key: (row) => [row.member, row.operator, row.symbol],
    name: (row) => `${row.symbol} of ${party(row)}`,
    columns: [
      ["Symbol", symbol, "title"],
      ["Profit", profit, "title number"],
      ["Member", party],
      ["Position", (row) => count(row.position), "number"],
      ["Buying", (row) => count(row.working_buy), "number"],
      ["Selling", (row) => count(row.working_sell), "number"],
    ],
    actions: [["Book", bookTrade]],
    empty: "No position matches.",
  }),
);
