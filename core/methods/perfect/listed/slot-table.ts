/** Alias tables as an update rule, with the repair that makes it coalesce (Vincent, section 8). */
import { allocate, createHeap } from '../../../kernel/wasm/heap';
import type { SparseRows } from '../../../model/chain';
import { AliasBuilder } from '../../../random/alias';
import type { Work } from '../../../work';
import type { TimeBound } from '../family';
import { slotCount, slotIndex, type SlotTable } from './rule-table';
import type { SpanningTree } from './spanning-tree';
import { largestDegree } from './step-chain';

export interface SlotLayout {
  /** Puts the tree's edges first in the first slot, so that a run of small draws leads all to the root. */
  tree?: SpanningTree;
  /**
   * A heuristic: gives each target the same slot in all rows that can, so that two states with a
   * successor in common reach it on the same draws.
   */
  aligned: boolean;
  independent: boolean;
}

const FREE = -1;
/** Padding every row to the longest may double the table, or add this many slots. */
const SPARE_SLOTS = 65536;

export function slotTable(rows: SparseRows, layout: SlotLayout, work: Work): SlotTable {
  const table = emptyTable(rows, layout.independent);
  const { shares, words, width } = table;
  const builder = new AliasBuilder(width);
  const entries = new Int32Array(width);
  const weights = new Float64Array(width);
  for (let state = 0; state < rows.size; state++) {
    if (state % 4096 === 0) work.checkpoint('Building alias tables', state / rows.size);
    const count = slotCount(table, state);
    assignSlots(rows, state, layout, entries, count);
    for (let slot = 0; slot < count; slot++)
      weights[slot] = entries[slot] === FREE ? 0 : rows.value[entries[slot]];
    builder.build(weights, 0, count);
    for (let slot = 0; slot < count; slot++) {
      const at = slotIndex(table, state, slot);
      const alias = rows.target[entries[builder.alias[slot]]];
      shares[2 * at] = builder.keep[slot];
      words[4 * at + 2] = entries[slot] === FREE ? alias : rows.target[entries[slot]];
      words[4 * at + 3] = alias;
    }
  }
  return table;
}

/** With probability α a step follows the tree from every state, and `depth` such steps end at the root. */
export function treeBound(table: SlotTable, { depth }: SpanningTree): TimeBound {
  let alpha = 1;
  for (let state = 0; state < table.size; state++)
    alpha = Math.min(alpha, table.shares[2 * slotIndex(table, state, 0)] / slotCount(table, state));
  return { steps: depth, probability: alpha ** depth };
}

/** Decides which of a row's entries comes first in each of its slots. */
function assignSlots(
  { rowStart, target, value }: SparseRows,
  state: number,
  { tree, aligned }: SlotLayout,
  entries: Int32Array,
  count: number,
): void {
  const pinned = tree ? tree.edge[state] : FREE;
  const shift = count - ((tree?.root ?? 0) % count);
  const [first, last] = [rowStart[state], rowStart[state + 1]];
  for (let slot = 0; slot < count; slot++) entries[slot] = FREE;
  entries[0] = pinned;
  for (let entry = first; aligned && entry < last; entry++) {
    const slot = (target[entry] + shift) % count;
    const rival = entries[slot];
    if (entry !== pinned && (rival === FREE || (rival !== pinned && value[entry] > value[rival])))
      entries[slot] = entry;
  }
  let free = 0;
  for (let entry = first; entry < last; entry++) {
    if (entry === pinned || entries[(target[entry] + shift) % count] === entry) continue;
    while (entries[free] !== FREE) free++;
    entries[free] = entry;
  }
}

function emptyTable(rows: SparseRows, independent: boolean): SlotTable {
  const { size } = rows;
  const heap = createHeap();
  const width = largestDegree(rows);
  const isPadded = size * width <= 2 * rows.rowStart[size] + SPARE_SLOTS;
  const shares = allocate(heap, Float64Array, 2 * (isPadded ? size * width : rows.rowStart[size]));
  const words = new Uint32Array(shares.buffer, shares.byteOffset, 2 * shares.length);
  const rowStart = isPadded ? undefined : allocate(heap, Uint32Array, size + 1);
  rowStart?.set(rows.rowStart);
  return { layout: 'slots', heap, size, width, rowStart, shares, words, independent };
}
