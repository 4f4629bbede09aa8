// The kill switch, close-only, and the kills in force.

import { list } from "./api.js";
import { ask, confirm } from "./dialog.js";
import { element, find } from "./dom.js";
import { reason, scopeFields, tick } from "./fields.js";
import { isInFleet } from "./fleet.js";
import { count, moment, OWNERS, scope } from "./format.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

const SCOPE = ["member", "operator", ...OWNERS, "client", "venue", "symbol", "underlying"];
const KILL = {
  title: "Kill",
  verb: "Kill",
  consequence: "Orders and quotes are cancelled, and new ones refused until it is lifted.",
};
const CLOSE_ONLY = {
  title: "Make close-only",
  verb: "Restrict",
  ending: " to closing",
  consequence:
    "Only what reduces a position passes or stays, until it is lifted. The rest is cancelled.",
  body: { close_only: true },
};

const covered = (kill) =>
  (scope(kill, SCOPE) || "everything") + (kill.fleet ? " on every shard" : "");

export const describeKill = (kill) =>
  `the ${kill.close_only ? "close-only" : "kill"} of ${covered(kill)}`;

function askForScope({ title, verb, ending = "", consequence, body }, given = {}) {
  const keys = scopeFields(SCOPE, given);
  const all = tick("everything", "Everything");
  all.input.onchange = () => keys.forEach(({ input }) => (input.disabled = all.input.checked));
  const reach = isInFleet() ? [tick("fleet", "On every shard")] : [];
  ask(title, [...keys, all, ...reach, reason(false)], ({ everything, ...kill }) => {
    if (kill.fleet) kill.fleet = true;
    if (!everything && !scope(kill, SCOPE)) throw new Error("Give a scope, or tick Everything.");
    const request = ["POST", "kills", { ...kill, ...body }];
    return { verb, object: covered(kill) + ending, consequence, request };
  });
}

export const makeCloseOnly = (given) => askForScope(CLOSE_ONLY, given);

function lift(kill) {
  confirm({
    verb: "Lift",
    object: describeKill(kill),
    consequence: "New orders are accepted again. Those that were cancelled stay cancelled.",
    request: ["DELETE", `kills/${kill.id}`],
  });
}

export const killTable = new Table("#kills", {
  key: (kill) => kill.id,
  name: describeKill,
  columns: [
    ["Scope", covered, "title"],
    ["Effect", (kill) => (kill.close_only ? "close-only" : "killed"), "title short"],
    ["Reason", (kill) => kill.reason, "prose"],
    ["Since", (kill) => moment(kill.time), "short"],
    ["By", (kill) => kill.user],
    [
      "Still open",
      (kill) => element("span", kill.open_orders ? "bad" : "good", count(kill.open_orders)),
      "number",
    ],
  ],
  actions: [["Lift", lift]],
});

export const kills = new Source(() => list("kills", 1000)).feeds(killTable);

find("#kill").onclick = () => askForScope(KILL);
find("#close-only").onclick = () => makeCloseOnly();
