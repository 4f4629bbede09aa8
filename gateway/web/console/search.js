// The search among live orders. It runs when asked, since it may walk the whole order table.

import { list } from "./api.js";
import { filledIn, find, showTable } from "./dom.js";
import { clock, count, party } from "./format.js";

const SHOWN = 100;
const COLUMNS = [
  ["ClOrdID", (order) => order.id, "code"],
  ["Client", (order) => order.client],
  ["Member", party],
  ["Symbol", (order) => order.symbol],
  ["Side", (order) => order.side],
  ["State", (order) => order.state],
  ["Price", (order) => order.price ?? "market", "number"],
  ["Filled", (order) => `${count(order.filled)} / ${count(order.quantity)}`, "number"],
];

export async function search(event) {
  event.preventDefault();
  find("#search .error").textContent = "";
  try {
    const orders = await list("orders", { ...filledIn(event.target), limit: SHOWN + 1 }, SHOWN + 1);
    showTable("#orders", COLUMNS, orders.slice(0, SHOWN), "No live order matches.");
    const more = orders.length > SHOWN ? ` These are the first ${SHOWN}: narrow the search.` : "";
    find("#orders-note").textContent = `As of ${clock(Date.now())}.${more}`;
  } catch (error) {
    find("#search .error").textContent = error.message;
  }
}
