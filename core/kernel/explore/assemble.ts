/** From the rows of a search, in order of discovery, to a chain whose states are sorted by their values. */
import type { Chain, SparseLaw, SparseRows } from '../../model/chain';
import type { EventSystem } from '../../model/event-system';
import { noteRoot } from '../../model/classes';
import { metropolize } from '../../model/metropolis';
import { hasFaintMove, reachable } from '../../model/rows';
import type { Work } from '../../work';
import { type Batch, sortedRows } from './batches';
import { sortStates } from './sort-states';
import type { SearchKernel } from './search-kernel';
import type { StateStore } from './state-store';

const STAGE = 'Sorting the states';
/** So many records stay in the processor's cache while each of their columns is copied. */
const BLOCK = 512;

/** Empties `batches`, to free them as it goes. The entries of `start` are the initial law. */
export function assemble(
  system: EventSystem,
  {
    store,
    kernel,
    start,
    batches,
  }: { store: StateStore; kernel: SearchKernel; start: Batch; batches: Batch[] },
  work: Work,
): Chain {
  const { count, stride, records, packing } = store;
  const { wordsPerState } = packing;
  let order = sortStates(records, { count, stride, words: wordsPerState }, () => work.checkpoint(STAGE));
  const rank = inverseOf(order);
  let rows = sortedRows(batches, rank, (done) => work.checkpoint(STAGE, done));
  const initial = sortedLaw(start, rank);

  const { facts, factCount } = kernel;
  const energies = () => columnsOf(facts.subarray(system.rewards.length), factCount, 1, order)[0];
  if (system.target) {
    rows = metropolize(rows, energies());
    const kept = reachable(rows, initial.states);
    if (kept.includes(0)) {
      const renumbered = new Uint32Array(count);
      for (let state = 1; state < count; state++) renumbered[state] = renumbered[state - 1] + kept[state - 1];
      rows = keepRows(rows, kept, renumbered);
      order = order.filter((_, state) => kept[state]);
      initial.states = initial.states.map((state) => renumbered[state]);
    }
  }

  const values = columnsOf(facts, factCount, system.rewards.length, order);
  const chain: Chain = {
    type: 'chain',
    kind: system.kind,
    ...rows,
    names: { ...packing, words: wordsOf(records, stride, wordsPerState, order) },
    initial,
    rewards: system.rewards.map(({ name, value, range }, at) => {
      return { name, isSet: value.type === 'bool', values: values[at], range };
    }),
    ...(system.target && hasFaintMove(rows) && { energies: energies() }),
    places: { header: system.header },
  };
  if (initial.states.length === 1) noteRoot(chain, initial.states[0]);
  return chain;
}

function inverseOf(order: Uint32Array): Uint32Array {
  const rank = new Uint32Array(order.length);
  for (let state = 0; state < order.length; state++) rank[order[state]] = state;
  return rank;
}

/** The first `count` columns of a table with `width` of them, with its rows taken in `order`. */
function columnsOf(table: Float64Array, width: number, count: number, order: Uint32Array): Float64Array[] {
  const columns = Array.from({ length: count }, () => new Float64Array(order.length));
  const copy = (column: Float64Array, at: number, from: number, end: number): void => {
    // Adding 0 turns -0 into 0.
    for (let state = from; state < end; state++) column[state] = table[order[state] * width + at] + 0;
  };
  for (let from = 0; from < order.length; from += BLOCK)
    for (let at = 0; at < count; at++) copy(columns[at], at, from, Math.min(from + BLOCK, order.length));
  return columns;
}

function wordsOf(records: Uint32Array, stride: number, count: number, order: Uint32Array): Uint32Array {
  const words = new Uint32Array(order.length * count);
  for (let state = 0, at = 0; state < order.length; state++)
    for (let word = 0; word < count; word++) words[at++] = records[order[state] * stride + word];
  return words;
}

function sortedLaw({ targets, picks, palette }: Batch, rank: Uint32Array): SparseLaw {
  const values = Float64Array.from(picks, (pick) => palette[pick]);
  const dense = new Float64Array(rank.length);
  const total = values.reduce((sum, value) => sum + value, 0);
  targets.forEach((state, at) => (dense[rank[state]] = Math.max(values[at] / total, Number.MIN_VALUE)));
  const states = targets.map((state) => rank[state]).sort();
  return { states, probabilities: Float64Array.from(states, (state) => dense[state]) };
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
