// The fleet's nodes. Any node answers, and a gateway without [cluster] has none.

import { list } from "./api.js";
import { find, state } from "./dom.js";
import { count, words } from "./format.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

const TONES = { primary: "good", standby: "good", catching_up: "warn", lost: "bad" };

const nodeTable = new Table("#nodes", {
  key: (row) => [row.shard, row.node],
  empty: "This gateway is not part of a fleet.",
  columns: [
    ["Shard", (row) => row.shard, "title short"],
    ["Node", (row) => row.node, "title short"],
    ["Role", (row) => state(TONES[row.role], words(row.role))],
    ["Position", (row) => count(row.position), "number"],
    ["Limits", (row) => (row.limits_differ ? state("warn", "not the primary's") : "")],
    ["Members", (row) => row.members.join(", "), "prose"],
  ],
});

async function read() {
  const { rows, hasMore } = await list("cluster", 1000);
  find("nav [href='#fleet']").hidden = !rows.length;
  const isStale = rows.some((row) => row.stale);
  return { rows, hasMore, remark: isStale && "etcd is out of reach: these are as last known." };
}

export const nodes = new Source(read).feeds(nodeTable);

export const isInFleet = () => Boolean(nodes.latest?.rows.length);

export function fleetWarnings() {
  const rows = nodes.latest?.rows ?? [];
  if (rows.some((row) => row.stale)) return [[true, "bad", "etcd is out of reach."]];
  const has = (shard, role) => rows.some((row) => row.shard === shard && row.role === role);
  return [
    ...[...new Set(rows.map((row) => row.shard))].map((shard) => {
      if (!has(shard, "primary")) return [true, "bad", `Shard ${shard} has no primary.`];
      const isShort = !has(shard, "standby") && (has(shard, "lost") || has(shard, "catching_up"));
      return [isShort, "warn", `Shard ${shard} has no standby in sync.`];
    }),
    ...rows.map(({ node, role, limits_differ: differ }) => {
      return [differ && role !== "lost", "warn", `Node ${node} has other limits than its primary.`];
    }),
  ];
}
