import type { SparseRows } from '../../../model/chain';
import { exitRates, largest } from '../../../model/rows';

/**
 * Some states of a chain: the rates among them, and from each to all other states. Self-loops may
 * be present and mean nothing. Targets need not ascend.
 */
export interface System extends SparseRows {
  exit: Float64Array;
  /** Each state's whole rate of moving, `exit` included. */
  outflow: Float64Array;
  /** No state has a way out, and all communicate. In any other system every state can get out. */
  isClosed: boolean;
  /** An order that jumps may tend to follow, if not that of the states' numbers. */
  ranking?: Ranking;
}

/** Ranks are whole numbers below `count`, and may tie. */
export interface Ranking {
  count: number;
  of(state: number): number;
}

export function systemOf(rows: SparseRows, exit = new Float64Array(rows.size)): System {
  const { size, rowStart, target, value } = rows;
  const outflow = exitRates(rows);
  for (let state = 0; state < size; state++) outflow[state] += exit[state];
  return { size, rowStart, target, value, exit, outflow, isClosed: largest(exit) === 0 };
}

/** Cuts systems out of one chain, each at a cost in proportion to its own size. */
export class Restrictor {
  private position?: Int32Array;

  constructor(private readonly rows: SparseRows) {}

  /** State `i` of the system is `states[i]`; they ascend. */
  restrict(states: Uint32Array): System {
    const { size, rowStart, target, value } = this.rows;
    const exit = new Float64Array(states.length);
    if (states.length === size) return systemOf(this.rows, exit);

    const position = (this.position ??= new Int32Array(size).fill(-1));
    let entries = 0;
    states.forEach((state, index) => {
      position[state] = index;
      entries += rowStart[state + 1] - rowStart[state];
    });
    const system = {
      size: states.length,
      rowStart: new Uint32Array(states.length + 1),
      target: new Uint32Array(entries),
      value: new Float64Array(entries),
    };
    let next = 0;
    states.forEach((state, index) => {
      for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++) {
        if (position[target[entry]] < 0) {
          exit[index] += value[entry];
        } else {
          system.target[next] = position[target[entry]];
          system.value[next++] = value[entry];
        }
      }
      system.rowStart[index + 1] = next;
    });
    for (const state of states) position[state] = -1;
    return systemOf(system, exit);
  }
}

export function sum(vector: Float64Array): number {
  let total = 0;
  for (let index = 0; index < vector.length; index++) total += vector[index];
  return total;
}

/** Scales a vector, in place, to sum to 1. */
export function normalize(vector: Float64Array): Float64Array {
  const total = sum(vector);
  for (let index = 0; index < vector.length; index++) vector[index] /= total;
  return vector;
}

export function indexOfLargest(values: Float64Array): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) if (values[index] > values[best]) best = index;
  return best;
}

/** The largest outflow over the smallest: how far an error in visits can grow as one in time. */
export function stiffness({ outflow }: System): number {
  return largest(outflow) / outflow.reduce((least, rate) => Math.min(least, rate));
}
