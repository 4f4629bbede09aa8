// Exact amounts. The API's decimal strings become BigInts, in units of 10^-24.

const PLACES = 24;
const ONE = 10n ** BigInt(PLACES);
const grouped = new Intl.NumberFormat("en");

export function exact(text) {
  const parts = String(text).match(/^(-?\d+)(?:\.(\d*))?(?:e([-+]?\d{1,2}))?$/i);
  if (!parts) throw new Error(`${text} is not a number`);
  const [, whole, fraction = "", exponent = 0] = parts;
  const shift = PLACES + Number(exponent) - fraction.length;
  const [digits, power] = [BigInt(whole + fraction), 10n ** BigInt(Math.abs(shift))];
  return shift < 0 ? digits / power : digits * power;
}

export const compare = (a, b) => (a > b) - (a < b);
export const magnitude = (value) => (value < 0n ? -value : value);

/** Every digit that it has, with at least `places` decimals if it has any. */
export function written(value, places = 0) {
  const fraction = String(magnitude(value) % ONE)
    .padStart(PLACES, "0")
    .replace(/0+$/, "");
  const whole = grouped.format(magnitude(value) / ONE);
  return `${value < 0n ? "-" : ""}${whole}${fraction && `.${fraction.padEnd(places, "0")}`}`;
}

/** To the cent, with a half rounded away from zero. */
export function euros(value) {
  const cents = (magnitude(value) * 100n + ONE / 2n) / ONE;
  const sign = value < 0n && cents ? "-" : "";
  return `${sign}€${grouped.format(cents / 100n)}.${String(cents % 100n).padStart(2, "0")}`;
}
