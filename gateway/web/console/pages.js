// Which page is shown. The address's fragment names it.

import { releaseHand } from "./hand.js";
import { sortAllAfresh } from "./table.js";

const pages = [...document.querySelectorAll("[data-page]")];

export function showPage() {
  const shown = pages.find((page) => `#${page.dataset.page}` === location.hash) ?? pages[0];
  for (const page of pages) page.hidden = page !== shown;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${shown.dataset.page}` ? "page" : null;
  }
  scrollTo(0, 0);
  sortAllAfresh();
  releaseHand();
}
