import type { SparseLaw, SparseRows } from './chain';

/** Each state's rate (or chance in one step) of moving to another state, found without subtraction. */
export function exitRates({ size, rowStart, target, value }: SparseRows): Float64Array {
  const exit = new Float64Array(size);
  for (let from = 0; from < size; from++) {
    let total = 0;
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      if (target[entry] !== from) total += value[entry];
    exit[from] = total;
  }
  return exit;
}

/** The position of the entry from one state to another, or -1. */
export function findEntry({ rowStart, target }: SparseRows, from: number, to: number): number {
  let [low, high] = [rowStart[from], rowStart[from + 1]];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (target[middle] < to) low = middle + 1;
    else high = middle;
  }
  return low < rowStart[from + 1] && target[low] === to ? low : -1;
}

/** Row `s` of the result lists the transitions into `s`. */
export function transpose({ size, rowStart, target, value }: SparseRows): SparseRows {
  const count = rowStart[size];
  const start = new Uint32Array(size + 1);
  for (let entry = 0; entry < count; entry++) start[target[entry] + 1]++;
  for (let state = 0; state < size; state++) start[state + 1] += start[state];
  const next = start.slice(0, size);
  const result = { size, rowStart: start, target: new Uint32Array(count), value: new Float64Array(count) };
  for (let from = 0; from < size; from++)
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      const at = next[target[entry]]++;
      result.target[at] = from;
      result.value[at] = value[entry];
    }
  return result;
}

/** Marks the states that some path from `sources` visits; paths end on entering a state in `stop`. */
export function reachable(rows: SparseRows, sources: Uint32Array, stop?: Uint8Array): Uint8Array {
  const { size, rowStart, target } = rows;
  const seen = new Uint8Array(size);
  const queue = new Uint32Array(size);
  let queued = 0;
  for (const source of sources) seen[(queue[queued++] = source)] = 1;
  for (let head = 0; head < queued; head++) {
    const from = queue[head];
    if (stop?.[from]) continue;
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      if (!seen[target[entry]]) seen[(queue[queued++] = target[entry])] = 1;
  }
  return seen;
}

export function denseLaw({ states, probabilities }: SparseLaw, size: number): Float64Array {
  const law = new Float64Array(size);
  states.forEach((state, index) => (law[state] += probabilities[index]));
  return law;
}

/** The largest of some values that are not negative. */
export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let index = 0; index < values.length; index++) most = Math.max(most, values[index]);
  return most;
}

/** Below this a double has under eight digits, and a move of any smaller chance is stored as 5e-324. */
export const FAINT = 1e-315;

export function hasFaintMove({ value }: SparseRows): boolean {
  for (let entry = 0; entry < value.length; entry++) if (value[entry] < FAINT) return true;
  return false;
}
