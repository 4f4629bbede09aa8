// Signing in, and the poll.

import { get, token } from "./api.js";
import { showAttention } from "./attention.js";
import { fill, find } from "./dom.js";
import { isInFleet } from "./fleet.js";
import { clock } from "./format.js";
import { showPage } from "./pages.js";
import { showAges } from "./panel.js";
import { refreshAll } from "./source.js";
import { status, user } from "./status.js";
import "./market-making.js";
import "./orders.js";
import "./positions.js";
import "./refusals.js";
import "./traffic.js";

const POLL_MS = 1000;
const UNAUTHORIZED = 401;

let answeredAt = null;

function showUser(me, complaint = "") {
  user.name = me?.name;
  if (me) document.body.dataset.user = me.read_only ? "reader" : "writer";
  else delete document.body.dataset.user;
  fill(find("#sign-in .error"), complaint);
  fill(find("#user"), me?.name, me?.read_only ? " (read-only)" : "");
}

function showOutage(error) {
  const age = answeredAt ? ` It last answered at ${clock(answeredAt)}.` : "";
  fill(find("#outage"), error && `${error.message}.${age} Trying again.`);
}

async function refresh(isUrgent) {
  const offered = token.get();
  if (!offered || document.hidden) return;
  try {
    if (!user.name) showUser(await get("me"));
    await refreshAll(isUrgent);
    showAges();
    showAttention();
    // A standby has nothing else to show.
    if (status.error && !status.latest && isInFleet() && !location.hash) location.hash = "#fleet";
    if (status.error) throw status.error;
    if (!status.latest) return;
    const { trading_date: date, editions } = status.latest;
    fill(find("#day"), `Trading date ${date} · ${Object.values(editions).join(", ")}`);
    answeredAt = Date.now();
    showOutage(null);
  } catch (error) {
    showOutage(error.status === UNAUTHORIZED ? null : error);
    if (error.status === UNAUTHORIZED && token.get() === offered) {
      token.forget();
      find("dialog").close();
      showUser(null, "The gateway does not know that token.");
    }
  }
}

async function poll() {
  await refresh(false);
  setTimeout(poll, POLL_MS);
}

function signIn(secret) {
  token.set(secret);
  user.name = null;
}

/** A fragment is never sent to a server. It must not stay in the address bar either. */
function followAddress() {
  const [, secret] = location.hash.match(/^#token=(.+)/) ?? [];
  if (secret) {
    history.replaceState(null, "", location.pathname);
    signIn(new URLSearchParams(`token=${secret.replaceAll("+", "%2B")}`).get("token"));
  }
  showPage();
}

find("#sign-in").onsubmit = (event) => {
  event.preventDefault();
  signIn(find("#token").value.trim());
  event.target.reset();
  refresh(true);
};
find("#sign-out").onclick = () => {
  token.forget();
  location.reload();
};
window.onhashchange = () => {
  followAddress();
  refresh(true);
};
document.onvisibilitychange = () => {
  showAges();
  refresh(true);
};

followAddress();
poll();
