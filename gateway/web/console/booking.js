// The form that books a trade made elsewhere.

import { exact, written } from "./decimal.js";
import { ask } from "./dialog.js";
import { find } from "./dom.js";
import { amount, choice, reason, text } from "./fields.js";
import { count, party } from "./format.js";

export function describeTrade(trade) {
  const side = trade.change < 0 ? "sale" : "purchase";
  const price = trade.price == null ? "the last price" : written(exact(trade.price));
  return `a ${side} of ${count(Math.abs(trade.change))} ${trade.symbol} at ${price} for ${party(trade)}`;
}

export function bookTrade(given = {}) {
  const side = choice("side", "Side", [
    ["", ""],
    ["1", "Bought"],
    ["-1", "Sold"],
  ]);
  side.input.required = true;
  const lots = amount("lots", "Lots or shares", () => ({ isWhole: true }));
  const price = amount("price", "Price, if not the last", () => ({ isSigned: true }), false);
  const fields = [
    text("member", "Member", { value: given.member, required: true, list: "members" }),
    text("operator", "Operator, if any", { value: given.operator }),
    text("symbol", "Symbol", { value: given.symbol, required: true }),
    side,
    lots,
    price,
    reason(true),
  ];
  ask("Book a trade made elsewhere", fields, (typed) => {
    const [size, paid] = [lots.read(), price.read()];
    const change = typed.side * size.value;
    if (!change || !Number.isSafeInteger(change))
      throw new Error("Lots: give a number from 1, of at most 15 digits.");
    const { member, operator, symbol } = typed;
    const trade = { member, operator, symbol, change, price: paid.value, reason: typed.reason };
    return {
      verb: "Book",
      object: describeTrade(trade),
      warnings: [size.warning, paid.warning],
      consequence: "It changes the position that the limits count. Nothing is sent to a venue.",
      request: ["POST", "positions", trade],
    };
  });
}

find("#book").onclick = () => bookTrade();
