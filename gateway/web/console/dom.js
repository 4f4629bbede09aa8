// Building the page. Strings only ever become text nodes, so a client's text cannot be markup.

export const find = (selector) => document.querySelector(selector);

/** Line breaks and changes of writing direction are shown, not obeyed. */
function visible(text) {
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

export const state = (tone, text) => element("span", `state ${tone}`, text);

/** Leaves alone what is already so: rewriting loses a selection, and is announced again. */
export function fill(target, ...children) {
  const wanted = element("div", "", ...children);
  if (wanted.innerHTML !== target.innerHTML) target.replaceChildren(...wanted.childNodes);
}

/** The fields that are enabled and not blank. */
export function filledIn(form) {
  const fields = [...new FormData(form)].map(([name, value]) => [name, value.trim()]);
  return Object.fromEntries(fields.filter(([, value]) => value));
}
