// The limits that can be overridden: each one's unit, and the keys of its scope.

import { exact, written } from "./decimal.js";
import { words } from "./format.js";

const PARTY = ["member", "operator"];
const PRODUCT = [...PARTY, "symbol", "underlying", "kind"];
const EXCHANGE = ["symbol", "underlying", "family"];

export const SCOPE = [...PRODUCT, "family"];
export const LIMITS = {
  max_order_lots: ["count", PRODUCT],
  max_order_value: ["euros", PRODUCT],
  max_position: ["count", PRODUCT],
  max_exposure: ["euros", PRODUCT],
  max_margin: ["euros", PARTY],
  max_loss: ["euros", PARTY],
  max_open_orders: ["count", PARTY],
  max_messages_per_second: ["count", PARTY],
  max_repeated_orders: ["count", PARTY],
  max_price_age_seconds: ["count", PARTY],
  collar_percent: ["percent", PARTY],
  block_collar_percent: ["percent", PARTY],
  sum_unanswered_quotes: ["flag", PARTY],
  max_lots: ["count", ["member", "family"]],
  max_nominal: ["euros", EXCHANGE],
  block_nominal: ["euros", EXCHANGE],
  hft_lots: ["count", EXCHANGE],
  price_filter_percent: ["percent", EXCHANGE],
  price_filter_minimum: ["price", EXCHANGE],
  fluctuation_limit: ["price", EXCHANGE],
  static_range_percent: ["percent", EXCHANGE],
  dynamic_range_percent: ["percent", EXCHANGE],
};

export const unitOf = (limit) => LIMITS[limit]?.[0];
export const limitName = (limit) => words(limit).replace(/^hft/, "HFT");

export function inUnits(limit, text) {
  const [unit, value] = [unitOf(limit), exact(text)];
  if (unit === "flag") return value ? "on" : "off";
  if (unit === "euros") return `€${written(value, 2)}`;
  return written(value) + (unit === "percent" ? "%" : "");
}
