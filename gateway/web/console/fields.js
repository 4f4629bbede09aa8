// The fields of a dialog. Each has its `node` and its `input`.

import { readAmount } from "./amounts.js";
import { exact, written } from "./decimal.js";
import { element, fill } from "./dom.js";
import { capitalised } from "./format.js";

function field(name, label, input, style = "") {
  input.name = name;
  return { node: element("label", style, label, input), input };
}

/** `list` is the id of the names to suggest. */
export function text(name, label, { value, required = false, list, style } = {}) {
  const input = Object.assign(element("input"), { value: value ?? "", required, maxLength: 500 });
  Object.assign(input, { autocapitalize: "off", spellcheck: false });
  if (list) input.setAttribute("list", list);
  return field(name, label, input, style);
}

/** A field for each key of a scope. */
export function scopeFields(keys, given) {
  return keys.map((key) => text(key, capitalised(key), { value: given[key], list: `${key}s` }));
}

export const reason = (required) => text("reason", "Reason", { required, style: "long" });

/** Each option is a value and its label. */
export function choice(name, label, options, value, style) {
  const input = element("select", "", ...options.map(([key, shown]) => new Option(shown, key)));
  if (value) input.value = value;
  return field(name, label, input, style);
}

export function tick(name, label) {
  const input = Object.assign(element("input"), { type: "checkbox", name });
  return { node: element("label", "tick", input, label), input };
}

/** Says how it reads what is typed. `rules` returns readAmount's options. */
export function amount(name, label, rules, required = true) {
  const { node, input } = text(name, label, { required, style: "long" });
  const echo = element("output");
  const read = () => (input.value.trim() ? readAmount(input.value, rules()) : {});
  if (!rules().isSigned) input.inputMode = "decimal"; // that keypad has no minus
  input.oninput = () => {
    try {
      const { value, warning } = read();
      echo.className = warning ? "warn" : "";
      fill(echo, warning ?? (value && `Read as ${written(exact(value))}.`));
    } catch (error) {
      echo.className = "bad";
      fill(echo, error.message);
    }
  };
  node.append(echo);
  return { node, input, read };
}

export function offer({ node, input }, isOffered) {
  node.hidden = input.disabled = !isOffered;
}
