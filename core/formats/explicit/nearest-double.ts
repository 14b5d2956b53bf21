/**
 * Correct rounding of long decimals without making a string. The product of the digits and the power
 * of ten is formed to about 95 bits as a sum of two doubles (Dekker 1971), and accepted only when
 * its error could not change the rounding.
 */

const LARGEST_POWER = 250;
/** Covers the digits after the 24th, which are dropped. */
const ERROR_BOUND = 2 ** -70;
const SPLITTER = 2 ** 27 + 1;
const TENTH_ERROR = -5.551115123125783e-18;

/** The powers of ten that a double holds exactly. */
const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

let powers: { high: Float64Array; low: Float64Array } | undefined;

/** What rounding took from `product`, which is `a * b`. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function tabulatePowers() {
  const high = new Float64Array(2 * LARGEST_POWER + 1);
  const low = new Float64Array(high.length);
  high[LARGEST_POWER] = 1;
  const extend = (from: number, to: number, factor: number, factorLow: number) => {
    const product = high[from] * factor;
    const rest = productError(high[from], factor, product) + high[from] * factorLow + low[from] * factor;
    high[to] = product + rest;
    low[to] = rest - (high[to] - product);
  };
  for (let step = 0; step < LARGEST_POWER; step++) {
    extend(LARGEST_POWER + step, LARGEST_POWER + step + 1, 10, 0);
    extend(LARGEST_POWER - step, LARGEST_POWER - step - 1, 0.1, TENTH_ERROR);
  }
  return { high, low };
}

/**
 * The double nearest to the digits of `head`, then the `tailDigits` digits of `tail`, times ten to
 * the `power`. The head has at most 9 digits and the tail 15. NaN where this method cannot be sure.
 */
export function nearestDouble(head: number, tail: number, tailDigits: number, power: number): number {
  const shifted = head * EXACT_POWERS[tailDigits];
  // Up to 15 digits are exact in a double, and one operation on exact operands rounds correctly.
  if (tailDigits <= 6 && Math.abs(power) < EXACT_POWERS.length)
    return power < 0 ? (shifted + tail) / EXACT_POWERS[-power] : (shifted + tail) * EXACT_POWERS[power];
  if (Math.abs(power) > LARGEST_POWER) return NaN;

  const remainder = productError(head, EXACT_POWERS[tailDigits], shifted) + tail;
  const digits = shifted + remainder;
  const digitsLow = remainder - (digits - shifted);

  powers ??= tabulatePowers();
  const scale = powers.high[power + LARGEST_POWER];
  const scaleLow = powers.low[power + LARGEST_POWER];
  const product = digits * scale;
  const rest = productError(digits, scale, product) + digits * scaleLow + digitsLow * scale;
  const doubt = product * ERROR_BOUND;
  const above = product + (rest + doubt);
  return above === product + (rest - doubt) ? above : NaN;
}
