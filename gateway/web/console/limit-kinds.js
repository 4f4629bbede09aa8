// The limits that can be overridden: each one's unit, and the keys of its scope.

import { exact, written } from "./decimal.js";
import { words } from "./format.js";
import { LIMITS } from "./limit-rows.js"; // the gateway writes it, from its own table

export { LIMITS };
const KEYS = new Set(Object.values(LIMITS).flatMap((row) => row.scopes));
export const SCOPE = [...KEYS].filter((key) => key !== "firm"); // those that take a name

export const unitOf = (limit) => LIMITS[limit]?.unit;
export const limitName = (limit) => words(limit).replace(/^hft/, "HFT");

export function inUnits(limit, text) {
  const [unit, value] = [unitOf(limit), exact(text)];
  if (unit === "flag") return value ? "on" : "off";
  if (unit === "euros") return `€${written(value, 2)}`;
  return written(value) + (unit === "percent" ? "%" : "");
}
