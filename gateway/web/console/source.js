// What is polled. Each source fails alone, and feeds its own panels.

import { filledIn, find } from "./dom.js";
import { releaseHand } from "./hand.js";

const TURN_MS = 100;
const REST_FACTOR = 5; // a slow read is repeated less often
const LONGEST_REST_MS = 15_000;

const sources = [];

export class Source {
  latest = null;
  #read;
  #page;
  #panels = [];
  #dueAt = 0;
  #reading = null;

  /** With a `page`, it is read only while that is shown. */
  constructor(read, page) {
    [this.#read, this.#page] = [read, page];
    sources.push(this);
  }

  feeds(...panels) {
    this.#panels.push(...panels);
    return this;
  }

  /** The form's fields become `query` when it is submitted, and not as they are typed. */
  searchedBy(selector) {
    this.query = {};
    find(selector).onsubmit = (event) => {
      event.preventDefault();
      this.query = filledIn(event.target);
      this.#panels.forEach((panel) => panel.sortAfresh?.());
      releaseHand();
      this.refresh(true);
    };
    return this;
  }

  async refresh(isUrgent) {
    if (this.#page && find(`[data-page=${this.#page}]`).hidden) return;
    const began = performance.now();
    if (!isUrgent && (this.#reading || began < this.#dueAt)) return;
    const reading = (this.#reading = this.#read(this.query));
    const [outcome] = await Promise.allSettled([reading]);
    if (reading !== this.#reading) return; // a later read has overtaken it
    this.#reading = null;
    this.error = outcome.reason;
    if (this.error) return this.#panels.forEach((panel) => panel.fail(this.error));
    this.#dueAt = began + Math.min(REST_FACTOR * (performance.now() - began), LONGEST_REST_MS);
    this.latest = outcome.value;
    this.#panels.forEach((panel) => panel.show(this.latest));
  }
}

/** In turn, so that the order loop sees no burst. A slow one loses its hold on the rest. */
export async function refreshAll(isUrgent = false) {
  for (const source of sources) {
    await Promise.race([
      source.refresh(isUrgent),
      new Promise((done) => setTimeout(done, TURN_MS)),
    ]);
  }
}
