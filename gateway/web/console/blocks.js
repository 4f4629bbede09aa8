// The parties that the gateway has blocked by itself.

import { list } from "./api.js";
import { confirm } from "./dialog.js";
import { OWNERS, party } from "./format.js";
import { overrideLimit } from "./overrides.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

const RAISE_FIRST =
  "While the loss is above its limit, raise the limit first, or the block returns at once.";
const MEANINGS = {
  LOSS_LIMIT: `Close-only. ${RAISE_FIRST}`,
  EXECUTION_THROTTLE: "It traded too much in its window. Its orders are cancelled and refused.",
  REPEATED_ORDER: "It repeated an order too often, and its new orders are refused.",
};

const isForLoss = (row) => row.reason === "LOSS_LIMIT";
const raise = (row) => overrideLimit({ ...row, limit: "max_loss" });

const read = () => list("blocks", 1000);

export async function sayIfBlockedAgain(lifted) {
  const isBack = (await read()).rows.some((row) => party(row) === party(lifted));
  return isBack && `${party(lifted)} is blocked again. ${RAISE_FIRST}`;
}

function lift(row) {
  const path = ["blocks", row.member, row.operator].filter(Boolean).map(encodeURIComponent);
  const others = [...OWNERS, "firm"].filter((key) => row[key]).map((key) => [key, row[key]]);
  confirm({
    verb: "Lift",
    object: `the block of ${party(row)}`,
    consequence: isForLoss(row) ? RAISE_FIRST : "Its new orders are accepted again.",
    request: ["DELETE", `${path.join("/")}?${new URLSearchParams(others)}`],
    setback: () => sayIfBlockedAgain(row),
  });
}

export const blockTable = new Table("#blocks", {
  key: party,
  name: (row) => `the block of ${party(row)}`,
  columns: [
    ["Member", party, "title"],
    ["Reason", (row) => row.reason, "title code short"],
    ["Effect", (row) => MEANINGS[row.reason], "prose"],
  ],
  actions: [
    ["Raise the limit", raise, isForLoss],
    ["Lift", lift],
  ],
});

new Source(read).feeds(blockTable);
