// Figures in words.

const NONE = "–";
const grouped = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });

export const count = (value) => (value == null ? NONE : grouped.format(value));
export const percent = (share) => (share == null ? NONE : `${Math.floor(100 * share + 1e-9)}%`);
export const clock = (time) => new Date(time).toLocaleTimeString("en-GB");
export const OWNERS = ["customer", "account", "algorithm"];
export const party = (row) =>
  row.firm ? "the firm" : [row.member, row.operator, scope(row, OWNERS)].filter(Boolean).join(" / ");
export const words = (name) => name.replaceAll("_", " ");
export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

/** With its date, unless that is today. */
export function moment(time) {
  const day = (date) => date.toLocaleDateString("en-GB", { dateStyle: "medium" });
  return day(new Date(time)) === day(new Date())
    ? clock(time)
    : `${day(new Date(time))} ${clock(time)}`;
}

/** Those of `keys` that the row has, as in "member A001, symbol SAN". */
export function scope(row, keys) {
  return keys
    .filter((key) => row[key])
    .map((key) => (key === "firm" ? "the firm" : `${key} ${row[key]}`))
    .join(", ");
}

export function duration(ns) {
  if (ns == null) return NONE;
  return ns < 1e6 ? `${Math.round(ns / 1e3)} µs` : `${count(ns / 1e6)} ms`;
}
