// The question that comes before every change.

import { find, visible } from "./dom.js";

export function isConfirmed(verb, object, consequence) {
  const dialog = find("dialog");
  find("#question").textContent = visible(`${verb} ${object}?`);
  find("#consequence").textContent = consequence;
  find("#confirm").textContent = verb.split(" ")[0];
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "yes");
  });
}
