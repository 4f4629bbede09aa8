// The panels that only show the present state.

import { bar, element, find, hasChanged, showTable } from "./dom.js";
import { count, party, percent } from "./format.js";

const SHOWN_LIMITS = 50;
const NEARLY_USED = 0.8;
const STALE_SECONDS = 60;

const isVenueAway = (session) => session.role === "venue" && session.state !== "online";
const words = (name) => name.replaceAll("_", " ");
const state = (tone, text) => element("span", `state ${tone}`, text);

export function showWarnings(status, sessions) {
  const warnings = [
    ...sessions.map((s) => [isVenueAway(s), "bad", `Venue ${s.name} is not logged on.`]),
    [status.journal_space_low, "bad", "The journal is out of space: new orders are refused."],
    [status.breaks_open, "bad", `Open breaks: ${status.breaks_open}. Positions may be wrong.`],
    [status.kills, "bad", `Kills in force: ${status.kills}.`],
    [status.blocked_parties, "warn", `Blocked for repeating an order: ${status.blocked_parties}.`],
    [status.overrides, "warn", `Overrides in force: ${status.overrides}.`],
    [status.reload_failed, "warn", "The last reload failed: the earlier configuration is in force."],
    [status.closes_are_stale, "warn", "The closes are the previous day's."],
    [status.feed_silence_seconds > STALE_SECONDS, "warn", "No price has arrived for over a minute."],
  ].filter(([applies]) => applies);
  const banners = warnings.map(([, tone, text]) => element("p", `banner ${tone}`, text));
  if (hasChanged(find("#warnings"), warnings)) find("#warnings").replaceChildren(...banners);
}

export function showSessions(sessions) {
  const tone = (s) => (s.state === "online" ? "good" : isVenueAway(s) ? "bad" : "quiet");
  const figure = (heading, key) => [heading, (s) => count(s[key]), "number"];
  const columns = [
    ["Session", (s) => s.name],
    ["Role", (s) => words(s.role)],
    ["Member", (s) => s.member],
    ["State", (s) => state(tone(s), words(s.state))],
    figure("Live orders", "live_orders"),
    figure("Reports waiting", "waiting_reports"),
    figure("Next in", "next_in"),
    figure("Next out", "next_out"),
    figure("Malformed", "messages_rejected"),
  ];
  showTable("#sessions", columns, sessions, "");
  find("#live-orders").textContent = count(sessions.reduce((total, s) => total + s.live_orders, 0));
}

export function showLimits(limits) {
  const rows = limits
    .map((row) => ({ ...row, share: Number(row.maximum) ? row.used / row.maximum : 1 }))
    .sort((a, b) => b.share - a.share)
    .slice(0, SHOWN_LIMITS);
  const tone = (share) => (share >= 1 ? "bad" : share >= NEARLY_USED ? "warn" : "");
  const columns = [
    ["Member", party],
    ["Limit", (row) => words(row.limit.replace(/^max_/, "").replace(/^hft/, "HFT"))],
    ["", (row) => bar(row.share, tone(row.share))],
    ["Used", (row) => `${count(row.used)} / ${count(row.maximum)}`, "number"],
  ];
  showTable("#limits", columns, rows, "No limit is in use.");
}

function standing(row) {
  if (!row.possible) return state("quiet", "no samples");
  if (row.compliant) return state("good", "complies");
  return row.reachable ? state("warn", "behind") : state("bad", "out of reach");
}

export function showCompliance(standings) {
  const columns = [
    ["Member", (row) => row.member],
    ["Contract", (row) => `${row.underlying} ${words(row.group)}`],
    ["Standing", standing],
    ["Credits", (row) => percent(row.possible ? row.credits / row.possible : null), "number"],
  ];
  showTable("#compliance", columns, standings, "No member is measured.");
}
