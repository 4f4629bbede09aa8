// A panel of rows. They are updated in place, so focus, selection and buttons outlive a refresh.

import { element, fill } from "./dom.js";
import { count } from "./format.js";
import { isHandBusy } from "./hand.js";
import { Panel } from "./panel.js";

const SHOWN = 100;

const tables = [];

/** The roles are explicit because a phone's layout makes browsers forget them. */
const part = (tag, role, ...rest) => Object.assign(element(tag, ...rest), { role });

function attempt(read, row, otherwise) {
  try {
    return read(row);
  } catch {
    return otherwise;
  }
}

export class Table extends Panel {
  total = 0;
  #options;
  #lines = new Map();
  #body = part("tbody", "rowgroup", "");
  #table;
  #empty;
  #keepsOrder = false;

  /**
   * select:  from the source's data to { rows, hasMore, remark }
   * key:     what identifies a row, and `name` what a screen reader calls it
   * columns: each a heading, a function from a row to its cell, and optionally classes
   * actions: each a label, a function of the row, and optionally a test of whether it applies
   * empty:   what to say of no rows. Without it the panel then hides
   */
  constructor(selector, options) {
    super(selector, (data) => this.#draw(options.select?.(data) ?? data));
    this.#options = { actions: [], ...options };
    const headings = options.columns.map(([text, , style = ""]) => {
      return part("th", "columnheader", style.includes("number") ? "number" : "", text);
    });
    if (options.actions)
      headings.push(part("th", "columnheader", "changes", element("span", "unseen", "Actions")));
    const head = part("thead", "rowgroup", "", part("tr", "row", "", ...headings));
    this.#table = Object.assign(part("table", "table", "", head, this.#body), { hidden: true });
    this.#table.setAttribute("aria-labelledby", `${this.section.id}-heading`);
    this.#empty = element("p", "quiet");
    this.section.append(this.#table, this.#empty);
    tables.push(this);
  }

  sortAfresh() {
    this.#keepsOrder = false;
  }

  #draw({ rows, hasMore, remark }) {
    const { key, actions, empty } = this.#options;
    const wanted = new Map();
    rows.slice(0, SHOWN).forEach((row, at) => {
      const id = JSON.stringify(attempt(key, row, null));
      wanted.set(wanted.has(id) ? `${id} ${at}` : id, row);
    });
    this.total = rows.length;
    if (!isHandBusy() || (!this.isCurrent && !this.#lines.size)) {
      this.#arrange([...wanted.keys()]);
      this.#keepsOrder = actions.length > 0;
      this.#table.hidden = !rows.length;
      this.section.hidden = !rows.length && !empty;
      fill(this.#empty, rows.length ? "" : empty);
    }
    for (const [id, line] of this.#lines) {
      line.node.classList.toggle("gone", !wanted.has(id));
      if (wanted.has(id)) this.#update(line, wanted.get(id));
    }
    const among =
      hasMore && rows.length <= SHOWN
        ? "; there are more"
        : ` of ${hasMore ? "over " : ""}${count(rows.length)}`;
    const bound = (hasMore || rows.length > SHOWN) && `Showing ${wanted.size}${among}.`;
    return [remark, bound].filter(Boolean).join(" ");
  }

  /** Rows with buttons keep their places, and new ones go last. */
  #arrange(ids) {
    for (const [id, { node }] of this.#lines) {
      if (ids.includes(id)) continue;
      if (node.contains(document.activeElement))
        this.section.querySelector("h2").focus({ preventScroll: true });
      node.remove();
      this.#lines.delete(id);
    }
    ids.forEach((id, at) => {
      if (!this.#lines.has(id)) this.#lines.set(id, this.#newLine());
      const [{ node }, occupant] = [this.#lines.get(id), this.#body.children[at] ?? null];
      if (!this.#keepsOrder && node !== occupant) this.#body.insertBefore(node, occupant);
      else if (!node.parentNode) this.#body.append(node);
    });
  }

  #newLine() {
    const { columns, actions } = this.#options;
    const line = {};
    line.cells = columns.map(([heading, , style]) => {
      const cell = part("td", "cell", style);
      cell.dataset.heading = heading;
      return cell;
    });
    line.buttons = actions.map(([label, act]) => {
      return Object.assign(element("button", "", `${label}…`), { onclick: () => act(line.row) });
    });
    line.node = part("tr", "row", "", ...line.cells);
    if (actions.length)
      line.node.append(part("td", "cell", "changes", element("div", "buttons", ...line.buttons)));
    return line;
  }

  #update(line, row) {
    const { columns, actions, name } = this.#options;
    line.row = row;
    columns.forEach(([, read], at) => fill(line.cells[at], attempt(read, row, "unreadable")));
    actions.forEach(([label, , applies = () => true], at) => {
      line.buttons[at].hidden = !attempt(applies, row, false);
      line.buttons[at].ariaLabel = `${label}: ${attempt(name, row, "")}`;
    });
  }
}

export const sortAllAfresh = () => tables.forEach((table) => table.sortAfresh());
