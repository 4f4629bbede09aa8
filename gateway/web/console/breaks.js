// The open breaks. The panel is there only while there are some.

import { call } from "./api.js";
import { isConfirmed } from "./confirm.js";
import { element, find, showTable } from "./dom.js";
import { count } from "./format.js";

export const SHOWN_BREAKS = 100;

function closeButton(row) {
  const button = element("button", "", "Close…");
  button.onclick = async () => {
    const consequence = "Reconcile with the venue first. Closing changes no position, and lifts any block.";
    if (!(await isConfirmed("Close", `break ${row.id}`, consequence))) return;
    find("#break-error").textContent = "";
    try {
      await call("DELETE", `breaks/${row.id}`);
    } catch (error) {
      find("#break-error").textContent = error.message;
    }
  };
  return button;
}

export function showBreaks(breaks, total, mayChange) {
  const columns = [
    ["Id", (row) => row.id, "quiet"],
    ["Since", (row) => new Date(row.time).toLocaleString("en-GB"), "quiet"],
    ["Venue", (row) => row.venue],
    ["Kind", (row) => row.kind, "code"],
    ["Member", (row) => row.member ?? "–"],
    ["Symbol", (row) => row.symbol ?? "–"],
    ["New orders", (row) => (row.blocks ? element("span", "bad", "refused") : "pass")],
    ["Latest text", (row) => row.text, "rest"],
    ["Times", (row) => count(row.count), "number"],
    ["", (row) => (row.mayChange ? closeButton(row) : "")],
  ];
  showTable("#breaks", columns, breaks.map((row) => ({ ...row, mayChange })), "");
  find("#breaks-note").textContent =
    total > SHOWN_BREAKS ? `the oldest ${SHOWN_BREAKS} of ${count(total)}` : "oldest first";
  find("#breaks-panel").hidden = !breaks.length;
}
