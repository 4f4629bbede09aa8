// The latest refusals, fetched by cursor.

import { list } from "./api.js";
import { showTable } from "./dom.js";
import { clock, party } from "./format.js";

const SHOWN = 50;
const COLUMNS = [
  ["Time", (row) => clock(row.time), "quiet"],
  ["Member", party],
  ["ClOrdID", (row) => row.id, "code"],
  ["Symbol", (row) => row.symbol],
  ["Reason", (row) => row.reason, "code"],
  ["Why", (row) => row.text.slice(row.reason.length + 1).trim(), "rest"],
];

export class Refusals {
  #rows = [];

  /** `fresh` is how many the counters have gained, or null if they have started again. */
  async update(fresh) {
    if (fresh === null) this.#rows = [];
    // In a flood, those that would scroll away at once are not asked for.
    const cursor = (this.#rows[0]?.serial ?? 0) + Math.max(0, fresh - SHOWN);
    const found = await list("rejects", { cursor }, 1);
    this.#rows = [...found.reverse(), ...this.#rows].slice(0, SHOWN);
    showTable("#refusals", COLUMNS, this.#rows, "Nothing has been refused.");
  }
}
