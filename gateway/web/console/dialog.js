// Every change: its form if it has one, then a question, then the request and what came of it.

import { change } from "./api.js";
import { fill, filledIn, find } from "./dom.js";
import { releaseHand } from "./hand.js";
import { refreshAll } from "./source.js";

const OUTCOME_MS = 8000;
const SERVER_ERROR = 500;

const dialog = find("dialog");
const form = find("dialog form");
let outcomeTimer;

function announce(text, tone) {
  find("#outcome").className = `banner ${tone}`;
  fill(find("#outcome"), text);
  clearTimeout(outcomeTimer);
  outcomeTimer = setTimeout(() => fill(find("#outcome")), OUTCOME_MS);
}

function showStep(isForm, heading, { consequence, warnings = [] } = {}) {
  find("#fields").hidden = find("#review").hidden = !isForm;
  find("#confirm").hidden = isForm;
  fill(find("#question"), heading);
  fill(find("#consequence"), consequence);
  fill(find("#readings"), warnings.filter(Boolean).join(" "));
  fill(find("#complaint"));
  if (!dialog.open) dialog.showModal();
}

function setSending(isSending) {
  find("#confirm").ariaDisabled = find("#back").ariaDisabled = isSending;
}

const isSending = () => find("#confirm").ariaDisabled === "true";

dialog.addEventListener("cancel", (event) => isSending() && event.preventDefault());

async function send({ verb, object, request, setback }, goBack) {
  setSending(true);
  try {
    const { isWaiting, data } = await change(...request);
    const undone = !isWaiting && (await setback?.());
    dialog.close();
    if (undone) announce(undone, "bad");
    else if (isWaiting)
      announce(`Not yet in force. A second person must approve: ${verb} ${object}.`, "warn");
    else if (data?.published === false)
      announce(`On this shard only, until etcd is back: ${verb} ${object}.`, "bad");
    else if (data?.unconfirmed?.length)
      announce(`Not confirmed by shard ${data.unconfirmed.join(", ")}: ${verb} ${object}.`, "bad");
    else announce(`Done: ${verb} ${object}.`, "good");
  } catch (error) {
    const isInDoubt = !error.status || error.status >= SERVER_ERROR;
    const doubt = isInDoubt
      ? ". The change may or may not be in force: look before you repeat it."
      : "";
    goBack?.();
    fill(find("#complaint"), error.message + doubt);
    if (!dialog.open) announce(error.message + doubt, "bad");
  }
  setSending(false);
  releaseHand();
  refreshAll(true);
}

/**
 * A proposal is { verb, object, consequence, request }. It may have `warnings`, and a `setback`
 * that looks afterwards and says so if the change has not lasted.
 */
export function confirm(proposal, goBack) {
  if (isSending()) return;
  showStep(false, `${proposal.verb} ${proposal.object}?`, proposal);
  fill(find("#confirm"), proposal.verb);
  find("#back").onclick = () => isSending() || (goBack ? goBack() : dialog.close());
  find("#back").focus();
  // The second half of a double click belongs to the button that was here before.
  find("#confirm").onclick = (event) => event.detail > 1 || isSending() || send(proposal, goBack);
}

/** `propose` makes a proposal of what is filled in, or throws to say what is wrong with it. */
export function ask(title, fields, propose) {
  if (isSending()) return;
  const showForm = () => {
    showStep(true, title);
    find("#back").onclick = () => dialog.close();
    const isOpen = ({ input }) => input.required && !input.value && !input.disabled;
    (fields.find(isOpen) ?? fields[0]).input.focus();
  };
  find("#fields").replaceChildren(...fields.map((field) => field.node));
  form.onsubmit = (event) => {
    event.preventDefault();
    try {
      confirm(propose(filledIn(form)), showForm);
    } catch (error) {
      fill(find("#complaint"), error.message);
    }
  };
  showForm();
}
