/**
 * Bounds over a range of a family's index k, which may have no end. Plain intervals know nothing of
 * k / (k + 1) there, so each value is also kept as k^power times a bounded factor.
 */
import { binaryInterval, type Interval, point, unaryInterval, widen } from '../../kernel/interval';
import type { BinaryFunction, UnaryFunction } from '../program';

export interface Scaled extends Interval {
  power: number;
  factor: Interval;
}

function scaled({ low, high }: Interval, power: number, factor: Interval): Scaled {
  return { low, high, power, factor };
}

export function unscaled(interval: Interval): Scaled {
  return scaled(interval, 0, interval);
}

export function indexValue(index: Interval): Scaled {
  return index.low >= 1 && index.low < index.high ? scaled(index, 1, point(1)) : unscaled(index);
}

export function unaryScaled(fn: UnaryFunction, a: Scaled): Scaled {
  const plain = unaryInterval(fn, a);
  if (a.power === 0) return unscaled(plain);
  if (fn !== 'neg' && fn !== 'abs' && fn !== 'sqrt') return unscaled(plain);
  return scaled(plain, fn === 'sqrt' ? a.power / 2 : a.power, unaryInterval(fn, a.factor));
}

export function binaryScaled(fn: BinaryFunction, a: Scaled, b: Scaled, index: Interval): Scaled {
  const plain = binaryInterval(fn, a, b);
  if (a.power === 0 && b.power === 0) return unscaled(plain);
  const over = (power: number, value: Scaled): Interval => times(value.factor, index, value.power - power);
  let power;
  let factor;
  if (fn === '+' || fn === '-') {
    power = Math.max(a.power, b.power);
    factor = binaryInterval(fn, over(power, a), over(power, b));
  } else if (fn === '*' || fn === '/') {
    power = fn === '*' ? a.power + b.power : a.power - b.power;
    factor = binaryInterval(fn, a.factor, b.factor);
  } else if (fn === '^' && b.low === b.high) {
    power = a.power * b.low;
    factor = binaryInterval(fn, a.factor, b);
  } else return unscaled(plain);
  // Sums and products of whole numbers stay exact, so that comparisons of them can be decided.
  if (fn !== '/' && power > 0) return scaled(plain, power, factor);
  const { low, high } = widen(times(factor, index, power), 4 * Number.EPSILON);
  const tight = { low: Math.max(low, plain.low), high: Math.min(high, plain.high) };
  return power === 0 ? unscaled(tight) : scaled(tight, power, factor);
}

function times(factor: Interval, index: Interval, power: number): Interval {
  if (power === 0) return factor;
  const [first, last] = [index.low ** power, index.high ** power];
  return binaryInterval('*', factor, power > 0 ? { low: first, high: last } : { low: last, high: first });
}
