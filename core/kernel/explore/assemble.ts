/** From the rows of a search, in order of discovery, to a chain whose states are sorted by their values. */
import type { Chain, SparseLaw, SparseRows } from '../../model/chain';
import type { EventSystem } from '../../model/event-system';
import { metropolize } from '../../model/metropolis';
import { reachable } from '../../model/rows';
import type { Work } from '../../work';
import type { Entries } from './entries';
import { sortStates } from './packing';
import type { SearchKernel } from './search-kernel';
import type { StateStore } from './state-store';

/** The rows of the states before `end` that no earlier batch holds. */
export interface Batch extends Entries {
  end: number;
}

const STAGE = 'Sorting the states';
const SHORT_ROW = 24;

/** Empties `batches`, to free them as it goes. */
export function assemble(
  system: EventSystem,
  {
    store,
    kernel,
    start,
    batches,
  }: { store: StateStore; kernel: SearchKernel; start: Entries; batches: Batch[] },
  work: Work,
): Chain {
  const { count, stride, records, packing } = store;
  const { wordsPerState } = packing;
  let order = sortStates(records, { count, stride, words: wordsPerState }, () => work.checkpoint(STAGE));
  const rank = new Uint32Array(count);
  for (let state = 0; state < count; state++) rank[order[state]] = state;
  let rows = sortedRows(kernel.rowEnds, start.targets.length, batches, rank, work);
  const initial = sortedLaw(start, rank);

  const { facts, factCount } = kernel;
  const column = (at: number): Float64Array => {
    const values = new Float64Array(order.length);
    for (let state = 0; state < values.length; state++)
      values[state] = facts[order[state] * factCount + at] + 0;
    return values;
  };
  if (system.target) {
    rows = metropolize(rows, column(system.rewards.length));
    const kept = reachable(rows, initial.states);
    if (kept.includes(0)) {
      const renumbered = new Uint32Array(count);
      for (let state = 1; state < count; state++) renumbered[state] = renumbered[state - 1] + kept[state - 1];
      rows = keepRows(rows, kept, renumbered);
      order = order.filter((_, state) => kept[state]);
      initial.states = initial.states.map((state) => renumbered[state]);
    }
  }

  const words = new Uint32Array(order.length * wordsPerState);
  for (let state = 0, at = 0; state < order.length; state++)
    for (let word = 0; word < wordsPerState; word++) words[at++] = records[order[state] * stride + word];
  return {
    type: 'chain',
    kind: system.kind,
    ...rows,
    names: { ...packing, words },
    initial,
    rewards: system.rewards.map(({ name, value, range }, at) => {
      return { name, isSet: value.type === 'bool', values: column(at), range };
    }),
    places: { header: system.header },
  };
}

function sortedLaw({ targets, picks, palette }: Entries, rank: Uint32Array): SparseLaw {
  const values = Float64Array.from(picks, (pick) => palette[pick]);
  const dense = new Float64Array(rank.length);
  const total = values.reduce((sum, value) => sum + value, 0);
  targets.forEach((state, at) => (dense[rank[state]] = Math.max(values[at] / total, Number.MIN_VALUE)));
  const states = targets.map((state) => rank[state]).sort();
  return { states, probabilities: Float64Array.from(states, (state) => dense[state]) };
}

function sortedRows(
  rowEnds: Uint32Array,
  firstEntry: number,
  batches: Batch[],
  rank: Uint32Array,
  work: Work,
): SparseRows {
  const size = rank.length;
  const rowStart = new Uint32Array(size + 1);
  for (let state = 0; state < size; state++)
    rowStart[rank[state] + 1] = rowEnds[state] - (state > 0 ? rowEnds[state - 1] : firstEntry);
  for (let state = 0; state < size; state++) rowStart[state + 1] += rowStart[state];
  const rows = {
    size,
    rowStart,
    target: new Uint32Array(rowStart[size]),
    value: new Float64Array(rowStart[size]),
  };
  const scratch = new Float64Array(size);
  for (let from = 0, batch = batches.shift(); batch; from = batch.end, batch = batches.shift()) {
    work.checkpoint(STAGE, from / size);
    placeRows(rows, batch, from, rank, scratch);
  }
  return rows;
}

function placeRows(
  rows: SparseRows,
  batch: Batch,
  from: number,
  rank: Uint32Array,
  scratch: Float64Array,
): void {
  const { rowStart, target, value } = rows;
  const { targets, picks, palette } = batch;
  for (let state = from, read = 0; state < batch.end; state++) {
    const first = rowStart[rank[state]];
    const end = rowStart[rank[state] + 1];
    if (end - first > SHORT_ROW) {
      for (let at = first; at < end; at++, read++)
        scratch[(target[at] = rank[targets[read]])] = palette[picks[read]];
      target.subarray(first, end).sort();
      for (let at = first; at < end; at++) value[at] = scratch[target[at]];
      continue;
    }
    for (let next = first; next < end; next++, read++) {
      const to = rank[targets[read]];
      let at = next;
      for (; at > first && target[at - 1] > to; at--) {
        target[at] = target[at - 1];
        value[at] = value[at - 1];
      }
      target[at] = to;
      value[at] = palette[picks[read]];
    }
  }
}

/** The rows of a closed set of states. */
function keepRows(rows: SparseRows, kept: Uint8Array, renumbered: Uint32Array): SparseRows {
  const { rowStart, target, value } = rows;
  const starts = new Uint32Array(rows.size + 1);
  let [size, count] = [0, 0];
  for (let state = 0; state < rows.size; state++) {
    if (!kept[state]) continue;
    for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++, count++) {
      target[count] = renumbered[target[entry]];
      value[count] = value[entry];
    }
    starts[++size] = count;
  }
  return {
    size,
    rowStart: starts.slice(0, size + 1),
    target: target.slice(0, count),
    value: value.slice(0, count),
  };
}
