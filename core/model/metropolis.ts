import type { SparseRows } from './chain';
import { findEntry } from './rows';

/**
 * The Hastings-Metropolis chain whose proposal is `rows` and whose stationary law is proportional to
 * exp(-energy): a move from x to y is accepted with probability min(1, π(y) q(y, x) / (π(x) q(x, y))).
 * A state of infinite energy is never entered, and accepts every move to a state of finite energy.
 */
export function metropolize(rows: SparseRows, energies: ArrayLike<number>): SparseRows {
  const { size } = rows;
  const rowStart = new Uint32Array(size + 1);
  const target = new Uint32Array(rows.rowStart[size] + size);
  const value = new Float64Array(target.length);
  let count = 0;
  for (let from = 0; from < size; from++) {
    let stay = 0;
    for (let entry = rows.rowStart[from]; entry < rows.rowStart[from + 1]; entry++) {
      const [to, proposed] = [rows.target[entry], rows.value[entry]];
      let accepted = 0;
      if (to !== from && energies[to] < Infinity) {
        const back = findEntry(rows, to, from);
        if (energies[from] === Infinity) accepted = proposed;
        else if (back >= 0) {
          const returning = rows.value[back] * Math.exp(energies[from] - energies[to]);
          // Rounding must neither open a self-loop where the flows balance nor close an unlikely move.
          accepted = returning < proposed * (1 - 1e-14) ? Math.max(returning, Number.MIN_VALUE) : proposed;
        }
      }
      stay += proposed - accepted;
      if (accepted > 0) [target[count], value[count++]] = [to, accepted];
    }
    if (stay > 0) {
      let at = count++;
      for (; at > rowStart[from] && target[at - 1] > from; at--)
        [target[at], value[at]] = [target[at - 1], value[at - 1]];
      [target[at], value[at]] = [from, stay];
    }
    rowStart[from + 1] = count;
  }
  return { size, rowStart, target: target.slice(0, count), value: value.slice(0, count) };
}

/** The law proportional to exp(-energy) on `states`, by position among them. */
export function gibbsLaw(energies: Float64Array, states: Uint32Array): Float64Array {
  const least = states.reduce((low, state) => Math.min(low, energies[state]), Infinity);
  const weights = Float64Array.from(states, (state) => Math.exp(least - energies[state]));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}
