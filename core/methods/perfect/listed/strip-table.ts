/** The inverse distribution function and the Doeblin rule (Vincent, algorithms 3.3 and 7.2). */
import { allocate, createHeap } from '../../../kernel/wasm/heap';
import type { SparseRows } from '../../../model/chain';
import { findEntry } from '../../../model/rows';
import type { StripTable } from './rule-table';
import { largestDegree } from './step-chain';

const SHORT_ROW = 8;

/** Each row's targets in order, by their shares of the row's sum. */
export function inverseTable(rows: SparseRows): StripTable {
  const { size, rowStart, value } = rows;
  const table = emptyTable(size, rowStart[size]);
  table.rowStart.set(rowStart);
  table.target.set(rows.target.subarray(0, rowStart[size]));
  for (let state = 0; state < size; state++) {
    const [first, last] = [rowStart[state], rowStart[state + 1]];
    let total = 0;
    for (let entry = first; entry < last; entry++) table.end[entry] = total += value[entry];
    for (let entry = first; entry < last; entry++) table.end[entry] /= total;
  }
  return table;
}

/** The minima of the columns that are positive throughout. */
export function columnMinima(rows: SparseRows): Map<number, number> {
  const minima = new Map<number, number>();
  for (let first = 0; first < rows.rowStart[1]; first++) {
    const column = rows.target[first];
    let minimum = rows.value[first];
    for (let state = 1; state < rows.size && minimum > 0; state++) {
      const entry = findEntry(rows, state, column);
      minimum = entry < 0 ? 0 : Math.min(minimum, rows.value[entry]);
    }
    if (minimum > 0) minima.set(column, minimum);
  }
  return minima;
}

/** Every strip begins with the column minima, and goes on with what is left of its own row. */
export function doeblinTable(rows: SparseRows, minima: Map<number, number>): StripTable {
  const { size, rowStart, target, value } = rows;
  const table = emptyTable(size, rowStart[size] + size * minima.size);
  const common = new Float64Array(size);
  minima.forEach((minimum, column) => (common[column] = minimum));
  let next = 0;
  let end = 0;
  const append = (to: number, probability: number): void => {
    if (probability === 0) return;
    table.target[next] = to;
    table.end[next++] = end = Math.min(1, end + probability);
  };
  for (let state = 0; state < size; state++) {
    end = 0;
    minima.forEach((minimum, column) => append(column, minimum));
    table.regeneration = end;
    for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
      append(target[entry], value[entry] - common[target[entry]]);
    table.end[next - 1] = 1;
    table.rowStart[state + 1] = next;
  }
  return table;
}

/** Chen and Asau's guide table (1974), which finds a piece in constant time, where it saves a long search. */
export function addGuide(table: StripTable): void {
  const { heap, size, rowStart, end } = table;
  const cells = 2 ** Math.ceil(Math.log2(2 * largestDegree(table)));
  if (cells <= 2 * SHORT_ROW || size * cells > 8 * rowStart[size]) return;
  const guide = (table.guide = allocate(heap, Uint32Array, size * cells));
  for (let state = 0; state < size; state++) {
    for (let cell = 0, entry = rowStart[state]; cell < cells; cell++) {
      while (end[entry] <= cell / cells) entry++;
      guide[cell * size + state] = entry;
    }
  }
}

function emptyTable(size: number, entries: number): StripTable {
  const heap = createHeap();
  return {
    layout: 'strips',
    heap,
    size,
    rowStart: allocate(heap, Uint32Array, size + 1),
    end: allocate(heap, Float64Array, entries),
    target: allocate(heap, Uint32Array, entries),
    regeneration: 0,
  };
}
