// Figures in words.

const NONE = "–";
const grouped = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });

export const count = (value) => (value == null ? NONE : grouped.format(value));
export const percent = (share) => (share == null ? NONE : `${Math.floor(100 * share + 1e-9)}%`);
export const clock = (time) => new Date(time).toLocaleTimeString("en-GB");
export const party = ({ member, operator }) => (operator ? `${member} / ${operator}` : member);

export function duration(ns) {
  if (ns == null) return NONE;
  return ns < 1e6 ? `${Math.round(ns / 1e3)} µs` : `${count(ns / 1e6)} ms`;
}
