// The live orders, and cancelling or writing off one of them.

import { list } from "./api.js";
import { exact, written } from "./decimal.js";
import { confirm } from "./dialog.js";
import { count, party } from "./format.js";
import { Source } from "./source.js";
import { Table } from "./table.js";

const price = (order) => (order.price == null ? "market" : written(exact(order.price)));
const terms = (order) =>
  `${order.side} ${count(order.quantity)} ${order.symbol} at ${price(order)}`;
const route = (order) => `orders/${encodeURIComponent(order.gateway_id)}`;

export function describeOrder(order) {
  if (order.kind === "quote")
    return `both sides of quote ${order.id} of ${party(order)} in ${order.symbol}`;
  return `order ${order.id} of ${party(order)}, to ${terms(order)}`;
}

function cancel(order) {
  confirm({
    verb: "Cancel",
    object: describeOrder(order),
    consequence: "The venue is asked to cancel it. It may trade until the venue answers.",
    request: ["DELETE", route(order)],
  });
}

function writeOff(order) {
  confirm({
    verb: "Write off",
    object: describeOrder(order),
    consequence:
      "Check with the venue that it is gone. It stops counting against the limits, though a later fill still counts.",
    request: ["DELETE", `${route(order)}?force=true`],
  });
}

new Source((query) => list("orders", 100, query), "orders").searchedBy("#order-filter").feeds(
  new Table("#live", {
    key: (order) => [order.gateway_id, order.side],
    name: describeOrder,
    columns: [
      ["Order", terms, "title"],
      ["ClOrdID", (order) => order.id],
      ["Client", (order) => order.client],
      ["Member", party],
      ["State", (order) => order.state, "short"],
      ["Filled", (order) => count(order.filled), "number"],
    ],
    actions: [
      ["Write off", writeOff],
      ["Cancel", cancel],
    ],
    empty: "No live order matches.",
  }),
);
