import { INT32, type Interval, within } from '../interval';
import { allocate, createHeap, type Heap } from '../wasm/heap';
import type { Term } from './term';
import type { Terms } from './terms';

/** A cell's two bounds lie side by side. A single state lives in the lower ones. */
export const CELL_BYTES = 8;
export const END_OFFSET = { low: 0, high: 4 } as const;

/** Addresses in a kernel's heap. */
export interface Addresses {
  box: number;
  /** What an event with loops has written so far, laid out like the box. */
  pending: number;
  /** Also laid out like the box: for each cell, whether it is pending, and an entry of the list of such cells. */
  journal: number;
  generator: number;
  key: number;
}

/** Each thread copies the heap, so that every address in the kernel can be a constant. */
export class Layout {
  readonly heap: Heap = createHeap();
  readonly addresses: Addresses;
  private readonly tables = new Map<Float64Array, number>();

  constructor(cellCount: number) {
    const reserve = (bytes: number): number => allocate(this.heap, Uint8Array, bytes).byteOffset;
    const bytes = cellCount * CELL_BYTES;
    this.addresses = {
      generator: reserve(32),
      key: reserve(32),
      box: reserve(bytes),
      journal: reserve(bytes),
      pending: reserve(bytes),
    };
  }

  addressOf(table: Float64Array): number {
    let address = this.tables.get(table);
    if (address === undefined) {
      const copy = allocate(this.heap, Float64Array, table.length);
      copy.set(table);
      this.tables.set(table, (address = copy.byteOffset));
    }
    return address;
  }
}

/** Whether a term is computed as a machine integer, and not as a double. */
export function isInteger({ whole, range }: { whole: boolean; range: Interval }): boolean {
  return whole && within(range, INT32);
}

/** What the code for a term evaluates: for memory, the offset in bytes, which a column then holds ready. */
export function operandsOf(terms: Terms, term: Term): readonly Term[] {
  const isIndexed = term.op === 'cell' || term.op === 'written' || term.op === 'lookup';
  return isIndexed ? [terms.binary('*', term.args[0], CELL_BYTES)] : term.args;
}
