/** An update rule as tables in a heap: where each state goes for a draw u in [0, 1). */
import type { Heap } from '../../../kernel/wasm/heap';

export type RuleTable = StripTable | SlotTable | MapTable;

interface Table {
  heap: Heap;
  size: number;
}

/** A state goes to the target of the first entry of its row whose `end` is above u. */
export interface StripTable extends Table {
  layout: 'strips';
  rowStart: Uint32Array;
  end: Float64Array;
  target: Uint32Array;
  /** A draw below this sends all states to the same one. */
  regeneration: number;
  /** For long rows: for each of some equal cells of [0, 1), and each state, the entry where it begins. */
  guide?: Uint32Array;
}

/**
 * Alias tables. A slot is 16 bytes: the share of it that leads to its first target, then two targets.
 * Where all rows have `width` slots, the k-th slots of all states lie together, since a step reads
 * just those. Where that would waste memory, each row has its own number, from `rowStart`.
 */
export interface SlotTable extends Table {
  layout: 'slots';
  width: number;
  rowStart?: Uint32Array;
  /** The same memory, as doubles and as words. */
  shares: Float64Array;
  words: Uint32Array;
  /** Each state hashes the draw with its own number, and so draws on its own. */
  independent: boolean;
}

/** All states follow the first map whose `end` is above u. */
export interface MapTable extends Table {
  layout: 'maps';
  end: Float64Array;
  /** Map after map. */
  images: Uint32Array;
}

export interface Piece {
  to: number;
  /** A piece begins where the one before it ends. */
  end: number;
}

export function widthOf(strip: Piece[], piece: number): number {
  return strip[piece].end - (piece > 0 ? strip[piece - 1].end : 0);
}

/** Whether pieces of these widths may overlap by this much only because their ends were rounded. */
export function isSliver(overlap: number, ...widths: number[]): boolean {
  return overlap < Math.min(2 ** -48, ...widths);
}

export function slotCount({ rowStart, width }: SlotTable, state: number): number {
  return rowStart ? rowStart[state + 1] - rowStart[state] : width;
}

export function slotIndex({ rowStart, size }: SlotTable, state: number, slot: number): number {
  return rowStart ? rowStart[state] + slot : slot * size + state;
}

/** A state's strip of [0, 1), with no empty piece and no two neighbours that lead to one state. */
export function piecesOf(table: RuleTable, state: number): Piece[] {
  const pieces: Piece[] = [];
  const append = (to: number, end: number): void => {
    const last = pieces.at(-1);
    if (last?.to === to) last.end = end;
    else if (end > (last?.end ?? 0)) pieces.push({ to, end });
  };
  if (table.layout === 'strips') {
    for (let entry = table.rowStart[state]; entry < table.rowStart[state + 1]; entry++)
      append(table.target[entry], table.end[entry]);
  } else if (table.layout === 'maps') {
    table.end.forEach((end, map) => append(table.images[map * table.size + state], end));
  } else {
    const count = slotCount(table, state);
    for (let slot = 0; slot < count; slot++) {
      const at = slotIndex(table, state, slot);
      append(table.words[4 * at + 2], (slot + table.shares[2 * at]) / count);
      append(table.words[4 * at + 3], (slot + 1) / count);
    }
  }
  return pieces;
}

/** The first position from `low` to just before `high` whose `end` is above u. */
export function findPiece(end: Float64Array, low: number, high: number, u: number): number {
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (end[middle - 1] <= u) low = middle;
    else high = middle;
  }
  return low;
}
