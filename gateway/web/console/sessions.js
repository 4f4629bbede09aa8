// The sessions, and the names in them that forms suggest.

import { list } from "./api.js";
import { fill, find, state } from "./dom.js";
import { count, words } from "./format.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

const MOST = 5000;
const STUCK = "stuck behind a gap";

/** Why a venue's new orders are refused, if they are. */
function trouble(session) {
  if (session?.role !== "venue") return null;
  return session.state !== "online" ? "not logged on" : session.gap_is_stuck && STUCK;
}

const tone = (s) => (trouble(s) ? "bad" : s.state === "online" ? "good" : "quiet");
const figure = (heading, key) => [heading, (s) => count(s[key]), "number"];

function suggest(selector, names) {
  fill(find(selector), ...[...new Set(names)].filter(Boolean).map((name) => new Option("", name)));
}

function suggestNames({ rows }) {
  const named = (role) => rows.filter((s) => s.role === role).map((s) => s.name);
  suggest(
    "#members",
    rows.map((s) => s.member),
  );
  suggest("#clients", named("client"));
  suggest("#venues", named("venue"));
}

export const sessions = new Source(() => list("sessions", MOST)).feeds(
  new Table("#sessions", {
    select(found) {
      suggestNames(found);
      return found;
    },
    key: (s) => [s.role, s.name],
    columns: [
      ["Session", (s) => s.name, "title"],
      ["Role", (s) => words(s.role)],
      ["Member", (s) => s.member],
      ["State", (s) => state(tone(s), trouble(s) === STUCK ? STUCK : words(s.state)), "short"],
      figure("Live orders", "live_orders"),
      figure("Reports waiting", "waiting_reports"),
      figure("Next in", "next_in"),
      figure("Next out", "next_out"),
      figure("Malformed", "messages_rejected"),
    ],
    empty: "There is no session.",
  }),
);

export function venueWarnings() {
  const troubled = sessions.latest?.rows.filter(trouble) ?? [];
  return troubled.map((venue) => [true, "bad", `Venue ${venue.name} is ${trouble(venue)}.`]);
}
