// Signing in, and the poll.

import { call, list, token } from "./api.js";
import { SHOWN_BREAKS, showBreaks } from "./breaks.js";
import { find } from "./dom.js";
import { clock } from "./format.js";
import { offerKillSwitch, showKills } from "./kills.js";
import { showCompliance, showLimits, showSessions, showWarnings } from "./panels.js";
import { Refusals } from "./refusals.js";
import { search } from "./search.js";
import { Traffic } from "./traffic.js";

const POLL_MS = 1000;
const UNAUTHORIZED = 401;

const refusals = new Refusals();
let traffic = new Traffic();
let user = null;
let answeredAt = null;

function showUser(next, complaint = "") {
  user = next;
  find("#sign-in").hidden = Boolean(user);
  find("main").hidden = find("#account").hidden = find("#day").hidden = !user;
  find("#sign-in .error").textContent = complaint;
  find("#user").textContent = user ? user.name + (user.read_only ? " (read-only)" : "") : "";
  offerKillSwitch(user && !user.read_only);
}

function showOutage(cause) {
  const age = answeredAt ? ` What is shown dates from ${clock(answeredAt)}.` : "";
  const text = cause ? `${cause}.${age} Trying again.` : "";
  if (find("#outage").textContent !== text) find("#outage").textContent = text;
  find("#outage").hidden = !cause;
  find("main").classList.toggle("stale", Boolean(cause));
}

/** One request after another, so that the order loop never sees a burst. */
async function refresh() {
  if (!user) showUser(await call("GET", "me"));
  const status = await call("GET", "status");
  const freshRefusals = traffic.add(status);
  const sessions = await list("sessions");
  const editions = Object.values(status.editions).join(", ");
  find("#day").textContent = `Trading date ${status.trading_date} · ${editions}`;
  traffic.show();
  showWarnings(status, sessions);
  showSessions(sessions);
  const breaks = status.breaks_open ? await call("GET", `breaks?limit=${SHOWN_BREAKS}`) : [];
  showBreaks(breaks, status.breaks_open, !user?.read_only);
  showKills(status.kills ? await list("kills") : [], !user?.read_only);
  await refusals.update(freshRefusals);
  showLimits(await list("limits"));
  showCompliance(await list("market-making"));
}

async function poll() {
  const offered = token.get();
  try {
    if (offered && !document.hidden) {
      await refresh();
      answeredAt = Date.now();
      showOutage(null);
    } else {
      traffic = new Traffic(); // a chart has no place for the time that is missed
    }
  } catch (error) {
    traffic = new Traffic();
    showOutage(error.status === UNAUTHORIZED ? null : error.message);
    if (error.status === UNAUTHORIZED && token.get() === offered) {
      token.forget();
      showUser(null, "The gateway does not know that token.");
    }
  }
  setTimeout(poll, POLL_MS);
}

function signIn(secret) {
  token.set(secret);
  user = null;
}

/** A fragment is never sent to a server. It must not stay in the address bar either. */
function takeTokenFromAddress() {
  const [, secret] = location.hash.match(/^#token=(.+)/) ?? [];
  if (!secret) return;
  history.replaceState(null, "", location.pathname);
  signIn(new URLSearchParams(`token=${secret.replaceAll("+", "%2B")}`).get("token"));
}

find("#sign-in").onsubmit = (event) => {
  event.preventDefault();
  signIn(find("#token").value.trim());
  event.target.reset();
};
find("#sign-out").onclick = () => {
  token.forget();
  location.reload();
};
find("#search").onsubmit = search;
window.onhashchange = takeTokenFromAddress;

takeTokenFromAddress();
if (!token.get()) showUser(null);
poll();
