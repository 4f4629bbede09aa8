// The changes that wait for a second person.

import { list } from "./api.js";
import { sayIfBlockedAgain } from "./blocks.js";
import { describeTrade } from "./booking.js";
import { breaks } from "./breaks.js";
import { confirm } from "./dialog.js";
import { capitalised, moment, party, scope, words } from "./format.js";
import { describeKill, kills } from "./kills.js";
import { describeOrder } from "./orders.js";
import { describeOverride, nameOverride, overrides } from "./overrides.js";
import { Source } from "./source.js";
import { user } from "./status.js";
import { Table } from "./table.js";

const withId = (source, { id }) => source.latest.rows.find((row) => row.id === id);
const describeBreak = (row) => `break ${row.id}, ${scope(row, ["kind", "member", "symbol"])}`;

const WORDINGS = {
  override: (detail) => `set ${describeOverride(detail)} until ${moment(detail.expires)}`,
  lift_override: (detail) => `lift ${nameOverride(withId(overrides, detail))}`,
  lift_kill: (detail) => `lift ${describeKill(withId(kills, detail))}`,
  lift_block: (detail) => `lift the block of ${party(detail)}`,
  close_break: (detail) => `close ${describeBreak(withId(breaks, detail))}`,
  book_trade: (detail) => `book ${describeTrade(detail)}`,
  write_off: (_, order) => `write off ${describeOrder(order)}`,
  market: (detail) => `set by hand: ${spelledOut(detail)}`,
};

function spelledOut(detail) {
  if (Array.isArray(detail)) return detail.map(spelledOut).join("; ");
  if (detail === null || typeof detail !== "object") return String(detail);
  return Object.entries(detail)
    .map(([key, value]) => `${words(key)} ${spelledOut(value)}`)
    .join(", ");
}

/** What has no wording, or refers to something that is gone, is shown key by key. */
function describe({ action, detail, order }) {
  try {
    return WORDINGS[action](detail, order);
  } catch {
    return `${words(action)}: ${spelledOut(detail)}`;
  }
}

const isOwn = (row) => row.user === user.name;

function answer(verb, method, consequence) {
  return (row) => {
    const object = `${row.user}'s request to ${describe(row)}`;
    const liftsBlock = method === "POST" && row.action === "lift_block";
    const setback = () => liftsBlock && sayIfBlockedAgain(row.detail);
    confirm({ verb, object, consequence, request: [method, `approvals/${row.id}`], setback });
  };
}

export const approvalTable = new Table("#approvals", {
  key: (row) => row.id,
  name: describe,
  columns: [
    ["Request", (row) => capitalised(describe(row)), "title prose"],
    ["Reason", (row) => row.detail?.reason],
    ["By", (row) => (isOwn(row) ? `${row.user} (you)` : row.user)],
    ["Asked", (row) => moment(row.time), "short"],
    ["Lapses", (row) => moment(row.expires), "short"],
  ],
  actions: [
    ["Withdraw", answer("Withdraw", "DELETE", "Nothing changes."), isOwn],
    ["Decline", answer("Decline", "DELETE", "Nothing changes."), (row) => !isOwn(row)],
    [
      "Approve",
      answer("Approve", "POST", "It takes effect at once, under both names."),
      (row) => !isOwn(row),
    ],
  ],
});

/** A write-off names its order only by the gateway's id, which tells the approver nothing. */
async function read() {
  const found = await list("approvals", 100);
  for (const row of found.rows.filter((each) => each?.action === "write_off")) {
    const known = source.latest?.rows.find((each) => each?.id === row.id)?.order;
    const lookUp = () => list("orders", 2, { gateway_id: row.detail?.gateway_id });
    row.order = known ?? (await lookUp().catch(() => null))?.rows[0];
  }
  return found;
}

const source = new Source(read).feeds(approvalTable);
