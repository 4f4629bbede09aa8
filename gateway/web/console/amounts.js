// Reading a typed amount, in the English or the Spanish style.

const STYLES = [
  /^(\d+|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d{0,2}(?: \d{3})+)(?:\.(\d+))?$/,
  /^(\d+|[1-9]\d{0,2}(?:\.\d{3})+|[1-9]\d{0,2}(?: \d{3})+)(?:,(\d+))?$/,
];

function readIn(style, text) {
  const [, whole, fraction = ""] = text.match(style) ?? [];
  if (!whole) return null;
  const decimals = fraction.replace(/0+$/, "");
  return BigInt(whole.replace(/\D/g, "")) + (decimals && `.${decimals}`);
}

/**
 * Returns the `value` to send and, if the styles disagree, a `warning`. The English reading then
 * wins, as that is how the console writes. Throws if there is no reading.
 */
export function readAmount(typed, { isWhole = false, isSigned = false } = {}) {
  const [, minus, text] = typed
    .trim()
    .replace(/\s/g, " ")
    .match(/^([-−]?)(.*)$/);
  const sign = minus && "-";
  const [value, other] = new Set(STYLES.map((style) => readIn(style, text)).filter(Boolean));
  if (!value) throw new Error(`“${typed}” is not a number.`);
  if (sign && !isSigned) throw new Error(`“${typed}” must not be negative.`);
  if (isWhole && value.includes(".")) {
    throw new Error(
      `“${typed}” is not a whole number.${other ? ` For thousands, type ${other}.` : ""}`,
    );
  }
  const warning = other && `“${typed}” is read as ${sign}${value}, not as ${sign}${other}.`;
  return { value: sign + value, warning };
}
