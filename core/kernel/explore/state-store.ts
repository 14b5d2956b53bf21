import type { Machine } from '../machine';
import type { Body } from '../wasm/body';
import { allocate } from '../wasm/heap';
import { I32, I64 } from '../wasm/values';
import type { Packing } from './packing';

const FIRST_BUCKETS = 2 ** 10;
/** States of so few bits are their own buckets: neighbours then lie close, and nothing collides. */
const DIRECT_BITS = 24;
const UNROLLED_WORDS = 4;
/** The columns of the table of fields. */
const FIELD = { word: 0, shift: 4, mask: 8, low: 12, stride: 16, bytes: 32 } as const;

/**
 * The states found so far, packed and numbered in order of discovery, under a hash table with linear
 * probing. The records are allocated once for the most states allowed: untouched pages cost nothing.
 */
export class StateStore {
  /** For each state, its words and then one for the caller's use. */
  readonly records: Uint32Array;
  readonly stride: number;
  /** The state that `intern` looks for. */
  readonly key: Int32Array;
  /** Finds or adds `key`, and gives its number. */
  readonly intern: I32;
  private readonly header: Int32Array;
  private readonly fields: number;
  private readonly bits: number;

  constructor(
    private readonly machine: Machine,
    readonly packing: Packing,
    readonly capacity: number,
  ) {
    this.stride = packing.wordsPerState + 1;
    this.records = allocate(machine.heap, Uint32Array, (capacity + 1) * this.stride);
    this.key = machine.integers(packing.wordsPerState);
    this.header = machine.integers(3);
    const table = machine.integers((packing.fields.length * FIELD.bytes) / 4);
    for (const [cell, { word, shift, bits, low, stride }] of packing.fields.entries())
      table.set([4 * word, shift, 2 ** bits - 1, low, stride], (cell * FIELD.bytes) / 4);
    this.fields = table.byteOffset;
    this.bits = packing.fields.reduce((sum, { bits }) => sum + bits, 0);
    this.useBuckets(this.bits <= DIRECT_BITS ? 2 ** this.bits : FIRST_BUCKETS);
    this.intern = this.defineIntern();
  }

  get count(): number {
    return this.header[0];
  }

  get countValue(): I32 {
    return I32.load(this.header.byteOffset);
  }

  /** For `Machine.start`. `onFull` must throw. */
  imports(onFull: () => never): WebAssembly.ModuleImports {
    return { moreBuckets: () => this.useBuckets(4 * (this.header[2] + 1)), storeIsFull: onFull };
  }

  record(state: I32): I32 {
    return state.mul(4 * this.stride).add(this.records.byteOffset);
  }

  copyWords(f: Body, to: I32, from: I32): void {
    this.forWords(f, (at) => f.store(to.add(at), I32.load(from.add(at))));
  }

  /** Emits the setting of one cell in `key`. */
  setCell(f: Body, cell: I32, value: I32): void {
    const field = this.field(f, cell);
    const address = f.let(field('word').add(this.key.byteOffset));
    const offset = value.sub(field('low'));
    const code = this.packing.fields.every(({ stride }) => stride === 1)
      ? offset
      : offset.divU(field('stride'));
    const others = I32.load(address).and(field('mask').shl(field('shift')).xor(-1));
    f.store(address, others.or(code.shl(field('shift'))));
  }

  /** Emits the unpacking of a record into the machine's cells. */
  unpack(f: Body, record: I32): void {
    f.for(0, this.packing.fields.length, (cell) => {
      const field = this.field(f, cell);
      const code = I32.load(record.add(field('word')))
        .shrU(field('shift'))
        .and(field('mask'));
      f.store(this.machine.cellAddress(cell), code.mul(field('stride')).add(field('low')));
    });
  }

  private field(f: Body, cell: I32): (column: keyof typeof FIELD) => I32 {
    const row = f.let(cell.mul(FIELD.bytes));
    return (column) => I32.load(row, this.fields + FIELD[column]);
  }

  private useBuckets(count: number): void {
    this.header.set([this.machine.integers(count).byteOffset, count - 1], 1);
  }

  /** `visit` is given each word's offset in bytes. */
  private forWords(f: Body, visit: (at: I32) => void): void {
    const words = this.packing.wordsPerState;
    if (words > UNROLLED_WORDS) f.for(0, 4 * words, visit, 4);
    else for (let word = 0; word < words; word++) visit(I32.of(4 * word));
  }

  /** Emits a walk over the buckets where the words at `address` belong, to the first empty one. */
  private probe(f: Body, address: I32, occupied: (state: I32) => void): I32 {
    const hash = f.let(I64.of(0));
    this.forWords(f, (at) => {
      f.set(hash, hash.xor(I64.load32U(address.add(at))).mul(0x9e3779b97f4a7c15n));
      f.set(hash, hash.xor(hash.shrU(32)));
    });
    const [buckets, mask] = [4, 8].map((offset) => f.let(I32.load(this.header.byteOffset, offset)));
    const position = f.let(hash.mul(0xbf58476d1ce4e5b9n).shrU(32).toI32());
    const bucket = f.declare(I32);
    f.loop(({ exit }) => {
      f.set(bucket, buckets.add(position.and(mask).shl(2)));
      const entry = f.let(I32.load(bucket));
      f.branchIf(entry.isZero(), exit);
      occupied(entry.sub(1));
      f.set(position, position.add(1));
    });
    return bucket;
  }

  private defineIntern(): I32 {
    const { builder } = this.machine;
    const moreBuckets = builder.import('moreBuckets', {}, undefined);
    const storeIsFull = builder.import('storeIsFull', {}, undefined);
    const key = I32.of(this.key.byteOffset);
    const rehash = builder.define('rehash', {}, undefined, (f) => {
      f.emit(moreBuckets({}));
      f.for(0, this.countValue, (state) => {
        const bucket = this.probe(f, f.let(this.record(state)), () => undefined);
        f.store(bucket, state.add(1));
      });
    });
    const isDirect = this.bits <= DIRECT_BITS;
    const findDirectly = (f: Body): I32 => {
      const bucket = f.let(
        I32.load(key)
          .shrU(32 - this.bits)
          .shl(2)
          .add(this.header[1]),
      );
      f.if(I32.load(bucket), () => f.return(I32.load(bucket).sub(1)));
      return bucket;
    };
    const findByHash = (f: Body): I32 =>
      this.probe(f, key, (state) => {
        const record = f.let(this.record(state));
        f.block((differs) => {
          this.forWords(f, (at) => f.branchIf(I32.load(record.add(at)).ne(I32.load(key.add(at))), differs));
          f.return(state);
        });
      });
    return builder.define('intern', {}, I32, (f) => {
      const bucket = isDirect ? findDirectly(f) : findByHash(f);
      const state = f.let(this.countValue);
      this.copyWords(f, f.let(this.record(state)), key);
      f.store(bucket, state.add(1));
      f.store(this.header.byteOffset, state.add(1));
      f.if(state.eq(this.capacity), () => f.emit(storeIsFull({})));
      if (!isDirect) f.if(state.shl(1).gtU(I32.load(this.header.byteOffset, 8)), () => f.emit(rehash({})));
      f.return(state);
    })({});
  }
}
