// Whether a finger or the mouse is at work on the page. Meanwhile no row comes, goes or moves.

const AFTER_MS = 1500;
const LONGEST_PRESS_MS = 30_000; // in case its end is never seen

let busyUntil = 0;

const holdFor = (ms) => (busyUntil = performance.now() + ms);
const isOnButton = (event) => event.target.closest?.("main td button");

export const isHandBusy = () => performance.now() < busyUntil;
export const releaseHand = () => holdFor(0);

addEventListener(
  "pointerdown",
  (event) => event.target.closest?.("main") && holdFor(LONGEST_PRESS_MS),
);
addEventListener(
  "pointermove",
  (event) => !event.buttons && isOnButton(event) && holdFor(AFTER_MS),
);
addEventListener("touchmove", () => holdFor(AFTER_MS), { passive: true });
for (const end of ["pointerup", "pointercancel"]) {
  addEventListener(end, () => isHandBusy() && holdFor(AFTER_MS));
}
