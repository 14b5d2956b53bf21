import type { SparseRows } from '../../model/chain';
import { multiply, type Rational } from '../../model/rational';
import type { KnownNumber } from './context';

export type Rows = SparseRows & { exact?: Rational[] };

/** The rates of the CTMC that leaves each state at its own rate and then jumps by `jumps`. */
export function withHoldingRates(jumps: Rows, rates: readonly KnownNumber[]): Rows {
  const { size } = jumps;
  const rowStart = new Uint32Array(size + 1);
  const target: number[] = [];
  const value: number[] = [];
  const exact: Rational[] = [];
  for (const [state, rate] of rates.entries()) {
    for (let entry = jumps.rowStart[state]; entry < jumps.rowStart[state + 1]; entry++) {
      if (jumps.target[entry] === state || jumps.value[entry] * rate.value === 0) continue;
      target.push(jumps.target[entry]);
      value.push(jumps.value[entry] * rate.value);
      if (jumps.exact && rate.fraction) exact.push(multiply(jumps.exact[entry], rate.fraction));
    }
    rowStart[state + 1] = target.length;
  }
  const rows = { size, rowStart, target: Uint32Array.from(target), value: Float64Array.from(value) };
  return exact.length === value.length ? { ...rows, exact } : rows;
}
