// A section of a page, which says so when what it shows is not current.

import { element, fill, find } from "./dom.js";
import { clock } from "./format.js";
import { isHandBusy } from "./hand.js";

const OLD_MS = 5000;

const panels = [];

export class Panel {
  #draw;
  #note = element("span", "note");
  #remark = "";
  #shownAt = null;
  #fault = null;

  /** `draw` may return a remark for the heading. */
  constructor(selector, draw) {
    this.section = find(selector);
    this.#draw = draw;
    const heading = this.section.querySelector("h2");
    Object.assign(heading, { id: `${this.section.id}-heading`, tabIndex: -1 }).after(this.#note);
    this.section.setAttribute("aria-labelledby", heading.id);
    panels.push(this);
  }

  get isCurrent() {
    return Boolean(this.#shownAt) && !this.#fault;
  }

  show(data) {
    try {
      this.#remark = this.#draw(data) ?? "";
    } catch (error) {
      return this.fail(new Error(`This cannot be shown: ${error.message}`));
    }
    [this.#shownAt, this.#fault] = [Date.now(), null];
    this.showAge();
  }

  fail(error) {
    this.#fault = error.message;
    if (!isHandBusy()) this.section.hidden = false; // unknown is not the same as none
    this.showAge();
  }

  showAge() {
    const isOld = this.#shownAt && (this.#fault || Date.now() - this.#shownAt > OLD_MS);
    const parts = [
      this.#fault && `${this.#fault}.`,
      isOld && `As of ${clock(this.#shownAt)}.`,
      this.#remark,
    ];
    this.section.classList.toggle("stale", Boolean(this.#fault));
    if (!isHandBusy()) fill(this.#note, parts.filter(Boolean).join(" "));
  }
}

export const showAges = () => panels.forEach((panel) => panel.showAge());
