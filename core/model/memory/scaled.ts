/**
 * Bounds over a range of a family's index k, which may have no end. Plain intervals know nothing of
 * k / (k + 1) or 2^k / (2^k + 1) there, so each value is also kept as e^(rate k) k^power times a bounded factor.
 */
import { binaryInterval, type Interval, isFalse, point, unaryInterval, widen } from '../../kernel/interval';
import { applyBinary } from '../evaluate';
import type { BinaryFunction, UnaryFunction } from '../program';

export interface Scaled extends Interval {
  rate: number;
  power: number;
  factor: Interval;
  /** Where the value is exactly linear in k, as an exponent must be. */
  line: Line | undefined;
}

interface Line {
  slope: number;
  offset: number;
}

/** Rates this close are one number rounded in two ways, as those of 9^k and 3^(2 k). */
const SAME_RATE = 8 * Number.EPSILON;
/** The relative rounding of e^x, for any x that does not overflow. */
const ROUNDING_OF_EXP = 1e-12;

function scaled({ low, high }: Interval, rate: number, power: number, factor: Interval, line?: Line): Scaled {
  return { low, high, rate, power, factor, line };
}

export function unscaled(interval: Interval): Scaled {
  return scaled(interval, 0, 0, interval);
}

export function indexValue(index: Interval): Scaled {
  return index.low >= 1 ? scaled(index, 0, 1, point(1), { slope: 1, offset: 0 }) : unscaled(index);
}

export function unaryScaled(fn: UnaryFunction, a: Scaled, index: Interval): Scaled {
  const plain = unaryInterval(fn, a);
  if (fn === 'exp') return exponential(Math.E, a, index) ?? unscaled(plain);
  if (isFlat(a) || (fn !== 'neg' && fn !== 'abs' && fn !== 'sqrt')) return unscaled(plain);
  const root = fn === 'sqrt' ? 2 : 1;
  const factor = unaryInterval(fn, a.factor);
  const line = fn === 'neg' ? lineOf('*', a, unscaled(point(-1))) : undefined;
  return scaled(plain, a.rate / root, a.power / root, factor, line);
}

export function binaryScaled(fn: BinaryFunction, a: Scaled, b: Scaled, index: Interval): Scaled {
  const plain = plainInterval(fn, a, b);
  const vanishes = fn === '*' && (isFalse(a.factor) || isFalse(b.factor));
  if (vanishes || (isFlat(a) && isFlat(b))) return unscaled(plain);
  if (fn === '^' && isConstant(a)) return exponential(a.low, b, index) ?? unscaled(plain);
  let rate;
  let power;
  let factor;
  if (fn === '+' || fn === '-') {
    const lead = (difference(a.rate, b.rate) || a.power - b.power) > 0 ? a : b;
    const over = (value: Scaled): Interval =>
      times(value.factor, index, difference(value.rate, lead.rate), value.power - lead.power);
    ({ rate, power } = lead);
    factor = binaryInterval(fn, over(a), over(b));
  } else if (fn === '*' || fn === '/') {
    rate = difference(a.rate, fn === '*' ? -b.rate : b.rate);
    power = fn === '*' ? a.power + b.power : a.power - b.power;
    factor = binaryInterval(fn, a.factor, b.factor);
  } else if (fn === '^' && isConstant(b)) {
    rate = a.rate * b.low;
    power = a.power * b.low;
    factor = binaryInterval(fn, a.factor, b);
  } else return unscaled(plain);
  // Exponentials soon overflow, and plain arithmetic on what is left of them means nothing.
  const isPlainSound = a.rate === 0 && b.rate === 0;
  // Sums and products of whole numbers stay exact, so that comparisons of them can be decided.
  if (isPlainSound && fn !== '/' && power > 0) return scaled(plain, 0, power, factor, lineOf(fn, a, b));
  const { low, high } = widen(times(factor, index, rate, power), 4 * Number.EPSILON);
  const tight = isPlainSound
    ? { low: Math.max(low, plain.low), high: Math.min(high, plain.high) }
    : { low, high };
  return rate === 0 && power === 0 ? unscaled(tight) : scaled(tight, rate, power, factor, lineOf(fn, a, b));
}

function isFlat({ rate, power }: Scaled): boolean {
  return rate === 0 && power === 0;
}

function isConstant(a: Scaled): boolean {
  return isFlat(a) && a.low === a.high;
}

/** Known operands give a known result, also under `mod` and `^`, or bounds would never close in on it. */
function plainInterval(fn: BinaryFunction, a: Interval, b: Interval): Interval {
  const value = a.low === a.high && b.low === b.high ? applyBinary(fn, a.low, b.low) : NaN;
  return Number.isFinite(value) ? point(value) : binaryInterval(fn, a, b);
}

function difference(a: number, b: number): number {
  return Math.abs(a - b) <= SAME_RATE * Math.abs(a) ? 0 : a - b;
}

function lineOf(fn: BinaryFunction, a: Scaled, b: Scaled): Line | undefined {
  if (!a.line && !b.line) return undefined;
  const left = isConstant(a) ? { slope: 0, offset: a.low } : a.line;
  const right = isConstant(b) ? { slope: 0, offset: b.low } : b.line;
  if (!left || !right) return undefined;
  const offset = applyBinary(fn, left.offset, right.offset);
  if (fn === '+' || fn === '-') return { slope: applyBinary(fn, left.slope, right.slope), offset };
  if (fn === '*' && left.slope === 0) return { slope: left.offset * right.slope, offset };
  const isMultiple = (fn === '*' || fn === '/') && right.slope === 0;
  return isMultiple ? { slope: applyBinary(fn, left.slope, right.offset), offset } : undefined;
}

/** A negative base gives either sign. */
function exponential(base: number, { line }: Scaled, index: Interval): Scaled | undefined {
  const size = line ? Math.abs(base) ** line.offset : NaN;
  const rate = line ? line.slope * Math.log(Math.abs(base)) : NaN;
  if (!(size > 1e-300 && size < 1e300 && Number.isFinite(rate))) return undefined;
  const factor = { low: base > 0 ? size : -size, high: size };
  return scaled(times(factor, index, rate, 0), rate, 0, factor);
}

function times(factor: Interval, index: Interval, rate: number, power: number): Interval {
  if (rate !== 0) return finiteInside(binaryInterval('*', factor, growthOver(index, rate, power)));
  if (power === 0) return factor;
  const [first, last] = [index.low ** power, index.high ** power];
  return binaryInterval('*', factor, power > 0 ? { low: first, high: last } : { low: last, high: first });
}

/** e^(rate k) k^power turns at most once. */
function growthOver({ low, high }: Interval, rate: number, power: number): Interval {
  const values = [low, high, Math.min(high, Math.max(low, -power / rate))].map((k) =>
    Math.exp(k === Infinity ? rate * k : rate * k + power * Math.log(k)),
  );
  const range = { low: Math.min(...values), high: Math.max(Number.MIN_VALUE, ...values) };
  return finiteInside(widen(range, ROUNDING_OF_EXP));
}

/** A value that overflows is still less than infinity. */
function finiteInside({ low, high }: Interval): Interval {
  return { low: Math.min(low, Number.MAX_VALUE), high: Math.max(high, -Number.MAX_VALUE) };
}
