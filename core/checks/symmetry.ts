import type { Chain } from '../model/chain';
import { classesOf } from '../model/classes';
import { exitRates, findEntry } from '../model/rows';

/** Relative; what the matrix check lets pass in silence. */
const TOLERANCE = 1e-9;

/** Whether every state's column sums to what its row does, so that the uniform law is stationary. */
export function isBistochastic(chain: Chain): boolean {
  const { size, rowStart, target, value } = chain;
  const inflow = new Float64Array(size);
  for (let from = 0; from < size; from++)
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      if (target[entry] !== from) inflow[target[entry]] += value[entry];
  return exitRates(chain).every((exit, state) => Math.abs(inflow[state] - exit) <= TOLERANCE * exit);
}

/**
 * Whether detailed balance holds in every closed class. By Kolmogorov's criterion no law need be
 * solved for: a spanning tree fixes the only candidate, and the other edges test it.
 */
export function isReversible(chain: Chain): boolean {
  const { size, rowStart, target, value } = chain;
  const { closed, members, start } = classesOf(chain);
  const logWeight = new Float64Array(size).fill(NaN);
  const queue = new Uint32Array(size);
  let queued = 0;
  for (const index of closed) logWeight[(queue[queued++] = members[start[index]])] = 0;
  for (let head = 0; head < queued; head++) {
    const from = queue[head];
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      const to = target[entry];
      const back = findEntry(chain, to, from);
      if (back < 0) return false;
      const balanced = logWeight[from] + Math.log(value[entry]) - Math.log(value[back]);
      if (Number.isNaN(logWeight[to])) logWeight[(queue[queued++] = to)] = balanced;
      else if (Math.abs(logWeight[to] - balanced) > TOLERANCE + 1e-13 * Math.abs(balanced)) return false;
    }
  }
  return true;
}
