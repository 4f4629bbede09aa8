// A small line chart of one or two series. A null leaves a gap.

import { element, find } from "./dom.js";

export const POINTS = 60;
const STYLES = ["first", "second"];

function shape(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 4, 6, 10].find((step) => step * power >= value);
}

function line(values, top) {
  const start = POINTS - values.length + 1;
  const step = (value, at) =>
    value == null ? "" : `${values[at - 1] == null ? "M" : "L"}${start + at} ${1 - value / top}h0`;
  return values.map(step).join("");
}

/** The axis reaches at least `lowestTop`. */
export function showChart(selector, series, format, lowestTop) {
  const top = roundUp(Math.max(lowestTop, ...series.flat()));
  const plot = shape("svg", { viewBox: `1 0 ${POINTS - 1} 1`, preserveAspectRatio: "none" });
  plot.append(
    shape("path", { d: [0, 0.5, 1].map((y) => `M1 ${y}H${POINTS}`).join("") }),
    ...series.map((values, at) => shape("path", { class: STYLES[at], d: line(values, top) })),
  );
  const labels = [format(top), format(top / 2), 0].map((label) => element("span", "", label));
  find(selector).replaceChildren(element("div", "", ...labels), plot);
}
