import { normalize } from '../linear/system';
import type { Factors } from './factor';
import type { Fronts } from './fronts';

type Visit = (first: number, size: number, pivots: number, stored: number) => void;

function forwards({ count, start, pivots }: Fronts, visit: Visit): void {
  for (let front = 0, stored = 0; front < count; front++) {
    const size = start[front + 1] - start[front];
    visit(start[front], size, pivots[front], stored);
    stored += size * pivots[front];
  }
}

function backwards({ count, start, pivots, entries }: Fronts, visit: Visit): void {
  for (let front = count - 1, stored = entries; front >= 0; front--) {
    const size = start[front + 1] - start[front];
    stored -= size * pivots[front];
    visit(start[front], size, pivots[front], stored);
  }
}

export function solveLeft({ fronts, lower, upper, outflow }: Factors, b: Float64Array): Float64Array {
  const { states } = fronts;
  const x = b.slice();
  forwards(fronts, (first, size, pivots, stored) => {
    for (let k = 0, row = stored; k < pivots; k++, row += size) {
      const visits = (x[states[first + k]] /= upper[row + k]);
      for (let j = k + 1; j < size; j++) x[states[first + j]] += visits * upper[row + j];
    }
  });
  backwards(fronts, (first, size, pivots, stored) => {
    for (let i = size - 1; i > 0; i--) {
      const [visits, row] = [x[states[first + i]], stored + i * pivots];
      for (let k = Math.min(i, pivots) - 1; k >= 0; k--) x[states[first + k]] += visits * lower[row + k];
    }
  });
  return x.map((visits, state) => visits / outflow[state]);
}

export function solveRight({ fronts, lower, upper, outflow }: Factors, b: Float64Array): Float64Array {
  const { states } = fronts;
  const h = b.map((rate, state) => rate / outflow[state]);
  forwards(fronts, (first, size, pivots, stored) => {
    for (let i = 1, row = stored + pivots; i < size; i++, row += pivots) {
      let sum = h[states[first + i]];
      for (let k = Math.min(i, pivots) - 1; k >= 0; k--) sum += lower[row + k] * h[states[first + k]];
      h[states[first + i]] = sum;
    }
  });
  backwards(fronts, (first, size, pivots, stored) => {
    for (let k = pivots - 1, row = stored + k * size; k >= 0; k--, row -= size) {
      let sum = h[states[first + k]];
      for (let j = k + 1; j < size; j++) sum += upper[row + j] * h[states[first + j]];
      h[states[first + k]] = sum / upper[row + k];
    }
  });
  return h;
}

/** A front is rescaled when one of its values passes 2 to this power. */
const RESCALE_EXPONENT = 16;
const EXPONENT_OF_ZERO = -(2 ** 30);

/**
 * The stationary law of a closed system. Its entries may differ by far more than a double can span,
 * so each carries a binary exponent, and each front is worked at the scale of its largest.
 * `smallest` is the least value met at such a scale.
 */
export function solveBalance({ fronts, lower, outflow }: Factors): { law: Float64Array; smallest: number } {
  const { states } = fronts;
  const halved = Float64Array.from({ length: 1076 }, (_, times) => 2 ** -times);
  const shrink = (value: number, times: number) => value * halved[Math.min(times, 1075)];
  const mantissa = new Float64Array(outflow.length);
  const exponent = new Int32Array(outflow.length);
  const local = new Float64Array(fronts.largest);
  let smallest = 1;
  backwards(fronts, (first, size, pivots, stored) => {
    let scale = size === pivots ? 0 : EXPONENT_OF_ZERO;
    for (let i = pivots; i < size; i++) scale = Math.max(scale, exponent[states[first + i]]);
    for (let i = 0; i < size; i++)
      local[i] = i < pivots ? 0 : shrink(mantissa[states[first + i]], scale - exponent[states[first + i]]);
    if (size === pivots) local[size - 1] = 1;

    for (let i = size - 1; i >= 0; i--) {
      if (i < pivots) {
        const power = Math.floor(Math.log2(local[i]));
        const isLost = !(power > -1000);
        exponent[states[first + i]] = isLost ? EXPONENT_OF_ZERO : scale + power;
        mantissa[states[first + i]] = isLost
          ? 0
          : power < 0
            ? local[i] / halved[-power]
            : shrink(local[i], power);
        if (power > RESCALE_EXPONENT) {
          for (let k = 0; k <= i; k++) local[k] = shrink(local[k], power);
          scale += power;
        }
      }
      const [value, row] = [local[i], stored + i * pivots];
      smallest = Math.min(smallest, value);
      for (let k = Math.min(i, pivots) - 1; k >= 0; k--) local[k] += value * lower[row + k];
    }
  });

  // From visits to time, before the exponents go: a state that is seldom entered may be slow to leave.
  let top = EXPONENT_OF_ZERO;
  for (let state = 0; state < outflow.length; state++) {
    const power = Math.floor(Math.log2(outflow[state]));
    mantissa[state] /= power < 0 ? outflow[state] / halved[-power] : shrink(outflow[state], power);
    top = Math.max(top, (exponent[state] -= power));
  }
  return { law: normalize(mantissa.map((value, state) => shrink(value, top - exponent[state]))), smallest };
}
