// The latest refusals, fetched by cursor.

import { list } from "./api.js";
import { moment, party } from "./format.js";
import { Source } from "./source.js";
import { status } from "./status.js";
import { Table } from "./table.js";

const SHOWN = 50;
const KEPT = 1000; // by the gateway

let seen = { rows: [] };

function refusedSoFar() {
  const members = Object.values(status.latest?.verdicts ?? {});
  return members.flatMap((member) => Object.values(member.rejected)).reduce((a, b) => a + b, 0);
}

async function read() {
  const [pid, total] = [status.latest?.pid, refusedSoFar()];
  // Serials begin again at a restart, which may reuse the pid but always fails a poll.
  const before =
    pid === seen.pid && total >= seen.total && !source.error ? seen : { rows: [], total };
  // In a flood, those that would scroll away at once are not asked for.
  const cursor = (before.rows[0]?.serial ?? 0) + Math.max(0, total - before.total - SHOWN);
  const found = await list("rejects", KEPT, { cursor });
  seen = { pid, total, rows: [...found.rows.reverse(), ...before.rows].slice(0, SHOWN) };
  return { rows: seen.rows, remark: seen.rows.length === SHOWN && `The last ${SHOWN}.` };
}

const source = new Source(read, "desk").feeds(
  new Table("#refusals", {
    key: (row) => [row.serial, row.time],
    columns: [
      ["Reason", (row) => row.reason, "title code short"],
      ["Time", (row) => moment(row.time), "short"],
      ["Member", party],
      ["ClOrdID", (row) => row.id],
      ["Symbol", (row) => row.symbol],
      ["Why", (row) => row.text.slice(row.reason.length + 1).trim(), "prose"],
    ],
    empty: "No refusal since the gateway started.",
  }),
);
