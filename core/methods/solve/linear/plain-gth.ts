import { type Arithmetic, total } from './arithmetic';

/**
 * For the matrix M with the rates between some states, negated, off its diagonal, and each state's
 * whole exit rate on it.
 */
export interface Solves<V> {
  /** x M = b: the mean time in each state before leaving, after starting from b. */
  left(b: V): V;
  /** M h = b: from each state, the mean of what b accrues before leaving. */
  right(b: V): V;
}

export interface Eliminated<V> extends Solves<V> {
  /** Where no state has a way out: the law with x M = 0. */
  stationary(): V;
}

/**
 * Elimination after Grassmann, Taksar and Heyman (1985), in any arithmetic. States go in order; the
 * paths through each are added to the rates of the rest, and a pivot is the sum of a state's rates,
 * so nothing is ever subtracted. `rows` (without self-loops) and `exit` are consumed.
 */
export function plainGth<T>(
  arithmetic: Arithmetic<T>,
  rows: Map<number, T>[],
  exit: T[],
  spend?: (products: number) => void,
): Eliminated<T[]> {
  const { zero, one, add, multiply, divide } = arithmetic;
  const size = rows.length;
  const sources: number[][] = rows.map(() => []);
  rows.forEach((row, from) => row.forEach((_, to) => sources[to].push(from)));
  const pivots: T[] = [];
  // For each state, aligned with `sources`: the rate into it from a later state, over its pivot.
  const shares: T[][] = [];

  rows.forEach((pivotRow, state) => {
    const pivot = (pivots[state] = add(exit[state], total(arithmetic, [...pivotRow.values()])));
    sources[state] = sources[state].filter((from) => from > state);
    shares[state] = sources[state].map((from) => {
      spend?.(pivotRow.size + 1);
      const row = rows[from];
      const share = divide(row.get(state) ?? zero, pivot);
      row.delete(state);
      exit[from] = add(exit[from], multiply(share, exit[state]));
      pivotRow.forEach((rate, to) => {
        if (to === from) return;
        if (!row.has(to)) sources[to].push(from);
        row.set(to, add(row.get(to) ?? zero, multiply(share, rate)));
      });
      return share;
    });
  });

  const substituteBack = (x: T[]): T[] => {
    for (let state = size - 1; state >= 0; state--)
      sources[state].forEach((from, i) => (x[state] = add(x[state], multiply(x[from], shares[state][i]))));
    return x;
  };
  return {
    stationary() {
      const weights = substituteBack(rows.map((_, state) => (state === size - 1 ? one : zero)));
      const sum = total(arithmetic, weights);
      return weights.map((weight) => divide(weight, sum));
    },
    left(b) {
      const x = [...b];
      rows.forEach((row, state) => {
        x[state] = divide(x[state], pivots[state]);
        row.forEach((rate, to) => (x[to] = add(x[to], multiply(x[state], rate))));
      });
      return substituteBack(x);
    },
    right(b) {
      const h = [...b];
      for (let state = 0; state < size; state++)
        sources[state].forEach((from, i) => (h[from] = add(h[from], multiply(shares[state][i], h[state]))));
      for (let state = size - 1; state >= 0; state--) {
        rows[state].forEach((rate, to) => (h[state] = add(h[state], multiply(rate, h[to]))));
        h[state] = divide(h[state], pivots[state]);
      }
      return h;
    },
  };
}
