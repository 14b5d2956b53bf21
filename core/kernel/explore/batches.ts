/** Rows that wait, in order of discovery, for the states to be sorted. */
import type { SparseRows } from '../../model/chain';

/**
 * The rows of some consecutive states; a row has each target once, in no order. A model has few distinct
 * rates, so each entry keeps a position in a palette: fresh memory is a large part of the cost of a search.
 */
export interface Batch {
  lengths: Uint32Array;
  targets: Uint32Array;
  picks: Uint16Array | Uint32Array;
  palette: Float64Array;
}

const SLOT_BITS = 10;
const SHORT_ROW = 24;

/** Copies `lengths` and `targets`, and overwrites `values`. */
export function packBatch(lengths: Uint32Array, targets: Uint32Array, values: Float64Array): Batch {
  const picks = new (values.length <= 2 ** 16 ? Uint16Array : Uint32Array)(values.length);
  const palette = values.slice(0, gatherPalette(values, picks));
  return { lengths: lengths.slice(), targets: targets.slice(), picks, palette };
}

/** Moves the palette to the front of `values`, and returns its size. It may hold a value twice. */
function gatherPalette(values: Float64Array, picks: Batch['picks']): number {
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const slots = new Int32Array(2 ** SLOT_BITS);
  let size = Math.min(1, values.length);
  for (let at = 0; at < values.length; at++) {
    const slot = Math.imul(halves[2 * at] ^ halves[2 * at + 1], 0x9e3779b1) >>> (32 - SLOT_BITS);
    if (values[slots[slot]] !== values[at]) values[(slots[slot] = size++)] = values[at];
    picks[at] = slots[slot];
  }
  return size;
}

/** The rows with state `s` renumbered `rank[s]`. Empties `batches`, to free them as it goes. */
export function sortedRows(
  batches: Batch[],
  rank: Uint32Array,
  progress: (done: number) => void,
): SparseRows {
  const size = rank.length;
  const rowStart = new Uint32Array(size + 1);
  let state = 0;
  for (const { lengths } of batches)
    scatter(lengths, rank.subarray(state, (state += lengths.length)), rowStart);
  const count = accumulate(rowStart);
  const rows = { size, rowStart, target: new Uint32Array(count), value: new Float64Array(count) };
  const scratch = new Float64Array(size);
  state = 0;
  for (let batch = batches.shift(); batch; batch = batches.shift()) {
    progress(state / size);
    // Far places are looked up in loops that do nothing else, so that the waits for memory overlap.
    const starts = rank.slice(state, (state += batch.lengths.length));
    lookUp(starts, rowStart);
    lookUp(batch.targets, rank);
    placeRows(rows, batch, starts, scratch);
  }
  return rows;
}

function scatter(values: Uint32Array, places: Uint32Array, into: Uint32Array): void {
  for (let at = 0; at < values.length; at++) into[places[at]] = values[at];
}

/** Replaces each count by the sum of those before it, and returns the sum of all. */
function accumulate(counts: Uint32Array): number {
  let total = 0;
  for (let at = 0; at < counts.length; at++) {
    const count = counts[at];
    counts[at] = total;
    total += count;
  }
  return total;
}

function lookUp(indices: Uint32Array, table: Uint32Array): void {
  for (let at = 0; at < indices.length; at++) indices[at] = table[indices[at]];
}

/** Writes each row of the batch at its start, with its targets ascending. */
function placeRows(
  { target, value }: SparseRows,
  batch: Batch,
  starts: Uint32Array,
  scratch: Float64Array,
): void {
  const { lengths, targets, picks, palette } = batch;
  for (let row = 0, first = 0; row < lengths.length; first += lengths[row++]) {
    const [start, end] = [starts[row], first + lengths[row]];
    if (lengths[row] > SHORT_ROW) {
      for (let at = first; at < end; at++) scratch[targets[at]] = palette[picks[at]];
      target.set(targets.subarray(first, end).sort(), start);
      for (let at = first; at < end; at++) value[start + at - first] = scratch[targets[at]];
      continue;
    }
    for (let at = first; at < end; at++) {
      // Counting the smaller targets takes no branch, and reads nothing back from far away.
      const to = targets[at];
      let place = start;
      for (let other = first; other < end; other++) place += (targets[other] - to) >>> 31;
      target[place] = to;
      value[place] = palette[picks[at]];
    }
  }
}
