// Each market maker's standing.

import { list } from "./api.js";
import { state } from "./dom.js";
import { percent, words } from "./format.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

function standing(row) {
  if (!row.possible) return state("quiet", "no samples");
  if (row.compliant) return state("good", "complies");
  return row.reachable ? state("warn", "behind") : state("bad", "out of reach");
}

new Source(() => list("market-making", 1000), "traffic").feeds(
  new Table("#compliance", {
    key: (row) => [row.member, row.underlying, row.group],
    columns: [
      ["Member", (row) => row.member],
      ["Contract", (row) => `${row.underlying} ${words(row.group)}`],
      ["Standing", standing, "short"],
      ["Credits", (row) => percent(row.possible ? row.credits / row.possible : null), "number"],
    ],
    empty: "No member is measured.",
  }),
);
