// The sessions, and the names in them that forms suggest.

import { list } from "./api.js";
import { fill, find, state } from "./dom.js";
import { count, words } from "./format.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

const MOST = 5000;

export const isVenueAway = (session) => session.role === "venue" && session.state !== "online";

const tone = (s) => (s.state === "online" ? "good" : isVenueAway(s) ? "bad" : "quiet");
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
      ["State", (s) => state(tone(s), words(s.state)), "short"],
      figure("Live orders", "live_orders"),
      figure("Reports waiting", "waiting_reports"),
      figure("Next in", "next_in"),
      figure("Next out", "next_out"),
      figure("Malformed", "messages_rejected"),
    ],
    empty: "There is no session.",
  }),
);
