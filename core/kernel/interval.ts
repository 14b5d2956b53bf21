/**
 * Interval arithmetic on doubles. An interval holds every value that an operation can give without a
 * fault. Rounding is monotone, so the ends need no widening where one basic operation makes them.
 */
import type { BinaryFunction, UnaryFunction } from '../model/program';

export interface Interval {
  low: number;
  high: number;
}

export const EVERYTHING: Interval = { low: -Infinity, high: Infinity };
export const TRUTH: Interval = { low: 0, high: 1 };
export const INT32: Interval = { low: -(2 ** 31), high: 2 ** 31 - 1 };

export function point(value: number): Interval {
  return { low: value, high: value };
}

export function hull(a: Interval, b: Interval): Interval {
  return { low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) };
}

export function within(inner: Interval, outer: Interval): boolean {
  return inner.low >= outer.low && inner.high <= outer.high;
}

export function contains({ low, high }: Interval, value: number): boolean {
  return low <= value && value <= high;
}

export function isBounded(interval: Interval): boolean {
  return Number.isFinite(interval.low) && Number.isFinite(interval.high);
}

export function isTrue(interval: Interval): boolean {
  return !contains(interval, 0);
}

export function isFalse({ low, high }: Interval): boolean {
  return low === 0 && high === 0;
}

/** For results of several roundings, and of library functions that are not proven monotone. */
export function widen({ low, high }: Interval, share = 1e-14): Interval {
  return { low: low * (low > 0 ? 1 - share : 1 + share), high: high * (high > 0 ? 1 + share : 1 - share) };
}

function span(...ends: number[]): Interval {
  return ends.some(Number.isNaN) ? EVERYTHING : { low: Math.min(...ends), high: Math.max(...ends) };
}

function corners(a: Interval, b: Interval, apply: (x: number, y: number) => number): Interval {
  return span(apply(a.low, b.low), apply(a.low, b.high), apply(a.high, b.low), apply(a.high, b.high));
}

function verdict(always: boolean, never: boolean): Interval {
  return always ? point(1) : never ? point(0) : TRUTH;
}

export function unaryInterval(fn: UnaryFunction, a: Interval): Interval {
  const positive = { low: Math.max(a.low, 0), high: Math.max(a.high, 0) };
  switch (fn) {
    case 'neg':
      return span(-a.low, -a.high);
    case 'not':
      return verdict(isFalse(a), isTrue(a));
    case 'abs':
      return { low: Math.max(0, a.low, -a.high), high: Math.max(-a.low, a.high) };
    case 'floor':
    case 'ceil':
      return span(Math[fn](a.low), Math[fn](a.high));
    case 'sqrt':
      return span(Math.sqrt(positive.low), Math.sqrt(positive.high));
    case 'exp':
      return widen(span(Math.exp(a.low), Math.exp(a.high)));
    case 'log':
      return widen(span(Math.log(positive.low), Math.log(positive.high)));
  }
}

export function binaryInterval(fn: BinaryFunction, a: Interval, b: Interval): Interval {
  switch (fn) {
    case '+':
      return span(a.low + b.low, a.high + b.high);
    case '-':
      return span(a.low - b.high, a.high - b.low);
    case '*':
      // Zero times infinity is a fault, and zero times anything near it is 0.
      return corners(a, b, (x, y) => (x === 0 || y === 0 ? 0 : x * y));
    case '/':
      return contains(b, 0) ? EVERYTHING : corners(a, b, (x, y) => x / y);
    case 'div':
      return unaryInterval('floor', binaryInterval('/', a, b));
    case 'mod':
      if (a.low >= 0 && a.high < b.low) return a;
      return { low: Math.min(0, b.low), high: Math.max(0, b.high) };
    case '^':
      return powerInterval(a, b);
    case 'min':
    case 'max':
      return span(Math[fn](a.low, b.low), Math[fn](a.high, b.high));
    case 'and':
      return verdict(isTrue(a) && isTrue(b), isFalse(a) || isFalse(b));
    case 'or':
      return verdict(isTrue(a) || isTrue(b), isFalse(a) && isFalse(b));
    case '<':
      return verdict(a.high < b.low, a.low >= b.high);
    case '<=':
      return verdict(a.high <= b.low, a.low > b.high);
    case '>':
      return binaryInterval('<', b, a);
    case '>=':
      return binaryInterval('<=', b, a);
    case '==':
      return verdict(a.low === b.high && a.high === b.low, a.high < b.low || b.high < a.low);
    case '!=':
      return unaryInterval('not', binaryInterval('==', a, b));
  }
}

function powerInterval(base: Interval, exponent: Interval): Interval {
  if (base.low > 0 || (base.low === 0 && exponent.low >= 0)) return widen(corners(base, exponent, Math.pow));
  if (exponent.low !== exponent.high || !Number.isInteger(exponent.low) || exponent.low < 0)
    return EVERYTHING;
  return widen(corners(exponent.low % 2 === 0 ? unaryInterval('abs', base) : base, exponent, Math.pow));
}

/** Whether the operation can make a NaN of operands that are not NaN. */
export function mayBeNaN(fn: BinaryFunction, a: Interval, b: Interval): boolean {
  switch (fn) {
    case '+':
    case '-':
      return !isBounded(a) && !isBounded(b);
    case '*':
      return (contains(a, 0) && !isBounded(b)) || (contains(b, 0) && !isBounded(a));
    case '/':
    case 'div':
      return (contains(a, 0) && contains(b, 0)) || (!isBounded(a) && !isBounded(b));
    case 'mod':
      return !isBounded(a) || !isBounded(b);
    case '^':
      return !isBounded(b) || (a.low < 0 && !(b.low === b.high && Number.isInteger(b.low)));
    default:
      return false;
  }
}
