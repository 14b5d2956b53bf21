import { requireOneClosedClass } from '../../../checks/classes';
import type { Chain, SparseRows } from '../../../model/chain';
import { classesOf } from '../../../model/classes';
import { exitRates, findEntry, largest } from '../../../model/rows';

/**
 * The discrete-time chain that is coupled. It has the model's stationary law, on the closed class
 * alone: transient states have probability 0, so no trajectory needs to start from one.
 */
export interface StepChain extends SparseRows {
  /** The model's number for each state. */
  original: Uint32Array;
  period: number;
  /** For a CTMC: steps in a unit of time. */
  rate?: number;
  lazy?: true;
}

/** A chance of staying that is smaller than this is what rounding left of 1 - exit / rate. */
const ROUNDING = 1e-14;

export function stepChainOf(chain: Chain): StepChain {
  const original = requireOneClosedClass(chain);
  const { size, rowStart, target, value } =
    original.length < chain.size ? renumbered(chain, original) : chain;
  const rows = { size, rowStart, target, value };
  if (chain.kind === 'dtmc') {
    const { period, closed } = classesOf(chain);
    return { ...rows, original, period: period[closed[0]] };
  }
  // The jump chain has another stationary law; the uniformised chain has the same.
  const exit = exitRates(rows);
  const rate = largest(exit) || 1;
  const stay = exit.map((leaving) => (1 - leaving / rate < ROUNDING ? 0 : 1 - leaving / rate));
  const uniformised = withStays(rows, rate, stay);
  const period = largest(stay) > 0 ? 1 : classesOf(uniformised).period[0];
  return { ...uniformised, original, period, rate };
}

/** (I + P)/2, which has the same stationary law, no period, and a self-loop at every state. */
export function lazyChain(chain: StepChain): StepChain {
  const rows = withStays(chain, 2, new Float64Array(chain.size).fill(0.5));
  return { ...chain, ...rows, period: 1, lazy: true, ...(chain.rate && { rate: 2 * chain.rate }) };
}

export function stayProbability(rows: SparseRows, state: number): number {
  const entry = findEntry(rows, state, state);
  return entry < 0 ? 0 : rows.value[entry];
}

export function largestDegree({ size, rowStart }: Pick<SparseRows, 'size' | 'rowStart'>): number {
  let most = 0;
  for (let state = 0; state < size; state++) most = Math.max(most, rowStart[state + 1] - rowStart[state]);
  return most;
}

/** Where each of `states` stands in that list. */
export function positionsOf(states: Uint32Array, size: number): Uint32Array {
  const position = new Uint32Array(size);
  for (let i = 0; i < states.length; i++) position[states[i]] = i;
  return position;
}

/** The rows of a closed set of states, numbered in the order given; targets keep their old order. */
export function renumbered({ size, rowStart, target, value }: SparseRows, states: Uint32Array): SparseRows {
  const position = positionsOf(states, size);
  const count = states.reduce((sum, state) => sum + rowStart[state + 1] - rowStart[state], 0);
  const rows = emptyRows(states.length, count);
  let next = 0;
  states.forEach((state, row) => {
    for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++) {
      rows.target[next] = position[target[entry]];
      rows.value[next++] = value[entry];
    }
    rows.rowStart[row + 1] = next;
  });
  return rows;
}

/** Divides every entry by `divisor`, and adds `stay` to the diagonal. */
function withStays({ size, rowStart, target, value }: SparseRows, divisor: number, stay: Float64Array) {
  const rows = emptyRows(size, rowStart[size] + size);
  let next = 0;
  const append = (to: number, probability: number): void => {
    if (probability === 0) return;
    rows.target[next] = to;
    rows.value[next++] = probability;
  };
  // An entry that underflowed would leave the graph disconnected.
  const divided = (entry: number): number => Math.max(value[entry] / divisor, Number.MIN_VALUE);
  for (let state = 0; state < size; state++) {
    const end = rowStart[state + 1];
    let entry = rowStart[state];
    for (; entry < end && target[entry] < state; entry++) append(target[entry], divided(entry));
    append(state, stay[state] + (entry < end && target[entry] === state ? divided(entry++) : 0));
    for (; entry < end; entry++) append(target[entry], divided(entry));
    rows.rowStart[state + 1] = next;
  }
  return { ...rows, target: rows.target.subarray(0, next), value: rows.value.subarray(0, next) };
}

function emptyRows(size: number, entries: number): SparseRows {
  const rowStart = new Uint32Array(size + 1);
  return { size, rowStart, target: new Uint32Array(entries), value: new Float64Array(entries) };
}
