// The form that overrides a limit, and the overrides in force.

import { list } from "./api.js";
import { ask, confirm } from "./dialog.js";
import { find } from "./dom.js";
import { amount, choice, offer, reason, scopeFields } from "./fields.js";
import { moment, scope } from "./format.js";
import { inUnits, limitName, LIMITS, SCOPE, unitOf } from "./limit-kinds.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

const MINUTES = [
  [15, "15 minutes"],
  [60, "1 hour"],
  [240, "4 hours"],
  [720, "12 hours"],
  [10_080, "7 days"],
];
const UNITS = { euros: "in euros", percent: "in percent", flag: "1 for on, 0 for off" };

export function describeOverride(row) {
  return `${limitName(row.limit)} to ${inUnits(row.limit, row.value)} for ${scope(row, [...SCOPE, "firm"])}`;
}

/** `given` fills in the limit and its scope, and may have its present `maximum`. */
export function overrideLimit(given = {}) {
  const names = Object.keys(LIMITS).map((key) => [key, limitName(key)]);
  const limit = choice("limit", "Limit", names, given.limit);
  const keys = scopeFields(SCOPE, given);
  const unit = () => unitOf(limit.input.value);
  const value = amount("value", "New value", () => ({
    isWhole: ["count", "flag"].includes(unit()),
  }));
  limit.input.onchange = () => {
    keys.forEach((key) => offer(key, LIMITS[limit.input.value].scopes.includes(key.input.name)));
    value.node.firstChild.data = ["New value", UNITS[unit()]].filter(Boolean).join(", ");
    value.input.oninput();
  };
  limit.input.onchange();
  const fields = [limit, choice("minutes", "For", MINUTES, 60), ...keys, value, reason(true)];
  ask("Override a limit", fields, ({ minutes, ...typed }) => {
    if (!scope(typed, SCOPE)) throw new Error("Give a scope.");
    const [reading, expires] = [value.read(), new Date(Date.now() + minutes * 60_000)];
    const body = { ...typed, value: reading.value, expires };
    const isAsGiven =
      given.maximum &&
      ["limit", ...SCOPE].every((key) => (given[key] ?? "") === (typed[key] ?? ""));
    const present = isAsGiven ? `It is now ${inUnits(given.limit, given.maximum)}. ` : "";
    return {
      verb: "Set",
      object: describeOverride(body),
      warnings: [reading.warning],
      consequence: `${present}The override ends at ${moment(expires)}, or when it is lifted.`,
      request: ["POST", "overrides", body],
    };
  });
}

export const nameOverride = (row) => `the override of ${describeOverride(row)}`;

function lift(row) {
  confirm({
    verb: "Lift",
    object: nameOverride(row),
    consequence: "The limit that it replaced applies again.",
    request: ["DELETE", `overrides/${row.id}`],
  });
}

export const overrides = new Source(() => list("overrides", 1000)).feeds(
  new Table("#overrides", {
    select: (found) => ({ ...found, rows: found.rows.toReversed() }),
    key: (row) => row.id,
    name: nameOverride,
    columns: [
      ["Scope", (row) => scope(row, [...SCOPE, "firm"]), "title"],
      ["Limit", (row) => limitName(row.limit), "title"],
      ["Reason", (row) => row.reason, "prose"],
      ["Value", (row) => inUnits(row.limit, row.value), "number"],
      ["Until", (row) => moment(row.expires), "short"],
      ["By", (row) => row.user],
    ],
    actions: [["Lift", lift]],
    empty: "No override is in force.",
  }),
);

find("#override").onclick = () => overrideLimit();
