// Building the page. Strings only ever become text nodes, so a client's text cannot be markup.

export const find = (selector) => document.querySelector(selector);

/** Line breaks and changes of writing direction are shown, not obeyed. */
export function visible(text) {
  return String(text).replace(/[\p{Cc}\p{Cf}]/gu, (c) => `\\u{${c.codePointAt(0).toString(16)}}`);
}

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.map((child) => (child instanceof Node ? child : visible(child ?? ""))));
  return node;
}

export function bar(share, tone = "") {
  const filled = element("span", tone);
  filled.style.width = `${100 * Math.min(share, 1)}%`;
  return element("span", "bar", filled);
}

const shown = new WeakMap();

/** Whether `data` differs from what `target` shows. Redrawing would lose a selection or a click. */
export function hasChanged(target, data) {
  const before = shown.get(target);
  shown.set(target, JSON.stringify(data));
  return shown.get(target) !== before;
}

/** Each column is a heading, a function from a row to its cell, and optionally a class. */
export function showTable(selector, columns, rows, whenEmpty) {
  const target = find(selector);
  if (!hasChanged(target, rows)) return;
  if (!rows.length) return target.replaceChildren(element("p", "quiet", whenEmpty));
  const heading = ([text, , style]) => element("th", style === "number" ? style : "", text);
  const cells = (row) => columns.map(([, read, style]) => element("td", style, read(row)));
  const head = element("thead", "", element("tr", "", ...columns.map(heading)));
  const body = element("tbody", "", ...rows.map((row) => element("tr", "", ...cells(row))));
  target.replaceChildren(element("table", "", head, body));
}

/** The fields that are enabled and not blank. */
export function filledIn(form) {
  const fields = [...new FormData(form)].map(([name, value]) => [name, value.trim()]);
  return Object.fromEntries(fields.filter(([, value]) => value));
}
