import type { SparseRows } from '../../../model/chain';
import type { Dense } from '../linear/dense';
import type { Effort } from '../linear/effort';
import type { System } from '../linear/system';
import type { Fronts } from './fronts';

/** What storing and assembling one entry of the factors costs, in operations. */
export const ENTRY_COST = 12;

/** The elimination of a system's jump chain, in which each state's rates are divided by their sum. */
export interface Factors {
  fronts: Fronts;
  /** That sum. */
  outflow: Float64Array;
  /** Front after front: its pivots' columns, row by row. Below the diagonal are rates over pivots. */
  lower: Float64Array;
  /** Likewise its pivots' rows, with the pivots on the diagonal; empty if the system has no way out. */
  upper: Float64Array;
  /** The smallest positive number that was ever multiplied. */
  smallest: number;
}

/** Multifrontal GTH. `incoming` is the transpose of the system; a single front needs none. */
export function factor(
  system: System,
  incoming: SparseRows | undefined,
  fronts: Fronts,
  dense: Dense,
  effort: Effort,
): Factors {
  const assembler = new Assembler(system, fronts, dense.front(fronts.largest));
  const { matrix } = assembler;
  // A closed system is solved at once, so a single front can be left where it is.
  const lower = system.isClosed && fronts.count === 1 ? matrix : new Float64Array(fronts.entries);
  const upper = new Float64Array(system.isClosed ? 0 : fronts.entries);
  let [stored, smallest] = [0, 1];
  for (let front = 0; front < fronts.count; front++) {
    const size = fronts.start[front + 1] - fronts.start[front];
    const pivots = fronts.pivots[front];
    effort.spend(ENTRY_COST * size * pivots, 'Eliminating states', stored / fronts.entries);
    assembler.assemble(front, incoming);
    dense.eliminate(matrix, size, pivots);
    // The last pivot of a closed system is 0 by right, and is never used.
    if (system.isClosed && size === pivots) matrix[(size - 1) * (size + 2)] = 1;
    smallest = Math.min(smallest, smallestInFactors(matrix, size, pivots));
    copyBlock(matrix, 0, size + 1, size, pivots, lower, stored);
    if (!system.isClosed) copyBlock(matrix, 0, size + 1, pivots, size, upper, stored);
    stored += size * pivots;
    assembler.keepRemainder(front);
  }
  return { fronts, outflow: system.outflow, lower, upper, smallest: Math.min(smallest, assembler.smallest) };
}

function copyBlock(
  from: Float64Array,
  first: number,
  stride: number,
  rows: number,
  columns: number,
  to: Float64Array,
  at: number,
): void {
  for (let i = 0; i < rows; i++, first += stride, at += columns) {
    if (columns > 64) to.set(from.subarray(first, first + columns), at);
    else for (let j = 0; j < columns; j++) to[at + j] = from[first + j];
  }
}

function smallestInFactors(matrix: Float64Array, size: number, pivots: number): number {
  let smallest = 1;
  for (let i = 0; i < size; i++)
    for (let at = i * (size + 1), end = at + (i < pivots ? size + 1 : pivots); at < end; at++)
      if (matrix[at] < smallest && matrix[at] > 0) smallest = matrix[at];
  return smallest;
}

/** Builds each front from the system's own rates and from what its children left over. */
class Assembler {
  /** The smallest jump probability, which is 0 if one underflowed. */
  smallest = 1;
  /** Each state's place in the current front; -1 once it is eliminated. */
  private readonly place: Int32Array;
  private readonly columns: Uint32Array;
  private readonly waiting: number[] = [];
  private stack = new Float64Array(1024);
  private stackTop = 0;

  constructor(
    private readonly system: System,
    private readonly fronts: Fronts,
    readonly matrix: Float64Array,
  ) {
    this.place = new Int32Array(system.size);
    this.columns = new Uint32Array(fronts.largest + 1);
  }

  assemble(front: number, incoming: SparseRows | undefined): void {
    const { start, states, pivots, children } = this.fronts;
    const size = start[front + 1] - start[front];
    for (let i = 0; i < size; i++) this.place[states[start[front] + i]] = i;
    this.matrix.fill(0, 0, size * (size + 1));
    for (let k = 0; k < pivots[front]; k++) {
      this.addRow(states[start[front] + k], size);
      if (incoming) this.addColumn(incoming, states[start[front] + k], size, pivots[front]);
    }
    for (let child = 0; child < children[front]; child++) this.addRemainder(size);
    for (let k = 0; k < pivots[front]; k++) this.place[states[start[front] + k]] = -1;
  }

  /** Stacks the rates that elimination has added among the front's other states. */
  keepRemainder(front: number): void {
    const { start, pivots } = this.fronts;
    const size = start[front + 1] - start[front];
    const rest = size - pivots[front];
    if (rest === 0) return;
    const top = this.stackTop + rest * (rest + 1);
    if (top > this.stack.length) {
      const grown = new Float64Array(2 * top);
      grown.set(this.stack);
      this.stack = grown;
    }
    copyBlock(this.matrix, pivots[front] * (size + 2), size + 1, rest, rest + 1, this.stack, this.stackTop);
    this.stackTop = top;
    this.waiting.push(front);
  }

  private addRow(state: number, size: number): void {
    const { rowStart, target, value, exit } = this.system;
    const { matrix, place } = this;
    const outflow = this.system.outflow[state];
    const row = place[state] * (size + 1);
    let least = exit[state] || Infinity;
    for (let entry = rowStart[state], end = rowStart[state + 1]; entry < end; entry++) {
      const to = target[entry];
      if (to === state) continue;
      const rate = value[entry];
      if (rate < least) least = rate;
      const column = place[to];
      if (column >= 0) matrix[row + column] = rate / outflow;
    }
    matrix[row + size] = exit[state] / outflow;
    this.smallest = Math.min(this.smallest, least / outflow);
  }

  private addColumn(
    { rowStart, target, value }: SparseRows,
    state: number,
    size: number,
    pivots: number,
  ): void {
    const { matrix, place } = this;
    for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++) {
      const from = target[entry];
      if (place[from] >= pivots)
        matrix[place[from] * (size + 1) + place[state]] = value[entry] / this.system.outflow[from];
    }
  }

  private addRemainder(size: number): void {
    const { start, states, pivots } = this.fronts;
    const { matrix, columns, stack } = this;
    const child = this.waiting.pop() ?? 0;
    const first = start[child] + pivots[child];
    const rest = start[child + 1] - first;
    for (let i = 0; i < rest; i++) columns[i] = this.place[states[first + i]];
    columns[rest] = size;
    let at = (this.stackTop -= rest * (rest + 1));
    for (let i = 0; i < rest; i++) {
      const row = columns[i] * (size + 1);
      for (let j = 0; j <= rest; j++) matrix[row + columns[j]] += stack[at++];
    }
  }
}
