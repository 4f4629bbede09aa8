// The open breaks, oldest first.

import { list } from "./api.js";
import { confirm } from "./dialog.js";
import { element } from "./dom.js";
import { count, moment } from "./format.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

const name = (row) => `break ${row.id}`;

function close(row) {
  confirm({
    verb: "Close",
    object: name(row),
    consequence:
      "Reconcile with the venue first. Closing changes no position, and lifts any block.",
    request: ["DELETE", `breaks/${row.id}`],
  });
}

export const breakTable = new Table("#breaks", {
  key: (row) => row.id,
  name,
  columns: [
    ["Break", (row) => `${row.id} ${row.kind}`, "title code short"],
    ["Since", (row) => moment(row.time), "short"],
    ["Venue", (row) => row.venue],
    ["Member", (row) => row.member],
    ["Symbol", (row) => row.symbol],
    ["Latest text", (row) => row.text, "prose"],
    ["New orders", (row) => (row.blocks ? element("span", "bad", "refused") : "pass")],
    ["Times", (row) => count(row.count), "number"],
  ],
  actions: [["Close", close]],
});

export const breaks = new Source(() => list("breaks", 100)).feeds(breakTable);
