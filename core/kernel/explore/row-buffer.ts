import type { Machine } from '../machine';
import type { Body } from '../wasm/body';
import { allocate } from '../wasm/heap';
import { element, F64, I32 } from '../wasm/values';
import { type Batch, packBatch } from './batches';
import type { StateStore } from './state-store';

/** The buffer is full once it holds this many entries or rows. */
const ENTRIES = 2 ** 15;
export const MOST_ROWS = 2048;

/** The entries listed in all, those before the current row, and those before the buffer; its rows. */
const MARK = { listed: 0, row: 1, buffer: 2, rows: 3 } as const;

/** The rows that a search has listed since the host last took them. */
export class RowBuffer {
  private readonly lengths: Uint32Array;
  private readonly targets: Uint32Array;
  private readonly values: Float64Array;
  private readonly marks: Uint32Array;

  constructor(
    { heap }: Machine,
    private readonly store: StateStore,
  ) {
    this.lengths = allocate(heap, Uint32Array, MOST_ROWS);
    this.targets = allocate(heap, Uint32Array, ENTRIES + store.capacity);
    this.values = allocate(heap, Float64Array, ENTRIES + store.capacity);
    this.marks = allocate(heap, Uint32Array, Object.keys(MARK).length);
  }

  /** Whether another row is sure to fit. */
  get hasRoom(): I32 {
    return this.mark('listed').sub(this.mark('buffer')).lt(ENTRIES).and(this.mark('rows').lt(MOST_ROWS));
  }

  drain(): Batch {
    const { marks } = this;
    const [rows, count] = [marks[MARK.rows], marks[MARK.listed] - marks[MARK.buffer]];
    marks.fill(marks[MARK.listed])[MARK.rows] = 0;
    return packBatch(
      this.lengths.subarray(0, rows),
      this.targets.subarray(0, count),
      this.values.subarray(0, count),
    );
  }

  /** The spare word of a target's record tells whether, and where, the current row has it already. */
  add(f: Body, state: I32, value: F64): void {
    const spare = f.let(this.store.spareWord(state));
    f.if(
      I32.load(spare).gtU(this.mark('row')),
      () => {
        const address = f.let(element(this.values, I32.load(spare).sub(1).sub(this.mark('buffer'))));
        f.store(address, F64.load(address).add(value));
      },
      () => {
        const entry = f.let(this.mark('listed'));
        const position = f.let(entry.sub(this.mark('buffer')));
        f.store(element(this.targets, position), state);
        f.store(element(this.values, position), value);
        f.store(spare, entry.add(1));
        this.setMark(f, 'listed', entry.add(1));
      },
    );
  }

  /** Divides the current row, and lets no entry vanish. */
  divideRow(f: Body, total: F64): void {
    const buffer = f.let(this.mark('buffer'));
    f.for(this.mark('row').sub(buffer), this.mark('listed').sub(buffer), (position) => {
      const address = f.let(element(this.values, position));
      f.store(address, F64.load(address).div(total).max(Number.MIN_VALUE));
    });
  }

  endRow(f: Body): void {
    f.store(element(this.lengths, this.mark('rows')), this.mark('listed').sub(this.mark('row')));
    this.setMark(f, 'rows', this.mark('rows').add(1));
    this.setMark(f, 'row', this.mark('listed'));
  }

  private mark(name: keyof typeof MARK): I32 {
    return I32.load(this.marks.byteOffset, 4 * MARK[name]);
  }

  private setMark(f: Body, name: keyof typeof MARK, value: I32): void {
    f.store(this.marks.byteOffset, value, 4 * MARK[name]);
  }
}
