/** A record for each instance of each event, with what was worked out beforehand, and how to draw one. */
import { aliasTable } from '../../random/alias';
import type { Body } from '../wasm/body';
import type { Generator } from '../wasm/generator';
import { allocate, type Heap } from '../wasm/heap';
import { F64, I32, I64 } from '../wasm/values';
import { isInteger } from './layout';
import type { Term } from './term';

interface InstanceSet {
  count: number;
  /** A constant or a column. */
  weight: Term;
  columns: readonly Term[];
}

/** With this many instances, choosing one leaves 53 bits of its draw for the event's own use. */
const MOST_SHARING = 2 ** 11;
/** An alias slot holds a threshold of 53 bits, then the records for draws below it and for the others. */
const SLOT_BYTES = 16;

export class Instances {
  /** For each event, the sum of its instances' weights. */
  readonly weights: number[];
  private readonly records: { first: number; stride: number; fields: Map<Term, number> }[];
  private readonly slots?: { first: number; bits: number };

  constructor(
    heap: Heap,
    private readonly sets: readonly InstanceSet[],
  ) {
    this.records = sets.map((set, event) => writeRecords(heap, set, sets.length > 1 ? event : undefined));
    this.weights = sets.map(({ weight, count }) =>
      weight.op === 'column' ? weight.values.reduce((a, b) => a + b) : weight.range.low * count,
    );
    if (sets.length > 1 || sets[0].weight.op === 'column') this.slots = this.writeSlots(heap);
  }

  /** Draws a record. `spare` is 64 more uniform bits, of which the first 53 are good, if the draw left any. */
  draw(f: Body, generator: Generator): { record: I32; spare?: I64 } {
    if (this.slots) {
      const { first, bits } = this.slots;
      const draw = generator.bits();
      const slot = f.let(
        draw
          .shrU(64 - bits)
          .toI32()
          .mul(SLOT_BYTES),
      );
      const isAlias = draw.shl(bits).shrU(11).geU(I64.load(slot, first));
      return { record: f.let(I32.load(slot.add(isAlias.shl(2)), first + 8)) };
    }
    const { count } = this.sets[0];
    const { first, stride } = this.records[0];
    if (count === 1) return { record: I32.of(first) };
    // The 128-bit product of the draw and the count: its upper half picks, and its lower half is uniform.
    const draw = generator.bits();
    const bits = Math.log2(count);
    const upper = Number.isInteger(bits)
      ? draw.shrU(64 - bits)
      : draw.shrU(32).mul(count).add(draw.and(0xffffffff).mul(count).shrU(32)).shrU(32);
    const record = f.let(upper.toI32().mul(stride).add(first));
    return { record, ...(count <= MOST_SHARING && { spare: f.let(draw.mul(count)) }) };
  }

  /** Runs the code for the record's event. One that takes most steps is tested for first. */
  dispatch(f: Body, record: I32, emit: (event: number) => void): void {
    if (this.sets.length === 1) return emit(0);
    const total = this.weights.reduce((a, b) => a + b);
    const usual = this.weights.findIndex((weight) => weight >= total / 2);
    const event = f.let(I32.load(record));
    const others = (): void =>
      f.switch(
        event,
        this.sets.map((_, i) => () => (i === usual ? undefined : emit(i))),
      );
    if (usual < 0) others();
    else f.if(event.eq(usual), () => emit(usual), others);
  }

  field(event: number, record: I32, column: Term): I32 | F64 {
    const offset = this.records[event].fields.get(column);
    if (offset === undefined) throw new Error('A column has no field.');
    return isInteger(column) ? I32.load(record, offset) : F64.load(record, offset);
  }

  private writeSlots(heap: Heap): { first: number; bits: number } {
    const count = this.sets.reduce((sum, set) => sum + set.count, 0);
    const bits = Math.max(1, Math.ceil(Math.log2(count)));
    const weights = new Float64Array(2 ** bits);
    const addresses = new Uint32Array(2 ** bits);
    let next = 0;
    this.sets.forEach(({ count, weight }, event) => {
      const { first, stride } = this.records[event];
      for (let i = 0; i < count; i++, next++) {
        weights[next] = weight.op === 'column' ? weight.values[i] : weight.range.low;
        addresses[next] = first + i * stride;
      }
    });
    const { keep, alias } = aliasTable(weights);
    const slots = allocate(heap, Uint32Array, (weights.length * SLOT_BYTES) / 4);
    keep.forEach((share, slot) => {
      const threshold = Math.ceil(share * 2 ** 53);
      slots.set(
        [threshold % 2 ** 32, threshold / 2 ** 32, addresses[slot], addresses[alias[slot]]],
        slot * 4,
      );
    });
    return { first: slots.byteOffset, bits };
  }
}

/** Where there are several events, a record begins with its own. */
function writeRecords(
  heap: Heap,
  { count, columns }: InstanceSet,
  event?: number,
): Instances['records'][number] {
  const fields = new Map<Term, number>();
  let stride = event === undefined ? 0 : 4;
  for (const column of columns) {
    fields.set(column, stride);
    stride += isInteger(column) ? 4 : 8;
  }
  const { buffer, byteOffset: first } = allocate(heap, Uint8Array, count * stride);
  const view = new DataView(buffer, first);
  if (event !== undefined) for (let i = 0; i < count; i++) view.setInt32(i * stride, event, true);
  for (const [column, offset] of fields) {
    if (column.op !== 'column') continue;
    const { values } = column;
    if (isInteger(column))
      for (let i = 0; i < count; i++) view.setInt32(i * stride + offset, values[i], true);
    else for (let i = 0; i < count; i++) view.setFloat64(i * stride + offset, values[i], true);
  }
  return { first, stride, fields };
}
