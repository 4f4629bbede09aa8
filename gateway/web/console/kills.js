// The kill switch, and the kills in force.

import { call } from "./api.js";
import { isConfirmed } from "./confirm.js";
import { element, filledIn, find, showTable } from "./dom.js";
import { count } from "./format.js";

const SCOPE = ["member", "operator", "client", "symbol"];

function describe(kill) {
  const parts = SCOPE.filter((key) => kill[key]).map((key) => `${key} ${kill[key]}`);
  return parts.join(", ") || "everything";
}

/** Returns whether it is known to be in force. */
async function change(...request) {
  find("#kill-error").textContent = "";
  try {
    await call(...request);
    return true;
  } catch (error) {
    const doubt = error.status ? "" : ". The change may or may not be in force.";
    find("#kill-error").textContent = error.message + doubt;
    return false;
  }
}

async function kill(event) {
  event.preventDefault();
  const { everything, ...request } = filledIn(event.target);
  if (!everything && !SCOPE.some((key) => request[key])) {
    find("#kill-error").textContent = "Give a scope, or tick Everything.";
    return;
  }
  const consequence = "Orders and quotes are cancelled, and new ones refused until it is lifted.";
  if (!(await isConfirmed("Kill", describe(request), consequence))) return;
  if (await change("POST", "kills", request)) offerKillSwitch(true);
}

function liftButton(kill) {
  const button = element("button", "", "Lift…");
  button.onclick = async () => {
    const consequence = "New orders are accepted again. Those that were cancelled stay cancelled.";
    if (!(await isConfirmed("Lift the kill of", describe(kill), consequence))) return;
    await change("DELETE", `kills/${kill.id}`);
  };
  return button;
}

export function offerKillSwitch(mayChange) {
  const form = find("#kill-form").content.firstElementChild.cloneNode(true);
  const { scope, everything } = form.elements;
  everything.onchange = () => (scope.disabled = everything.checked);
  form.onsubmit = kill;
  find("#kill-switch").replaceChildren(...(mayChange ? [form] : []));
}

export function showKills(kills, mayChange) {
  const tone = (kill) => (kill.open_orders ? "bad" : "good");
  const columns = [
    ["Since", (kill) => new Date(kill.time).toLocaleString("en-GB"), "quiet"],
    ["Scope", describe],
    ["By", (kill) => kill.user],
    ["Reason", (kill) => kill.reason, "rest"],
    ["Still open", (kill) => element("span", tone(kill), count(kill.open_orders)), "number"],
    ["", (kill) => (kill.mayChange ? liftButton(kill) : "")],
  ];
  const rows = kills.map((kill) => ({ ...kill, mayChange })); // another user needs a redraw
  showTable("#kills", columns, rows, "No kill is in force.");
}
